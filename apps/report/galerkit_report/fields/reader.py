"""Reads VTU files through meshio, and the .pvtu and .pvd files that list them."""

import re
from pathlib import Path
from typing import Any, Optional
from xml.etree import ElementTree

import meshio
import numpy as np

from ..errors import DataFileError
from ..sweep import spread
from .reference_cell import ReferenceCell
from .solution import Solution

MAX_BYTES = 1_000_000_000
SIMPLEX_TYPES = ("line", "triangle", "triangle6", "tetra", "tetra10", "VTK_LAGRANGE_TRIANGLE",
                 "VTK_LAGRANGE_TETRAHEDRON")
CUBE_TYPES = ("quad", "hexahedron", "VTK_LAGRANGE_QUADRILATERAL", "VTK_LAGRANGE_HEXAHEDRON")


def read_solution(path: Path) -> Solution:
    try:
        pieces = _listed(path, "Piece", "Source") if path.suffix == ".pvtu" else [path]
        size = sum(piece.stat().st_size for piece in pieces)
        chosen = spread(pieces, len(pieces) * MAX_BYTES // max(size, 1))
        if size > MAX_BYTES and not chosen:
            raise ValueError(f"{size / 1e9:.1f} GB is too large to draw; open it in ParaView")
        # meshio.read would end the process on a broken file.
        solution = _join([meshio.vtu.read(piece) for piece in chosen if not _is_empty(piece)])
    except Exception as error:  # meshio passes on whatever XML, zlib and numpy raise.
        raise _unreadable(path, error) from error
    if len(chosen) < len(pieces):
        solution.remark = (f" Only {len(chosen)} of the {len(pieces)} pieces of {path.name} "
                           "were read; the rest is blank.")
    return solution


def try_solution(path: Optional[Path], notes: list[str]) -> Optional[Solution]:
    try:
        return read_solution(path) if path else None
    except DataFileError as error:
        notes.append(str(error))
        return None


def read_series(path: Path) -> list[tuple[float, Path]]:
    """The times and files of a .pvd series."""
    try:
        return sorted((float(entry.attrib["timestep"]), path.parent / entry.attrib["file"])
                      for entry in ElementTree.parse(path).iter("DataSet"))
    except (OSError, ElementTree.ParseError, KeyError, ValueError) as error:
        raise _unreadable(path, error) from error


def _unreadable(path: Path, error: Exception) -> DataFileError:
    if isinstance(error, OSError) and error.filename:
        return DataFileError(f"{path} is not shown: {Path(error.filename).name}: {error.strerror}.")
    return DataFileError(f"{path} is not shown: {str(error).rstrip('.') or 'it is damaged'}.")


def _listed(path: Path, tag: str, attribute: str) -> list[Path]:
    return [path.parent / entry.attrib[attribute] for entry in ElementTree.parse(path).iter(tag)]


def _is_empty(piece: Path) -> bool:
    """A rank without cells writes a piece that meshio rejects."""
    with piece.open("rb") as file:
        return re.search(rb'<Piece[^>]*NumberOfCells="0"', file.read(8192)) is not None


def _reference_cell(block: Any) -> ReferenceCell:
    nodes = block.data.shape[1]
    for degree in range(1, 3 if block.type in SIMPLEX_TYPES else 17):
        cell = ReferenceCell(block.dim, degree, block.type in SIMPLEX_TYPES)
        if block.type in SIMPLEX_TYPES + CUBE_TYPES and len(cell.nodes()) == nodes:
            return cell
    raise ValueError(f"cells of type {block.type} with {nodes} points are not supported")


def _join(meshes: list[Any]) -> Solution:
    blocks = [block for mesh in meshes for block in mesh.cells]
    if len({(block.type, block.data.shape[1]) for block in blocks}) != 1:
        raise ValueError("it mixes kinds of cells" if blocks else "it has no cells")
    cell = _reference_cell(blocks[0])
    starts = np.cumsum([0] + [len(mesh.points) for mesh in meshes])
    points = np.concatenate([mesh.points[:, :cell.dimension] for mesh in meshes])
    cells = np.concatenate([block.data + int(start) for mesh, start in zip(meshes, starts)
                            for block in mesh.cells])
    fields = {name: np.concatenate([mesh.point_data[name] for mesh in meshes])
              for name in meshes[0].point_data}
    fields = {name: values.ravel() if values.size == len(points) else values
              for name, values in fields.items()}
    if cells.min() < 0 or cells.max() >= len(points) or not np.isfinite(points).all():
        raise ValueError("its mesh is damaged")
    solution = Solution(cell, points, cells, fields)
    if not np.all(solution.bounds[0] < solution.bounds[1]):
        raise ValueError("its mesh has no extent in single precision")
    return solution
