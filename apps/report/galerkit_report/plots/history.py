"""Norms, integrals and probes over time."""

import csv
from pathlib import Path
from typing import Iterable, Iterator, Sequence

import numpy as np

from ..arrays import Array, finite_range, thin_curve
from ..errors import DataFileError
from ..study import Record, Run
from ..sweep import label, representatives, selection_note
from ..tables import format_value
from .canvas import Axes, Canvas, Plot, line_style, log_scale, positive

MAX_RUNS = 8
MAX_PANELS = 6
BLOW_UP_GROWTH = 1e3
ROUNDING = 1e-10


def read_history(path: Path) -> dict[str, Array]:
    try:
        # What follows the last line break is empty, or was cut off when the run was killed.
        header, *lines = path.read_text("utf-8", errors="replace").split("\n")[:-1]
        names = [name.strip() for name in next(csv.reader([header]))]
        if "t" not in names or not any(lines):
            raise ValueError("it has no times")
        columns = np.loadtxt(lines, delimiter=",", ndmin=2).T
        if len(columns) != len(names):
            raise ValueError("its rows do not match its header")
    except OSError as error:
        raise DataFileError(f"{path} is not shown: {error.strerror}.") from error
    except (ValueError, csv.Error) as error:
        raise DataFileError(f"{path} is not shown: {error}.") from error
    return dict(zip(names, np.where(np.abs(columns) < 1e100, columns, np.nan)))


def _axis_label(column: str, runs: Iterable[Run]) -> str:
    field, _, quantity = column.rpartition("_")
    if quantity.startswith("probe"):
        number = quantity.removeprefix("probe")
        points = {format_value(Record(probe).get("point"), ".3g") for run in runs
                  for index, probe in enumerate(run.entries("probes")) if str(index) == number}
        return f"{field} at {points.pop() if len(points) == 1 else f'probe {number}'}"
    return {"L2": f"L² norm of {field}", "integral": f"integral of {field}"}.get(quantity, column)


def _blows_up(norms: Array) -> bool:
    return bool(finite_range(norms)[1] > BLOW_UP_GROWTH * norms[0] > 0)


def _flatten_rounding(axes: Axes, size: float) -> None:
    """Otherwise the rounding errors of a conserved quantity would fill its panel."""
    lower, upper = axes.dataLim.intervaly
    if 0 <= upper - lower < ROUNDING * size:
        axes.set_ylim(lower - 0.1 * size, upper + 0.1 * size)


def history_plots(runs: Sequence[Run], notes: list[str]) -> Iterator[Plot]:
    timed = [run for run in runs if run.file("history")]
    histories = {}
    for run in representatives(timed, MAX_RUNS):
        try:
            if (path := run.file("history")) and len((history := read_history(path))["t"]) > 1:
                histories[run] = history
        except DataFileError as error:
            notes.append(str(error))
    columns = list(dict.fromkeys(
        name for history in histories.values() for name, values in history.items()
        if name not in ("step", "t") and np.isfinite(values).any()))
    if not columns:
        return
    shown = columns[:MAX_PANELS]
    initial_size = finite_range(np.abs([history[name][0] for history in histories.values()
                                        for name in columns if name in history]))[1]
    canvas = Canvas(len(shown), 2, height=2.3)
    for column in shown:
        axes = canvas.panel("time t", _axis_label(column, histories))
        logarithmic = column.endswith("_L2") and any(
            _blows_up(history[column]) for history in histories.values() if column in history)
        for index, (run, history) in enumerate(histories.items()):
            if column in history:
                values = positive(history[column]) if logarithmic else history[column]
                handle, = axes.plot(*thin_curve(history["t"], values), **line_style(index))
                canvas.add_to_legend(label(run), handle)
        if logarithmic:
            log_scale(axes, "y")
        else:
            _flatten_rounding(axes, initial_size)
    yield canvas.finish("history", "The solution over time."
                        + selection_note(len(histories), len(timed))
                        + selection_note(len(shown), len(columns), "quantities"))
