"""Adaptive cycles: hanging nodes lose no exactness, and singularities lose no order."""

import math

import pytest
from program import BAD_INPUT
from solving import CASE, DG_METHODS, assert_all, assert_exact, polynomial, solve, solve_twice

CORNER = {"Mesh/Shape": "l-shape", "Mesh/Lower corner": -1, "Mesh/Cells": 4, "Problem/Source": 0,
          "Problem/Exact solution": "(x^2 + y^2)^(1/3)*cos(2/3*atan2(y - x, -x - y))"}


def order_in_unknowns(coarse, fine, field="u", norm="H1"):
    return (math.log(coarse["errors"][field][norm] / fine["errors"][field][norm])
            / math.log(fine["dofs"] / coarse["dofs"]))


@pytest.mark.parametrize("method", ["continuous", *DG_METHODS])
def test_a_corner_no_longer_limits_the_order(galerkit, method):
    runs = solve(galerkit, {**CORNER, "Method/Name": method, "Method/Degree": 2,
                            "Study/Adaptive cycles": 12})
    assert runs[-1]["rate_against"] == "dofs"
    assert order_in_unknowns(runs[-7], runs[-1]) > 0.85


@pytest.mark.parametrize("method", ["continuous", "interior-penalty", "ldg"])
def test_an_edge_is_refined_better_than_uniformly(galerkit, method):
    runs = solve(galerkit, {**CORNER, "Dimension": 3, "Mesh/Cells": 2, "Method/Name": method,
                            "Method/Degree": 2, "Study/Adaptive cycles": 4})
    assert order_in_unknowns(runs[-4], runs[-1]) > 0.3


@pytest.mark.parametrize("dimension, periodic", [(2, "x"), (2, "x, y"), (3, "x, z")])
def test_refinement_across_a_periodic_boundary(galerkit, dimension, periodic):
    bump = " + ".join(f"cos(2*pi*({x} - 0.07))" for x in "xyz"[:dimension])
    cycles = 9 if dimension == 2 else 4
    runs = solve(galerkit, {
        "Dimension": dimension, "Mesh/Periodic": periodic, "Mesh/Cells": 4, "Method/Degree": 2,
        "Method/Name": "{continuous|interior-penalty|ldg|bassi-rebay}" if dimension == 2
        else "{continuous|interior-penalty}", "Problem/Reaction": 1,
        "Problem/Exact solution": f"exp(2*({bump} - {dimension}))",
        "Study/Adaptive cycles": cycles})
    for index, run in enumerate(runs):
        if run["cycle"] == cycles:
            assert order_in_unknowns(runs[index - 4], run) > 0.8 * 2 / dimension, run["parameters"]


@pytest.mark.parametrize("dimension, degree, cycles", [(2, 4, 5), (3, 3, 2)])
def test_hanging_nodes_keep_polynomials(galerkit, dimension, degree, cycles):
    # The tiny spike steers the refinement, and is too small to show in the error.
    runs = solve(galerkit, {
        "Dimension": dimension, "Mesh/Cells": 2, "Method/Degree": degree,
        "Method/Name": "{continuous|continuous-interior-penalty|interior-penalty|ldg|bassi-rebay}",
        "Problem/Velocity": "; ".join("123"[:dimension]), "Boundary left/Type": "robin",
        "Problem/Exact solution": polynomial(dimension, degree) + " + 1e-7*exp(-9*(x + y))",
        "Solver/Tolerance": 1e-13, "Study/Adaptive cycles": cycles})
    assert_exact(runs)
    assert_all([run for run in runs if run["cycle"] == cycles],
               lambda run: 2**dimension < run["cells"] < 2**(dimension * (cycles + 1)),
               lambda run: run["cells"])


def test_a_coarse_cell_at_a_reentrant_edge_keeps_the_boundary_values(galerkit):
    # Only the two arms are refined, whose faces alone carry the edge's Dirichlet condition.
    assert_exact(solve(galerkit, {
        **CORNER, "Dimension": 3, "Mesh/Cells": 2, "Method/Degree": "{1|2|3}",
        "Problem/Exact solution": "x + 2*y + z + 1e-8*min(x*y, 0)*(x - y)^2",
        "Solver/Tolerance": 1e-13, "Study/Adaptive cycles": 2}))


