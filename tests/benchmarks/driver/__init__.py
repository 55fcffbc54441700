"""Runs the benchmarks, and prints their results as Markdown tables."""
