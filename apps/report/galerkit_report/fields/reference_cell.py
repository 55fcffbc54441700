"""The nodes of VTK's cells, interpolation between them, and subdivision into simplices."""

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Array

# VTK's order of the midpoints of a quadratic tetrahedron. A triangle has the first three.
SIMPLEX_EDGES = ((0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3))
# VTK's order of a Lagrange cell's vertices, edges, faces and interior, in file version 0.1.
# Per direction, 0 and 1 are the ends, and * runs through the nodes between them.
LAGRANGE_PARTS = {
    2: "00 10 11 01 *0 1* *1 0* **",
    3: "000 100 110 010 001 101 111 011 *00 1*0 *10 0*0 *01 1*1 *11 0*1 00* 10* 01* 11* "
       "0** 1** *0* *1* **0 **1 ***"}


@dataclass(frozen=True)
class ReferenceCell:
    """The unit cube, or the simplex 1 ≥ x ≥ y ≥ z ≥ 0, which Kuhn's subdivision respects."""

    dimension: int
    degree: int
    is_simplex: bool

    def vertices(self) -> Array:
        return np.array(self.nodes()[:self.dimension + 1 if self.is_simplex
                                     else 2 ** self.dimension])

    def nodes(self) -> Array:
        if self.is_simplex:
            vertices = np.tri(self.dimension + 1, self.dimension, -1)
            edges = SIMPLEX_EDGES[:3 * (self.dimension - 1) * (self.degree - 1)]
            return np.array([*vertices, *((vertices[a] + vertices[b]) / 2 for a, b in edges)])
        choices = {"0": range(1), "1": range(self.degree, self.degree + 1),
                   "*": range(1, self.degree)}
        lattice = [node[::-1] for part in LAGRANGE_PARTS[self.dimension].split()
                   for node in itertools.product(*(choices[sign] for sign in reversed(part)))]
        return np.array(lattice) / self.degree

    def interpolation(self, points: Array) -> Array:
        """The matrix that takes nodal values to values at the points."""
        return np.linalg.solve(self._basis(self.nodes()).T, self._basis(points).T).T

    def _basis(self, points: Array) -> Array:
        # Chebyshev polynomials keep the interpolation well conditioned at high degree.
        orders = np.array([order for order in np.ndindex(*[self.degree + 1] * self.dimension)
                           if not self.is_simplex or sum(order) <= self.degree])
        return np.array(np.cos(np.arccos(2 * points[:, None] - 1) * orders).prod(axis=2))


@cache
def subdivision(cell: ReferenceCell, parts: int) -> tuple[Array, Array]:
    """Cuts each edge into parts. Returns the interpolation to the new points, and the simplices."""
    unit = np.eye(cell.dimension, dtype=int)
    paths = np.array([np.cumsum([0 * unit[0], *steps], axis=0)
                      for steps in itertools.permutations(unit)])
    origins = np.array(list(np.ndindex(*[parts] * cell.dimension)))
    corners = (origins[:, None, None] + paths).reshape(-1, cell.dimension + 1, cell.dimension)
    if cell.is_simplex:
        corners = corners[(np.diff(corners, axis=2) <= 0).all(axis=(1, 2))]
    points, indices = np.unique(corners.reshape(-1, cell.dimension), axis=0, return_inverse=True)
    return cell.interpolation(points / parts), indices.reshape(len(corners), -1)
