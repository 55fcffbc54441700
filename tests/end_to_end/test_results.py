"""Spacings, probes, rates, target errors and field files."""

import math
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from program import BAD_INPUT
from solving import CASE, SMOOTH, solve, solve_twice


def pieces(result, run):
    path = result.output / run["files"]["fields"]
    if path.suffix == ".vtu":
        return [meshio.read(path)]
    return [meshio.read(result.output / piece.get("Source"))
            for piece in ElementTree.parse(path).iter("Piece")]


def test_each_spacing_puts_the_vertices_where_it_says(galerkit):
    s = np.linspace(0, 1, 6)
    ticks = {
        ("cosine", "both"): 1 - np.cos(np.pi * s),
        ("cosine", "lower"): 1 - np.cos(np.pi * s / 2),
        ("cosine", "upper"): np.sin(np.pi * s / 2),
        ("geometric", "both"): np.cumsum([0, 1, 2, 4, 2, 1]),
        ("geometric", "lower"): np.cumsum([0, 1, 2, 4, 8, 16]),
        ("geometric", "upper"): np.cumsum([0, 16, 8, 4, 2, 1])}
    for result in solve_twice(galerkit, {
            "Mesh/Cells": 5, "Mesh/Lower corner": -1, "Mesh/Upper corner": 2,
            "Mesh/Spacing": "{cosine|geometric}", "Mesh/Stretch factor": 2,
            "Mesh/Stretch towards": "{both|lower|upper}"}):
        for run in result.runs:
            x = ticks[run["parameters"]["Mesh/Spacing"], run["parameters"]["Mesh/Stretch towards"]]
            found = np.vstack([piece.points for piece in pieces(result, run)])[:, :2]
            assert np.unique(found.round(6)) == pytest.approx(3 * x / x[-1] - 1, abs=1e-6)


def test_field_files_hold_the_solution_at_their_points(galerkit):
    for result in solve_twice(galerkit, {
            "Dimension": "{1|2|3}", "Mesh/Cells": 3, "Mesh/Simplices": "{false|true}",
            "Method/Name": "{continuous|interior-penalty}", "Method/Degree": 2,
            "Problem/Exact solution": "1 + x^2"}):
        for run in result.runs:
            meshes = pieces(result, run)
            if run["dimension"] > 1:
                assert sum(len(block) for mesh in meshes for block in mesh.cells) == run["cells"]
            for mesh in meshes:
                exact = 1 + mesh.points[:, 0]**2
                assert mesh.point_data["u"].ravel() == pytest.approx(exact, abs=1e-6)
                assert mesh.point_data["u_exact"].ravel() == pytest.approx(exact, abs=1e-6)


def test_high_order_cells_list_their_points_as_vtk_does(galerkit):
    result = galerkit.run(CASE, {"Mesh/Cells": 1, "Mesh/Upper corner": 3, "Method/Degree": 3})
    (mesh,) = pieces(result, result.run)
    corners = [[0, 0], [3, 0], [3, 3], [0, 3]]
    edges = [[1, 0], [2, 0], [3, 1], [3, 2], [1, 3], [2, 3], [0, 1], [0, 2]]
    inside = [[1, 1], [2, 1], [1, 2], [2, 2]]
    assert mesh.points[mesh.cells[0].data[0], :2] == pytest.approx(
        np.array(corners + edges + inside), abs=1e-6)


def test_probes_inside_on_faces_and_in_corners(galerkit):
    points = [(0.31, 0.77), (0.5, 0.5), (0, 0), (1, 1), (1, 0.4), (0.25, 0.1)]
    for run in solve(galerkit, {
            "Mesh/Cells": 4, "Mesh/Simplices": "{false|true}", "Mesh/Distortion": "{0|0.15}",
            "Method/Name": "{continuous|ldg}", "Method/Degree": 2,
            "Problem/Exact solution": "1 + x - 2*y",
            "Output/Probes": "; ".join(f"{x}, {y}" for x, y in points)}):
        assert [probe["u"] for probe in run["probes"]] == pytest.approx(
            [1 + x - 2 * y for x, y in points], abs=1e-9)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_probe_outside_the_mesh_is_refused(galerkit, ranks):
    result = galerkit.run(CASE, {"Mesh/Shape": "l-shape", "Output/Probes": "0.75, 0.75"},
                          status=BAD_INPUT, ranks=ranks)
    assert "Probes" in result.text and "0.75" in result.text


def test_errors_and_rates_of_an_interpolant(galerkit):
    # Linear elements interpolate in 1D, which leaves a parabola of height h^2/4 in each cell.
    runs = solve(galerkit, {"Dimension": 1, "Mesh/Cells": "{3|7|20}",
                            "Problem/Exact solution": "x^2"})
    for run in runs:
        h = 1 / run["cells"]
        assert run["errors"]["u"]["L2"] == pytest.approx(h**2 / math.sqrt(30))
        assert run["errors"]["u"]["H1"] == pytest.approx(h / math.sqrt(3))
        assert run["errors"]["u"]["Linf"] == pytest.approx(h**2 / 4)
        assert run["integral"]["u"] == pytest.approx(1 / 3 + h**2 / 6)
    assert not runs[0].get("rates")
    for run in runs[1:3]:
        assert run["rates"]["u"] == pytest.approx({"L2": 2, "H1": 1, "Linf": 2})


def test_target_error_finds_the_smallest_mesh(galerkit):
    for run in solve(galerkit, {"Dimension": 1, "Problem/Exact solution": "x^2",
                                "Study/Target error": "{1|1e-2|1e-3|1e-6}"}):
        target = float(run["parameters"]["Study/Target error"])
        assert run["cells"] == math.ceil((target * math.sqrt(30))**-0.5)


@pytest.mark.parametrize("shape, step", [("box", 1), ("l-shape", 2)])
def test_target_error_in_two_dimensions(galerkit, shape, step):
    keys = {"Mesh/Shape": shape, "Problem/Exact solution": SMOOTH[2]}
    found = solve(galerkit, {**keys, "Study/Target error": 2e-3})[0]
    coarser = galerkit.run(CASE, {**keys, "Mesh/Cells": round(1 / found["h"]) - step}).run
    assert found["errors"]["u"]["L2"] < 2e-3 <= coarser["errors"]["u"]["L2"]
