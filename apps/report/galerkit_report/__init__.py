"""Turns the output directories of galerkit into an HTML report with figures."""
