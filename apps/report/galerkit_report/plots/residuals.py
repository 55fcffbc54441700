"""Residual histories of the iterative solvers."""

from typing import Iterator, Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..arrays import Array, numbers, thin_curve
from ..study import Run
from ..sweep import label, representatives, selection_note, settings
from .canvas import Canvas, Plot, line_style, log_scale, positive

MAX_RUNS = 12


def _residuals(run: Run) -> Array:
    return positive(numbers(run.entries("solver", "residuals")))


def _solver_label(run: Run) -> str:
    unswept = [run.text("solver", key.lower()) for key in ("Type", "Preconditioner")
               if settings(run).get(f"Solver/{key}", "auto") == "auto"]
    solver = ", ".join(filter(None, unswept))
    return label(run) + (f" ({solver})" if solver else "")


def residual_plots(runs: Sequence[Run]) -> Iterator[Plot]:
    iterated = [run for run in runs if run.text("solver", "type") != "direct"
                and np.isfinite(_residuals(run)).sum() > 1]
    shown = representatives(iterated, MAX_RUNS)
    if not shown:
        return
    canvas = Canvas(1, 1, width=6.5, height=3.3)
    axes = canvas.panel("iteration", "relative residual")
    for index, run in enumerate(shown):
        residuals = _residuals(run)
        iterations, residuals = thin_curve(np.arange(len(residuals)), residuals)
        handle, = axes.plot(iterations, residuals, markevery=max(len(residuals) // 8, 1),
                            **line_style(index, markers=True))
        canvas.add_to_legend(_solver_label(run), handle)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    log_scale(axes, "y")
    yield canvas.finish("residuals", "Residual histories of the linear solvers."
                        + selection_note(len(shown), len(iterated)))