@pytest.mark.parametrize("method", ["continuous", "interior-penalty"])
def test_curved_cells_leave_no_gap_at_hanging_faces(galerkit, method):
    # A linear function lies in the space of isoparametric cells, if they fit together.
    assert_exact(solve(galerkit, {
        "Dimension": 3, "Mesh/Shape": "ball", "Mesh/Cells": 1, "Method/Name": method,
        "Method/Degree": 2, "Method/Quadrature points": 5, "Solver/Tolerance": 1e-13,
        "Problem/Exact solution": "x + 2*y - z + 1e-7*exp(-9*(x + 2*y))",
        "Study/Adaptive cycles": 2}))


@pytest.mark.parametrize("equation, prefix", [("convection-diffusion", ""), ("stokes", "0; ")])
@pytest.mark.parametrize("condition", ["dirichlet", "robin"])
def test_boundary_data_between_the_nodes_draw_refinement(galerkit, equation, prefix, condition):
    # The method's own points miss the pulse, so its solution is 0 and has no other residual.
    runs = solve(galerkit, {
        "Problem/Equation": equation, "Mesh/Cells": 2, "Boundary top/Type": condition,
        "Boundary top/Value": prefix + "if(x > 0.11 && x < 0.22, 1, 0)",
        "Boundary bottom/Type": "neumann", "Study/Adaptive cycles": 1})
    assert [run["cells"] for run in runs] == [4, 7] * 2
    assert runs[0]["range"]["u"] == [0, 0] and runs[0]["estimate"] > 0.1


def test_refinement_stops_at_the_deepest_level_with_a_warning(galerkit):
    for result in solve_twice(galerkit, {
            "Mesh/Cells": 2, "Boundary top/Value": 1, "Study/Refined share": 0.2,
            "Study/Adaptive cycles": 40, "Output/Fields": "none"}):
        assert not result.runs[20]["warnings"]
        assert "halved as often" in " ".join(result.runs[-1]["warnings"])
        assert result.runs[-1]["cells"] > result.runs[-2]["cells"]
        assert result.runs[-1]["integral"]["u"] == pytest.approx(0.25, abs=0.02)


def test_multigrid_on_adapted_meshes(galerkit):
    runs = solve(galerkit, {
        **CORNER, "Mesh/Cells": 32, "Method/Name": "{continuous|interior-penalty}",
        "Method/Degree": 3, "Study/Adaptive cycles": 4})
    assert_all(runs, lambda run: run["solver"]["preconditioner"] == "multigrid"
               and run["solver"]["iterations"] <= 30, lambda run: run["solver"]["iterations"])


@pytest.mark.parametrize("method", ["taylor-hood", "dg-stokes"])
def test_stokes_flow_near_a_point_force(galerkit, method):
    squared = "((x + 0.03)^2 + (y + 0.02)^2)"
    runs = solve(galerkit, {
        "Problem/Equation": "stokes", "Method/Name": method, "Method/Degree": 2, "Mesh/Cells": 4,
        "Problem/Exact solution": f"(x + 0.03)^2/{squared} - log({squared})/2; "
                                  f"(x + 0.03)*(y + 0.02)/{squared}",
        "Problem/Exact pressure": f"2*(x + 0.03)/{squared}", "Study/Adaptive cycles": 9})
    assert order_in_unknowns(runs[-6], runs[-1]) > 0.85
    assert order_in_unknowns(runs[-6], runs[-1], "p", "L2") > 0.85


@pytest.mark.parametrize("keys", [{"Mesh/Simplices": "true"}, {"Time/End time": 1}])
def test_what_cannot_adapt_is_refused(galerkit, keys):
    result = galerkit.run(CASE, {"Study/Adaptive cycles": 2, **keys}, status=BAD_INPUT)
    assert "Adaptive cycles" in result.text
