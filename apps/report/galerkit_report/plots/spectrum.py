"""Eigenvalues over the stability region of the time scheme."""

from typing import Iterator, Sequence

import numpy as np
from matplotlib.patches import Patch

from ..arrays import Array, numbers
from ..study import Run
from ..sweep import label, representatives, selection_note
from .canvas import BLUE, VERMILION, Axes, Canvas, Plot
from .stability import AMPLIFICATION

MAX_RUNS = 6
MAX_VECTOR_MARKERS = 2000
REGION_COLOUR = "#dbe9f4"
# Holds the stability region of every explicit scheme.
LEAST_WINDOW = np.array([-3.2 - 3.2j, 1.2 + 3.2j])
# Rounding moves the eigenvalues of a skew-symmetric operator off the imaginary axis.
GROWTH_TOLERANCE = 1e-9


def _eigenvalues(run: Run) -> Array:
    values = np.array([complex(*numbers(pair)) for pair in run.entries("analysis", "eigenvalues")
                       if isinstance(pair, list) and len(pair) == 2], dtype=complex)
    return np.array(values[np.abs(values) < 1e100])


def _frame(axes: Axes, points: Array) -> tuple[Array, Array]:
    """Sets a square window around the points, and returns coordinates that fill it."""
    half = 0.54 * max(np.ptp(points.real), np.ptp(points.imag)) or 1.0
    x, y = ((part.min() + part.max()) / 2 + np.linspace(-half, half, 300)
            for part in (points.real, points.imag))
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    axes.axhline(0, color="#999999", linewidth=0.5)
    axes.axvline(0, color="#999999", linewidth=0.5)
    return x, y


def _mark(canvas: Canvas, axes: Axes, points: Array, text: str, marker: str, colour: str) -> None:
    if len(points):
        handle, = axes.plot(points.real, points.imag, marker, color=colour, markersize=4,
                            rasterized=len(points) > MAX_VECTOR_MARKERS)
        canvas.add_to_legend(text, handle)


def _draw_spectrum(canvas: Canvas, run: Run) -> None:
    eigenvalues = _eigenvalues(run)
    scheme, step = run.text("time", "scheme"), run.number("time", "step")
    if scheme not in AMPLIFICATION or not step:
        axes = canvas.panel("Re λ", "Im λ", label(run), grid=False)
        _frame(axes, np.append(eigenvalues, 0))
        _mark(canvas, axes, eigenvalues, "eigenvalue", ".", BLUE)
        return
    title = label(run) if scheme in label(run) else f"{label(run)}, {scheme}"
    axes = canvas.panel(f"Re λΔt, with Δt = {step:.3g}", "Im λΔt", title, grid=False)
    scaled = eigenvalues * step
    x, y = _frame(axes, np.append(scaled, LEAST_WINDOW))
    growth = np.nan_to_num(AMPLIFICATION[scheme](x + 1j * y[:, None]), nan=2).clip(max=2)
    if growth.min() < 1:
        axes.contourf(x, y, growth, [-1, 1], colors=[REGION_COLOUR])
        canvas.add_to_legend("stability region", Patch(facecolor=REGION_COLOUR, edgecolor="gray"))
    if growth.min() < 1 < growth.max():
        axes.contour(x, y, growth, [1], colors="gray", linewidths=0.8)
    grows = AMPLIFICATION[scheme](scaled) > 1 + GROWTH_TOLERANCE
    _mark(canvas, axes, scaled[~grows], "eigenvalue", ".", BLUE)
    _mark(canvas, axes, scaled[grows], "eigenvalue that the scheme amplifies", "x", VERMILION)


def spectrum_plots(runs: Sequence[Run]) -> Iterator[Plot]:
    analysed = [run for run in runs if len(_eigenvalues(run))]
    if shown := representatives(analysed, MAX_RUNS):
        columns, size = (3, 2.3) if len(shown) in (3, 5, 6) else (2, 3.1)
        canvas = Canvas(len(shown), columns, size, size, title_lines=2)
        for run in shown:
            _draw_spectrum(canvas, run)
        yield canvas.finish("spectrum", "The eigenvalues λ of −M⁻¹A."
                            + selection_note(len(shown), len(analysed)))
