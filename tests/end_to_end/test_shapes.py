"""The built-in shapes: their measures, and the orders that curved walls must keep."""

import math

import pytest
from solving import (DG_METHODS, SMOOTH, any_of, assert_all, assert_exact, assert_optimal,
                     polynomial, solve)

CHANNEL_AREA = 2.2 * 0.41 - math.pi * 0.05**2
DISTANCE = "sqrt((x - 0.2)^2 + (y - 0.2)^2)"


@pytest.mark.parametrize("shape, dimension, cells, measure", [
    ("l-shape", "{2|3}", 4, 0.75), ("ball", 2, 8, math.pi / 4), ("ball", 3, 4, math.pi / 6),
    ("channel-with-cylinder", 2, 16, CHANNEL_AREA)])
def test_measures(galerkit, shape, dimension, cells, measure):
    runs = solve(galerkit, {
        "Dimension": dimension, "Mesh/Shape": shape, "Mesh/Cells": cells, "Method/Degree": 2,
        "Mesh/Simplices": "{false|true}", "Boundary/Value": 1})
    tolerance = 2e-3 if dimension == 3 else 1e-4  # what parabolic arcs miss of the circles
    assert [run["integral"]["u"] for run in runs] == pytest.approx([measure] * len(runs),
                                                                   rel=tolerance)


def test_the_channel_in_three_dimensions(galerkit):
    runs = solve(galerkit, {
        "Dimension": 3, "Mesh/Shape": "channel-with-cylinder", "Mesh/Simplices": "{false|true}",
        "Boundary/Value": 1, "Boundary outlet, cylinder/Type": "neumann"})
    assert [run["integral"]["u"] for run in runs] == pytest.approx([0.41 * CHANNEL_AREA] * 4,
                                                                   rel=1e-4)


def test_l_shape_reproduces_polynomials(galerkit):
    assert_exact(solve(galerkit, {
        "Dimension": "{2|3}", "Mesh/Shape": "l-shape", "Mesh/Cells": 2, "Method/Degree": 2,
        "Mesh/Simplices": "{false|true}", "Mesh/Spacing": "cosine",
        "Method/Name": any_of(["continuous", *DG_METHODS]), "Boundary top/Type": "neumann",
        "Problem/Exact solution": polynomial(2, 2)}))


# A constant on the wall holds on the true circle alone, so a wrong wall spoils the order.
@pytest.mark.parametrize("dimension, simplices, methods, degrees, cells", [
    (2, "false", any_of(["continuous", *DG_METHODS]), "{2|5}", "{8|16}"),
    (2, "true", any_of(["continuous", *DG_METHODS]), "2", "{8|16}"),
    (3, "false", "{continuous|interior-penalty}", "2", "{4|8}"),
    (3, "true", "continuous", "2", "{4|8}")])
def test_ball_keeps_the_order(galerkit, dimension, simplices, methods, degrees, cells):
    squared = "x^2 + y^2" + " + z^2" * (dimension == 3)
    assert_optimal(solve(galerkit, {
        "Dimension": dimension, "Mesh/Shape": "ball", "Mesh/Lower corner": -1, "Mesh/Cells": cells,
        "Mesh/Simplices": simplices, "Method/Name": methods, "Method/Degree": degrees,
        "Boundary surface/Value": 0, "Problem/Exact solution": f"(1 - ({squared}))*exp(x)"}))


def test_flux_through_a_curved_wall_keeps_the_order(galerkit):
    assert_optimal(solve(galerkit, {
        "Mesh/Shape": "ball", "Mesh/Lower corner": -1, "Mesh/Cells": "{8|16}",
        "Method/Name": "{continuous|ldg}", "Method/Degree": "{2|4}", "Boundary/Type": "robin",
        "Boundary/Value": "4*(x^3 - 3*x*y^2)", "Problem/Exact solution": "x^3 - 3*x*y^2"}))


# The coarsest mesh does not resolve the logarithm well enough to show an order.
@pytest.mark.parametrize("simplices, degree", [("false", 4), ("true", 2)])
def test_cylinder_keeps_the_order(galerkit, simplices, degree):
    assert_optimal(solve(galerkit, {
        "Mesh/Shape": "channel-with-cylinder", "Mesh/Cells": "{32|64}", "Mesh/Simplices": simplices,
        "Method/Degree": degree, "Solver/Tolerance": 1e-12,
        "Boundary cylinder/Value": 0, "Problem/Exact solution": f"log({DISTANCE}/0.05)"}))


def test_probes_reach_a_curved_wall(galerkit):
    runs = solve(galerkit, {
        "Mesh/Shape": "ball", "Mesh/Lower corner": -1, "Mesh/Cells": 8, "Method/Degree": 2,
        "Mesh/Simplices": "{false|true}", "Problem/Exact solution": SMOOTH[2],
        "Output/Probes": "cos(0.3), sin(0.3)"})
    exact = math.sin(2 * math.cos(0.3) + 1) * math.exp(math.sin(0.3))
    assert_all(runs, lambda run: abs(run["probes"][0]["u"] - exact) < 1e-2,
               lambda run: run["probes"])
