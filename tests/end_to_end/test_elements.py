"""Degrees, quadrature rules and the treatment of the source."""

import math

import pytest
from program import BAD_INPUT
from solving import (CASE, DG_METHODS, SMOOTH, any_of, assert_all, assert_exact, assert_optimal,
                     assert_order, polynomial, solve)

METHODS = ["continuous", "supg", "continuous-interior-penalty", *DG_METHODS]
WIND = {1: "1", 2: "1; -2", 3: "1; -2; 0.5"}


@pytest.mark.parametrize("dimension, degree, cells", [(1, 7, 5), (2, 8, 2), (3, 3, "2, 1, 2")])
def test_polynomials_of_the_degree_are_reproduced(galerkit, dimension, degree, cells):
    assert_exact(solve(galerkit, {
        "Dimension": dimension, "Mesh/Cells": cells, "Method/Name": any_of(METHODS),
        "Method/Degree": degree, "Problem/Velocity": WIND[dimension],
        "Problem/Reaction": 2, "Problem/Exact solution": polynomial(dimension, degree)}))


def test_degree_eight_in_three_dimensions(galerkit):
    assert_exact(solve(galerkit, {
        "Dimension": 3, "Mesh/Cells": "2, 1, 1", "Method/Name": "{continuous|interior-penalty}",
        "Method/Degree": 8, "Solver/Operator": "matrix-free",
        "Problem/Exact solution": polynomial(3, 8)}))


# Finer meshes would take the high degrees down to rounding errors.
@pytest.mark.parametrize("degrees, cells", [("{1|2|3|4}", "{32|64}"), ("{5|6|7|8}", "{10|20}")])
def test_orders_of_all_degrees(galerkit, degrees, cells):
    assert_optimal(solve(galerkit, {
        "Dimension": 1, "Method/Name": any_of(["continuous", *DG_METHODS]),
        "Method/Degree": degrees, "Mesh/Cells": cells,
        "Problem/Exact solution": "sin(17*x)"}))


def test_orders_on_distorted_cells(galerkit):
    assert_optimal(solve(galerkit, {
        "Method/Name": any_of(METHODS), "Method/Degree": 2, "Mesh/Simplices": "{false|true}",
        "Mesh/Distortion": 0.05, "Mesh/Cells": "{8|16}", "Problem/Velocity": "1; x",
        "Problem/Exact solution": SMOOTH[2]}))


def test_piecewise_constant_ldg_converges(galerkit):
    assert_order(solve(galerkit, {
        "Dimension": "{1|2}", "Method/Name": "ldg", "Method/Degree": 0, "Mesh/Cells": "{16|32}",
        "Problem/Exact solution": SMOOTH[1]}), "L2", 1)


def test_degrees_that_do_not_exist_are_refused(galerkit):
    for keys in ({"Method/Degree": 0}, {"Method/Degree": 9},
                 {"Method/Degree": 8, "Mesh/Simplices": "true"}):
        assert "Degree" in galerkit.run(CASE, keys, status=BAD_INPUT).text


def test_lobatto_quadrature_and_interpolated_source_keep_the_order(galerkit):
    assert_optimal(solve(galerkit, {
        "Method/Name": "{continuous|interior-penalty|ldg}", "Method/Degree": "{1|3}",
        "Method/Quadrature": "{gauss|lobatto}", "Mesh/Cells": "{6|12}",
        "Method/Source treatment": "{quadrature|interpolated}", "Problem/Reaction": 1,
        "Problem/Exact solution": SMOOTH[2]}))


@pytest.mark.parametrize("keys, weight", [
    ({"Method/Quadrature": "lobatto"}, lambda h: 1),
    ({"Method/Source treatment": "interpolated"}, lambda h: (2 + math.cos(math.pi * h)) / 3)])
def test_linear_elements_give_the_known_difference_scheme(galerkit, keys, weight):
    h = 1 / 8
    middle = weight(h) * h**2 / (2 - 2 * math.cos(math.pi * h))
    for run in solve(galerkit, {"Dimension": 1, "Mesh/Cells": 8, "Problem/Source": "sin(pi*x)",
                                "Output/Probes": 0.5, **keys}):
        assert run["probes"][0]["u"] == pytest.approx(middle, rel=1e-10)


def test_gradient_jumps_stabilise_pure_advection(galerkit):
    assert_order(solve(galerkit, {
        "Method/Name": "continuous-interior-penalty", "Method/Degree": "{1|2|3}",
        "Mesh/Cells": "{8|16}", "Problem/Diffusion": 0,
        "Problem/Velocity": "1; 0.6", "Problem/Exact solution": SMOOTH[2]}), "L2", 0.5)


def test_bassi_rebay_is_symmetric_and_coercive_on_stretched_cells(galerkit):
    runs = solve(galerkit, {
        "Method/Name": "bassi-rebay", "Method/Degree": "{1|2}", "Mesh/Simplices": "{false|true}",
        "Mesh/Cells": 4, "Mesh/Spacing": "geometric", "Mesh/Stretch factor": 30,
        "Analysis/Compute": "symmetry, spectrum"})
    assert_all(runs, lambda run: run["analysis"]["symmetry"] == "symmetric"
               and run["analysis"]["max_real_eigenvalue"] < -15,
               lambda run: (run["analysis"]["symmetry"], run["analysis"]["max_real_eigenvalue"]))
