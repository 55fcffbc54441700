"""Array types, and helpers that several kinds of figure share."""

from typing import Any, Iterable

import numpy as np
from numpy.typing import NDArray

from .study import as_number

Array = NDArray[Any]

MAX_CURVE_POINTS = 4000


def numbers(values: Iterable[Any]) -> Array:
    """JSON values as an array, with NaN for what is not a finite number."""
    return np.array([as_number(value) for value in values], dtype=float)


def finite_range(values: Array) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)


def thin_curve(x: Array, y: Array) -> tuple[Array, Array]:
    """Keeps the lowest and highest point of each stretch, so that peaks survive sampling."""
    if len(x) <= MAX_CURVE_POINTS:
        return x, y
    stretch = -(-2 * len(x) // MAX_CURVE_POINTS)
    rows = np.pad(y, (0, -len(y) % stretch), mode="edge").reshape(-1, stretch)
    starts = np.arange(len(rows)) * stretch
    lowest = np.where(np.isnan(rows), np.inf, rows).argmin(axis=1)
    highest = np.where(np.isnan(rows), -np.inf, rows).argmax(axis=1)
    kept = np.unique(np.concatenate([starts + lowest, starts + highest, np.array([0, len(x) - 1])]))
    return x[kept], y[kept]
