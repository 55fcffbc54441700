"""Errors against resolution and against cost."""

from typing import Iterator, Optional, Sequence

import numpy as np

from ..arrays import Array, numbers
from ..study import Run
from ..sweep import Series, label, refinement_series, selection_note, spread
from ..tables import NORMS, error_fields
from .canvas import Axes, Canvas, Plot, line_style, log_scale, positive

MAX_SERIES = 16
MAX_FIELDS = 3
MAX_TRIANGLES = 4
RESOLUTIONS = {"h": "mesh size h", "step": "time step Δt", "dofs": "unknowns"}


def _errors(series: Series, field: str, norm: str) -> Array:
    return positive(numbers(run.get("errors", field, norm) for run in series.runs))


def _resolutions(series: Series) -> Array:
    return positive(numbers(map(series.resolution, series.runs)))


def _is_drawable(series: Series, field: str, norm: str) -> bool:
    return bool(np.isfinite(_resolutions(series) * _errors(series, field, norm)).sum() > 1)


def _last_slope(x: Array, y: Array) -> Optional[float]:
    slope = np.log(y[-1] / y[-2]) / np.log(x[-1] / x[-2])
    return float(slope) if np.isfinite(slope) else None


def _crosses(line: tuple[Array, Array], fine: float, coarse: float, low: float,
             high: float) -> bool:
    x, y = np.log(line)[:, np.argsort(line[0])]
    at_fine, at_coarse = np.exp(np.interp(np.log([fine, coarse]), x, y, np.nan, np.nan))
    return bool(at_coarse > low and (at_fine < low or at_coarse < high))


def _draw_slope_triangles(axes: Axes, lines: list[tuple[Array, Array]]) -> None:
    """Marks each whole or half order that occurs, below its lowest line, if there is room."""
    lowest: dict[float, tuple[Array, Array]] = {}
    for x, y in sorted(lines, key=lambda line: float(np.nan_to_num(line[1][-1]))):
        slope = _last_slope(x, y)
        if slope and abs(slope) > 0.4 and abs(slope - round(2 * slope) / 2) < 0.12:
            lowest.setdefault(round(2 * slope) / 2, (x, y))
    for order, (x, y) in list(lowest.items())[:MAX_TRIANGLES]:
        fine, coarse = x[-1] * (x[-2] / x[-1]) ** np.array([0.1, 0.55])
        low, high = 0.6 * y[-1] * (np.array([fine, coarse]) / x[-1]) ** order
        if any(_crosses(line, fine, coarse, low, high) for line in lines):
            continue
        axes.plot([fine, coarse, coarse, fine], [low, low, high, low], color="#666666", lw=0.7)
        side = np.sign(order)
        axes.annotate(f"{order:g}", (coarse, np.sqrt(low * high)), (3 * side, 0), fontsize=8,
                      textcoords="offset points", ha="left" if side > 0 else "right", va="center")


def _convergence_plot(name: str, every: list[Series], field: str) -> Plot:
    shown = spread(every, MAX_SERIES)
    norms = [norm for norm in NORMS if any(_is_drawable(one, field, norm) for one in shown)]
    resolution = RESOLUTIONS[shown[0].against]
    canvas = Canvas(len(norms), 3, width=2.3 if len(norms) == 3 else 3.5, height=2.9)
    panels = [canvas.panel(resolution, f"{NORMS[norm]} of {field}") for norm in norms]
    lines = [[(_resolutions(one), _errors(one, field, norm)) for one in shown] for norm in norms]
    for index, series in enumerate(shown):
        slopes = []
        for axes, curves in zip(panels, lines):
            handle, = axes.plot(*curves[index], **line_style(index, markers=True))
            slope = _last_slope(*curves[index])
            slopes.append("–" if slope is None else f"{slope:.2f}")
        canvas.add_to_legend(f"{label(*series.runs)}: {' / '.join(slopes)}", handle)
    for axes, curves in zip(panels, lines):
        _draw_slope_triangles(axes, curves)
        log_scale(axes, "x")
        log_scale(axes, "y")
    return canvas.finish(name, f"Errors of {field} against the {resolution}. The legend gives each "
                         "panel's slope between the two finest runs."
                         + selection_note(len(shown), len(every), "series"))


def _file_suffix(field: str, position: int) -> str:
    is_plain = field.isascii() and field.isalpha() and field.islower() and len(field) < 30
    return field if is_plain else str(position)


def convergence_plots(runs: Sequence[Run]) -> Iterator[Plot]:
    series = refinement_series(runs)
    for position, field in enumerate(error_fields(runs)[:MAX_FIELDS]):
        for against in RESOLUTIONS:
            chosen = [one for one in series if one.against == against
                      and any(_is_drawable(one, field, norm) for norm in NORMS)]
            if chosen:
                name = f"convergence-{_file_suffix(field, position)}-{against}"
                yield _convergence_plot(name, chosen, field)


def cost_plots(runs: Sequence[Run]) -> Iterator[Plot]:
    for field in error_fields(runs)[:1]:
        measured = [run for run in runs if np.isfinite(positive(numbers(
            [run.get("errors", field, "L2"), run.get("seconds", "total"), run.dofs]))).all()]
        if len(measured) < 2:
            return
        every = refinement_series(measured)
        shown = spread(every, MAX_SERIES)
        canvas = Canvas(2, 2)
        for cost, path in {"run time (s)": ("seconds", "total"), "unknowns": ("dofs",)}.items():
            axes = canvas.panel(cost, f"{NORMS['L2']} of {field}")
            for index, series in enumerate(shown):
                costs = numbers(run.get(*path) for run in series.runs)
                style = line_style(index, markers=True)
                if np.any(np.diff(costs) < 0):  # Noise in short timings would tangle the line.
                    style["linestyle"] = "none"
                handle, = axes.plot(costs, _errors(series, field, "L2"), **style)
                canvas.add_to_legend(label(*series.runs), handle)
            log_scale(axes, "x")
            log_scale(axes, "y")
        yield canvas.finish("cost", f"The error of {field} against run time and unknowns."
                            + selection_note(len(shown), len(every), "series"))
