"""Frequency and damping of the discrete Fourier modes."""

from typing import Iterator, Optional, Sequence

import numpy as np

from ..arrays import Array, finite_range, numbers
from ..study import Run
from ..sweep import label, representatives, selection_note
from .canvas import EXACT_STYLE, Canvas, Plot, line_style

MAX_RUNS = 8
QUANTITIES = ("frequency", "damping")
ROUNDING = 1e-9


def _curve(run: Run, name: str) -> Optional[tuple[Array, Array]]:
    kh, values = (numbers(run.entries("analysis", "dispersion", key)) for key in ("kh", name))
    if len(kh) != len(values) or not np.isfinite(kh + values).any():
        return None
    order = np.argsort(kh, kind="stable")
    return kh[order], values[order]


def _largest(runs: Sequence[Run], quantity: str) -> float:
    curves = (_curve(run, name) for run in runs for name in (quantity, f"exact_{quantity}"))
    return max((finite_range(np.abs(curve[1]))[1] for curve in curves if curve), default=0)


def _groups(runs: Sequence[Run]) -> dict[Run, list[Run]]:
    """Runs with equal curves, by their first. The time scheme, for one, has no part in them."""
    groups: dict[object, list[Run]] = {}
    for run in runs:
        groups.setdefault((run.directory, run.text("analysis", "dispersion")), []).append(run)
    return {group[0]: group for group in groups.values()}


def dispersion_plots(runs: Sequence[Run]) -> Iterator[Plot]:
    analysed = _groups([run for run in runs if any(_curve(run, name) for name in QUANTITIES)])
    shown = representatives(list(analysed), MAX_RUNS)
    sizes = {quantity: _largest(shown, quantity) for quantity in QUANTITIES}
    drawn = [name for name, size in sizes.items() if size > ROUNDING * max(sizes.values())]
    if not drawn:
        return
    canvas = Canvas(len(drawn), 2, width=3.5 if len(drawn) > 1 else 5)
    for quantity in drawn:
        axes = canvas.panel("wave number × cell size, kh", quantity)
        for index, run in enumerate(shown):
            if exact := _curve(run, f"exact_{quantity}"):
                canvas.add_to_legend("exact", axes.plot(*exact, **EXACT_STYLE)[0])
            if discrete := _curve(run, quantity):
                style = line_style(index, markers=True)
                if np.all(np.diff(discrete[0]) > 0):
                    style["markevery"] = max(len(discrete[0]) // 12, 1)
                else:  # A line would zigzag between the branches.
                    style["linestyle"] = "none"
                canvas.add_to_legend(label(*analysed[run]), axes.plot(*discrete, **style)[0])
    caption = "Dispersion in space alone, of the modes exp(i(kx − frequency·t) − damping·t)."
    caption += "".join(f" The {name} is zero." for name in QUANTITIES if name not in drawn)
    yield canvas.finish("dispersion", caption + selection_note(len(shown), len(analysed), "curves"))
