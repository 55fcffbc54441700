"""Reads field files and samples them for drawing."""
