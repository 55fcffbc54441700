"""Tabulates the CSV of the program that throughput.cc builds."""

import csv

from .bench import Bench
from .markdown import row, table
from .prepare import throughput_program
from .process import measure


def readable(cell: str) -> str:
    try:
        return f"{int(cell):,}" if cell.isdigit() else f"{float(cell):,.1f}"
    except ValueError:
        return cell


def throughput(bench: Bench) -> None:
    _, output = measure([throughput_program(bench.program)])
    headings, *lines = csv.reader(output.splitlines())
    table("The operator on one core", *(text[0].upper() + text[1:] for text in headings))
    for line in lines:
        row(*map(readable, line))
