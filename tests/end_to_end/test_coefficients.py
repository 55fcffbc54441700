"""Coefficients, boundary conditions and periodic directions against exact solutions."""

import math

import pytest
from program import NUMERICS_FAILED
from solving import (DG_METHODS, SMOOTH, any_of, assert_all, assert_exact, assert_optimal,
                     polynomial, solve)

METHODS = any_of(["continuous", "supg", *DG_METHODS])
EITHER_CELL = {"Mesh/Simplices": "{false|true}"}


@pytest.mark.parametrize("dimension, diffusion, wind", [
    (2, "{2; 0.5; 0.5; 1|2 + x; 0.7; -0.2; 1 + y}", "1; x"),
    (3, "3; 1; 0.5; 1; 2; 0; 0.5; 0; 1", "1; 0; y")])
def test_tensor_diffusion_with_every_boundary_type(galerkit, dimension, diffusion, wind):
    assert_exact(solve(galerkit, {
        "Dimension": dimension, "Mesh/Cells": 2, **EITHER_CELL, "Method/Name": METHODS,
        "Method/Degree": 2, "Method/Quadrature points": 4, "Problem/Diffusion": diffusion,
        "Problem/Velocity": wind, "Boundary left/Type": "neumann", "Boundary top/Type": "robin",
        "Boundary top/Coefficient": "2 + x", "Problem/Exact solution": polynomial(
            dimension, 1 if dimension == 2 else 2)}))


def test_diffusion_that_jumps_on_a_face(galerkit):
    assert_exact(solve(galerkit, {
        "Dimension": "{1|2|3}", "Mesh/Cells": 2, **EITHER_CELL, "Method/Name": METHODS,
        "Problem/Diffusion": "if(x < 0.5, 1, 1e6)", "Problem/Source": 0,
        "Problem/Exact solution": "if(x < 0.5, x, 0.5 + (x - 0.5)/1e6)"}))


def test_robin_and_neumann_values_have_the_stated_signs(galerkit):
    assert_exact(solve(galerkit, {
        "Dimension": 1, "Mesh/Cells": 4, "Method/Name": METHODS, "Problem/Diffusion": 3,
        "Problem/Exact solution": "1 + 2*x", "Boundary left/Type": "neumann",
        "Boundary left/Value": -6, "Boundary right/Type": "robin",
        "Boundary right/Coefficient": 5, "Boundary right/Value": 21}))


def test_robin_alone_fixes_the_constant(galerkit):
    runs = solve(galerkit, {
        "Mesh/Cells": "{8|48}", "Method/Name": METHODS, "Boundary/Type": "robin",
        "Boundary/Coefficient": 2, "Boundary/Value": 6})
    assert [run["integral"]["u"] for run in runs] == pytest.approx([3] * len(runs))


def test_pure_neumann_with_wind(galerkit):
    runs = solve(galerkit, {
        "Method/Name": METHODS, "Mesh/Cells": "{12|40}", "Method/Degree": 2,
        "Boundary/Type": "neumann", "Problem/Velocity": "{0; 0|3; 1 + x}",
        "Problem/Exact solution": SMOOTH[2]})
    assert_optimal(runs)
    assert_all(runs, lambda run: abs(run["integral"]["u"]) < 1e-9, lambda run: run["integral"])


def test_a_resonant_reaction_is_singular(galerkit):
    eigenvalue = 6 * 8**2 * (1 - math.cos(math.pi / 8)) / (2 + math.cos(math.pi / 8))
    runs = solve(galerkit, {"Dimension": 1, "Mesh/Cells": 8, "Problem/Reaction": -eigenvalue,
                            "Problem/Source": "x - 0.5"}, NUMERICS_FAILED)
    assert [run["status"] for run in runs] == ["singular"] * 2


@pytest.mark.parametrize("simplices, methods", [
    ("false", any_of(["continuous", "continuous-interior-penalty", *DG_METHODS])),
    ("true", "{continuous|continuous-interior-penalty|interior-penalty|ldg}")])
def test_periodic_orders(galerkit, simplices, methods):
    assert_optimal(solve(galerkit, {
        "Mesh/Periodic": "{x|x, y}", "Mesh/Simplices": simplices, "Mesh/Cells": "{9|18}",
        "Method/Name": methods, "Method/Degree": 2, "Problem/Velocity": "1; 2",
        "Problem/Exact solution": "sin(2*pi*x + 1)*cos(2*pi*y + 2)"}))


@pytest.mark.parametrize("simplices, methods", [
    ("false", METHODS), ("true", "{continuous|interior-penalty|ldg}")])
@pytest.mark.parametrize("dimension, periodic, cells", [
    (2, "x", "{1, 3|2, 3|1, 1}"), (3, "x, z", "{1, 2, 1|2, 2, 1|2, 1, 3}")])
def test_one_or_two_cells_in_a_periodic_direction(galerkit, dimension, periodic, cells, simplices,
                                                  methods):
    assert_exact(solve(galerkit, {
        "Dimension": dimension, "Mesh/Periodic": periodic, "Mesh/Cells": cells,
        "Mesh/Simplices": simplices, "Method/Name": methods, "Method/Degree": 2,
        "Problem/Velocity": "; ".join("123"[:dimension]), "Problem/Exact solution": "1 + y^2"}))


def test_a_cell_that_is_its_own_neighbour_resolves_a_wave(galerkit):
    runs = solve(galerkit, {
        "Dimension": 1, "Mesh/Periodic": "x", "Mesh/Cells": "{1|2}", "Method/Name": METHODS,
        "Method/Degree": 8, "Problem/Velocity": 1, "Problem/Reaction": "{0|1}",
        "Problem/Exact solution": "sin(2*pi*x + 1)"})
    assert_all(runs, lambda run: run["errors"]["u"]["L2"] < 1e-3 / run["cells"]**8,
               lambda run: run["errors"])
