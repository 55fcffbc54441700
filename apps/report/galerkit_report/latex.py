"""Writes tables as LaTeX that needs no packages."""

import re
import unicodedata
from typing import Sequence

from .tables import NORMS, Table

MATH_HEADINGS = {NORMS["L2"]: "$L^2$ error", NORMS["H1"]: "$H^1$ error",
                 NORMS["Linf"]: r"$L^\infty$ error", "h": "$h$", "Δt": r"$\Delta t$"}
GREEK = ("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
         "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega")
SYMBOLS = {"−": "-", "∞": r"\infty", "≤": r"\leq", "≥": r"\geq", "∇": r"\nabla", "∂": r"\partial",
           **{chr(ord("₀") + digit): f"_{digit}" for digit in range(10)},
           **{letter: "\\" + name for letter, name
              in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", GREEK.split())}}
ESCAPES = {
    **{character: "\\" + character for character in "&%$#_{}"},
    # A bare [ or * after a line break would be read as its argument.
    **{character: "{" + character + "}" for character in "[]*`"},
    **{character: r"\ensuremath{{}" + symbol + "}" for character, symbol in SYMBOLS.items()},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\texttt{\char34}"}


def escape(text: str) -> str:
    escaped = "".join(ESCAPES.get(character, character if character.isprintable() else " ")
                      for character in unicodedata.normalize("NFC", text))
    return re.sub("-(?=-)", "-{}", escaped)


def _cell(text: str) -> str:
    if number := re.fullmatch(r"(-?[0-9.]+)(?:e([-+][0-9]+))?", text):
        mantissa, exponent = number.groups()
        return rf"${mantissa}\times10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"
    return escape(text)


def _tabular(table: Table) -> str:
    def across(text: str) -> str:
        return rf"\multicolumn{{{len(table.headings)}}}{{l}}{{{escape(text)}}} \\"

    columns = "".join("l" if heading == "Run" else "r" for heading in table.headings)
    headings = (MATH_HEADINGS.get(heading) or escape(heading) for heading in table.headings)
    lines = [rf"\begin{{tabular}}{{{columns}}}", across(table.title), r"\hline",
             " & ".join(headings) + r" \\", r"\hline"]
    for heading, rows in table.groups:
        lines += [across(heading)] if heading else []
        lines += [" & ".join(map(_cell, row)) + r" \\" for row in rows] + [r"\hline"]
    return "\n".join(lines + [r"\end{tabular}"])


def latex_tables(title: str, tables: Sequence[Table]) -> str:
    return f"% {escape(title)}\n" + "\n\n\\medskip\n".join(map(_tabular, tables)) + "\n"
