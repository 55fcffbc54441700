"""Null modes and spurious pressure modes."""

from typing import Iterator, Sequence

import numpy as np

from ..arrays import finite_range
from ..fields.reader import try_solution
from ..fields.sampling import raster
from ..fields.solution import Solution
from ..study import Run
from ..sweep import label, representatives, selection_note
from .canvas import Canvas, Plot, line_style
from .field_panels import SMALL_PIXELS, draw_contours, draw_curve, field_canvas

MAX_RUNS = 3
MAX_MODES = 9
ROUNDING = 1e-6


def _nonzero_fields(modes: Solution) -> list[str]:
    """A pressure mode's velocity, for one, is only rounding error."""
    sizes = {name: finite_range(np.abs(modes.nodal_values(name)))[1] for name in modes.fields}
    return [name for name, size in sizes.items() if size > ROUNDING * max(sizes.values())]


def _title(modes: Solution, name: str) -> str:
    mode, _, field = name.partition("_")
    magnitude = f"|{field}|" if modes.is_vector(name) else field
    return f"{magnitude} of mode {mode.removeprefix('mode')}"


def _draw(modes: Solution, names: list[str]) -> Canvas:
    if modes.dimension == 1:
        canvas = Canvas(len(names), 2, width=3.5 if len(names) > 1 else 6.5, height=1.8)
        for name in names:
            draw_curve(canvas.panel("x", _title(modes, name)), modes, name, line_style(0))
        return canvas
    sampled = raster(modes, names, SMALL_PIXELS)
    canvas = field_canvas(len(names), sampled.aspect, columns=3)
    for name in names:
        draw_contours(canvas, modes, sampled, name, _title(modes, name) + sampled.location)
    return canvas


def mode_plots(runs: Sequence[Run], notes: list[str]) -> Iterator[Plot]:
    # Coarse meshes show the pattern of a mode best.
    for run in representatives([run for run in runs if run.file("modes")], MAX_RUNS, finest=False):
        if (modes := try_solution(run.file("modes"), notes)) and (names := _nonzero_fields(modes)):
            shown = names[:MAX_MODES]
            yield _draw(modes, shown).finish(
                f"modes-{run.slug}", f"Null modes of run {run.index:03d}: {label(run)}."
                + selection_note(len(shown), len(names), "fields") + modes.remark)
