"""Piecewise linear data on segments, triangles or tetrahedra."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, finite_range, thin_curve

# By the number of corners, and of those below the cut: the edges that span each piece of the cut.
CUT_EDGES = {
    3: {1: [[(0, 1), (0, 2)]], 2: [[(0, 2), (1, 2)]]},
    4: {1: [[(0, 1), (0, 2), (0, 3)]], 3: [[(0, 3), (1, 3), (2, 3)]],
        2: [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]]}}
# Differences below this share of the values are the rounding of single precision.
SMALLEST_JUMP = 1e-5


@dataclass
class PixelGrid:
    lower: Array
    upper: Array
    counts: Array

    def in_pixels(self, coordinates: Array, axis: int) -> Array:
        """Coordinates in which the pixels' centres are the integers."""
        scale = self.counts[axis] / (self.upper[axis] - self.lower[axis])
        return np.asarray((coordinates - self.lower[axis]) * scale - 0.5)

    def covered(self, lower: Array, upper: Array, axis: int) -> tuple[Array, Array]:
        """The first centre in each interval, and the number of centres in it."""
        first = np.ceil(self.in_pixels(lower, axis) - 1e-3).clip(min=0)
        last = np.floor(self.in_pixels(upper, axis) + 1e-3).clip(max=self.counts[axis] - 1)
        return first.astype(int), (last - first + 1).clip(min=0).astype(int)

    def centres(self, axis: int) -> Array:
        shares = (np.arange(self.counts[axis]) + 0.5) / self.counts[axis]
        return np.array(self.lower[axis] + shares * (self.upper[axis] - self.lower[axis]))


@dataclass
class Simplices:
    vertices: Array  # A row of coordinates, then values, for each vertex.
    corners: Array  # A row of indices into the vertices for each simplex.

    def cut(self, axis: int, position: float) -> "Simplices":
        """The section with a line or plane, without the coordinate that it fixes."""
        heights = self.vertices[self.corners, axis]
        below = (heights < position).sum(axis=1)
        pieces = []
        for count, patterns in CUT_EDGES[self.corners.shape[1]].items():
            chosen = below == count
            ordered = np.take_along_axis(self.corners[chosen], heights[chosen].argsort(axis=1), 1)
            for edges in np.array(patterns):
                start, end = (self.vertices[ordered[:, side]] for side in edges.T)
                share = (position - start[..., axis]) / (end[..., axis] - start[..., axis])
                pieces.append(start + share[..., None] * (end - start))
        section = np.delete(np.concatenate(pieces), axis, axis=2)
        count, corners, columns = section.shape
        return Simplices(section.reshape(-1, columns),
                         np.arange(count * corners).reshape(count, corners))

    def curve(self, field: int) -> tuple[Array, Array]:
        """Segments as a line from left to right, broken by NaN at jumps and gaps."""
        x, y = self.vertices[self.corners, 0], self.vertices[self.corners, 1 + field]
        backwards = (x[:, 0] > x[:, 1])[:, None]
        order = np.argsort(x[:, 0] + x[:, 1], kind="stable")
        x, y = (np.where(backwards, ends[:, ::-1], ends)[order] for ends in (x, y))

        def differs(ends: Array) -> Array:
            tolerance = SMALLEST_JUMP * finite_range(np.abs(ends))[1]
            return np.array(np.abs(ends[1:, 0] - ends[:-1, 1]) > tolerance)

        breaks = 2 * (np.flatnonzero(differs(x) | differs(y)) + 1)
        return thin_curve(np.insert(x.ravel(), breaks, np.nan),
                          np.insert(y.ravel(), breaks, np.nan))

    def rasterise(self, grid: PixelGrid) -> Array:
        """Triangles' values at the pixels' centres, by field, y and x; NaN outside the mesh."""
        x, y = (self.vertices[:, axis][np.ascontiguousarray(self.corners.T)] for axis in (0, 1))
        left, width = grid.covered(x.min(axis=0), x.max(axis=0), 0)
        bottom, height = grid.covered(y.min(axis=0), y.max(axis=0), 1)
        x, y = grid.in_pixels(x, 0), grid.in_pixels(y, 1)
        dx, dy = x[1:] - x[0], y[1:] - y[0]
        determinant = dx[0] * dy[1] - dx[1] * dy[0]

        # Every pixel in a triangle's bounding box is a candidate for it.
        candidates = np.where(np.abs(determinant) > 1e-12, width * height, 0)
        triangle = np.repeat(np.arange(len(candidates)), candidates)
        offset = np.arange(len(triangle)) - (np.cumsum(candidates) - candidates)[triangle]
        row, column = np.divmod(offset, width[triangle])
        row, column = row + bottom[triangle], column + left[triangle]
        px, py = column - x[0][triangle], row - y[0][triangle]
        second = (px * dy[1][triangle] - py * dx[1][triangle]) / determinant[triangle]
        third = (py * dx[0][triangle] - px * dy[0][triangle]) / determinant[triangle]
        inside = np.flatnonzero((second > -1e-3) & (third > -1e-3) & (second + third < 1 + 1e-3))

        second, third, row, column = second[inside], third[inside], row[inside], column[inside]
        corners = self.corners[triangle[inside]].T
        images = np.full((self.vertices.shape[1] - 2, grid.counts[1], grid.counts[0]), np.nan)
        for image, values in zip(images, self.vertices.T[2:]):
            a, b, c = values[corners]
            image[row, column] = a + second * (b - a) + third * (c - a)
        return images
