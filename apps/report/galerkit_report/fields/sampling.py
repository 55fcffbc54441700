"""Samples a solution on lines and pixels, at a cost that hardly grows with the mesh."""

from dataclasses import dataclass
from typing import Sequence

import numpy as np

from ..arrays import Array
from .simplices import PixelGrid, Simplices
from .solution import Solution

# Coarse cells are subdivided until their polynomials look smooth, and fine ones not at all.
SMOOTH_PARTS_ACROSS = {2: 128, 3: 48}
MOST_PARTS_ACROSS = {2: 600, 3: 200}
MOST_PARTS_PER_CELL = {2: 32, 3: 12}
LEAST_ASPECT = 1 / 8


@dataclass
class Raster:
    grid: PixelGrid
    images: dict[str, Array]
    axis_names: str  # Such as "xz".
    location: str  # Such as " at y = 0.5"; empty in 2D.

    @property
    def aspect(self) -> float:
        return float(self.grid.counts[1] / self.grid.counts[0])


def _parts(solution: Solution, cells_across: float) -> int:
    dimension, degree = solution.dimension, solution.cell.degree
    if solution.cell.is_simplex and degree == 1:
        return 1
    smooth = min(int(SMOOTH_PARTS_ACROSS[dimension] / cells_across), MOST_PARTS_PER_CELL[dimension])
    # A multiple of the degree keeps the nodes, and with them the peaks of an oscillation.
    parts = max(smooth // degree, 1) * degree
    return max(min(parts, int(MOST_PARTS_ACROSS[dimension] / cells_across)), 1)


def section(solution: Solution, names: Sequence[str], axis: int, position: float) -> Simplices:
    lower, upper = solution.cell_bounds
    crossed = solution.select((lower[axis] < position) & (position <= upper[axis]))
    cells_across = max(len(crossed.cells), 1) ** (1 / (solution.dimension - 1))
    return crossed.simplices(names, _parts(solution, cells_across)).cut(axis, position)


def raster(solution: Solution, names: Sequence[str], pixels: int, normal: int = 2) -> Raster:
    """A 2D solution, or the slice through the middle of a 3D one."""
    axes = [axis for axis in range(3) if axis != normal]
    lower, upper = solution.bounds
    size = (upper - lower)[axes]
    shape = np.maximum(size / size.max(), LEAST_ASPECT)
    # A long domain is drawn wider, and gets as many pixels in all as a square.
    counts = np.round(pixels * shape / np.sqrt(shape.prod())).astype(int)
    grid = PixelGrid(lower[axes], upper[axes], counts)
    if solution.dimension == 3:
        middle = (lower[normal] + upper[normal]) / 2
        # Faces often lie in the middle plane, where a discontinuous field has two values.
        offset = 1e-4 * (upper[normal] - lower[normal])
        triangles = section(solution, names, normal, middle - offset)
        location = f" at {'xyz'[normal]} = {middle:.4g}"
    else:
        starts, ends = solution.cell_bounds
        across, up = (grid.covered(starts[axis], ends[axis], axis)[1] for axis in axes)
        visible = solution.select(across * up > 0)
        triangles = visible.simplices(names, _parts(solution, max(len(visible.cells), 1) ** 0.5))
        location = ""
    return Raster(grid, dict(zip(names, triangles.rasterise(grid))),
                  "".join("xyz"[axis] for axis in axes), location)


def curve(solution: Solution, name: str) -> tuple[Array, Array]:
    """A field of a 1D solution."""
    return solution.simplices([name], 1).curve(0)
