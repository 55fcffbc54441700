"""Stokes flow against exact solutions, and its solvers."""

import math

import pytest
from program import BAD_INPUT, NUMERICS_FAILED
from solving import CASE, assert_all, assert_exact, assert_order, solve

STOKES = {"Problem/Equation": "stokes"}
SMOOTH = {
    2: {"Problem/Exact solution": "sin(2*x)*cos(2*y + 1); -cos(2*x)*sin(2*y + 1)",
        "Problem/Exact pressure": "cos(2*x + y)"},
    3: {"Problem/Exact solution": "sin(y + 2*z); cos(x - z); sin(2*x + y)",
        "Problem/Exact pressure": "cos(x + y - z)"}}
CAVITY = {**STOKES, "Boundary top/Value": "16*x^2*(1 - x)^2; 0"}
POISEUILLE = {**STOKES, "Mesh/Upper corner": "2, 1", "Mesh/Cells": "4, 3", "Method/Degree": 2,
              "Problem/Viscosity": 3, "Method/Name": "{taylor-hood|dg-stokes}"}
PAIRS = {
    "taylor-hood": {"Method/Name": "taylor-hood", "Mesh/Simplices": "{false|true}"},
    "discontinuous-pressure": {"Method/Name": "taylor-hood",
                               "Method/taylor-hood/Pressure": "discontinuous"},
    "constant-pressure": {"Method/Name": "stabilised-stokes"},
    "equal-order": {"Method/Name": "stabilised-stokes", "Mesh/Simplices": "{false|true}",
                    "Method/stabilised-stokes/Pressure": "linear"},
    "dg": {"Method/Name": "dg-stokes", "Mesh/Simplices": "{false|true}"}}


def assert_optimal(runs):
    assert_order(runs, "H1", 0)
    assert_order(runs, "L2", 0, "p")


def iterations(run):
    return run["solver"]["iterations"]


@pytest.mark.parametrize("dimension, cells, outlet", [
    (2, "{8|16}", "dirichlet"), (3, "{2|4}", "neumann")])
@pytest.mark.parametrize("pair", PAIRS)
def test_orders_with_variable_viscosity(galerkit, pair, dimension, cells, outlet):
    runs = solve(galerkit, {
        **STOKES, **PAIRS[pair], **SMOOTH[dimension], "Dimension": dimension, "Mesh/Cells": cells,
        "Problem/Viscosity": "1 + x*y", "Boundary right/Type": outlet})
    assert_optimal(runs)
    if dimension == 2:
        assert_order(runs, "L2", 1)


@pytest.mark.parametrize("pair", ["taylor-hood", "discontinuous-pressure", "dg"])
def test_high_degree_in_a_disc(galerkit, pair):
    assert_optimal(solve(galerkit, {
        **STOKES, **PAIRS[pair], **SMOOTH[2], "Mesh/Simplices": "false", "Mesh/Shape": "ball",
        "Mesh/Cells": "{8|16}", "Method/Degree": 3}))


@pytest.mark.parametrize("pair", ["taylor-hood", "discontinuous-pressure", "dg"])
def test_the_pressure_in_a_coarse_ball_has_its_level_fixed(galerkit, pair):
    # The method's own quadrature is too coarse to show that a constant pressure drops out.
    runs = solve(galerkit, {
        **STOKES, **PAIRS[pair], **SMOOTH[3], "Dimension": 3, "Mesh/Shape": "ball",
        "Mesh/Simplices": "false", "Mesh/Cells": 4, "Method/Degree": "{2|3}",
        "Solver/Tolerance": 1e-12})
    assert_all(runs, lambda run: abs(run["integral"]["p"]) < 1e-8
               and run["errors"]["p"]["L2"] < 0.2, lambda run: (run["integral"], run["errors"]))


def test_macroelements_on_stretched_grids(galerkit):
    assert_optimal(solve(galerkit, {
        **STOKES, **PAIRS["constant-pressure"], **SMOOTH[2], "Mesh/Shape": "{box|l-shape}",
        "Mesh/Spacing": "{cosine|geometric}", "Mesh/Stretch factor": 2, "Mesh/Cells": 6,
        "Mesh/Refinements": "{1|2}"}))


def test_macroelements_of_unequal_cells_reproduce_a_linear_flow(galerkit):
    assert_exact(solve(galerkit, {
        **STOKES, **PAIRS["constant-pressure"], "Mesh/Cells": "10, 6",
        "Mesh/Spacing": "geometric", "Problem/Exact solution": "x + y; 2*x - y"}))


def test_flux_and_force_in_a_channel(galerkit):
    # u = 4 y (1 - y) and p = 24 (2 - x) leave the outlet free of traction.
    for run in solve(galerkit, {
            **POISEUILLE, "Mesh/Simplices": "{false|true}", "Boundary left/Value": "4*y*(1 - y); 0",
            "Boundary right/Type": "neumann", "Output/Probes": "0.7, 0.25"}):
        sides = run["boundaries"]
        assert [sides[name]["flux"] for name in ("left", "right", "top")] == pytest.approx(
            [-2 / 3, 2 / 3, 0], abs=1e-9)
        assert sides["top"]["force"] == pytest.approx([24, 48])
        assert sides["bottom"]["force"] == pytest.approx([24, -48])
        assert sides["left"]["force"] == pytest.approx([-48, 0], abs=1e-8)
        assert run["divergence"] < 1e-9
        (inside,) = run["probes"]
        assert [*inside["u"], inside["p"]] == pytest.approx([0.75, 0, 31.2], abs=1e-8)


def test_stream_function_of_an_open_or_periodic_channel(galerkit):
    for run in solve(galerkit, {
            **POISEUILLE, "Method/Degree": 3, "Mesh/Periodic": "{|x}",
            "Problem/Exact solution": "4*y*(1 - y); 0", "Output/Probes": "1.1, 0; 0.3, 1"}):
        floor, lid = (probe["stream_function"] for probe in run["probes"])
        assert lid - floor == pytest.approx(2 / 3)


def test_a_given_traction_has_the_stated_sign(galerkit):
    runs = solve(galerkit, {
        **POISEUILLE, "Problem/Exact solution": "4*y*(1 - y); 0",
        "Problem/Exact pressure": "53 - 24*x", "Boundary left/Type": "neumann",
        "Boundary left/Value": "53; 0", "Boundary right/Type": "neumann",
        "Boundary right/Value": "-5; 0"})
    assert_exact(runs)
    assert_exact(runs, "p")


def test_a_body_force_drives_a_periodic_channel(galerkit):
    runs = solve(galerkit, {
        **POISEUILLE, "Mesh/Periodic": "x", "Mesh/Simplices": "{false|true}",
        "Mesh/Cells": "{4, 3|20, 14}", "Problem/Source": "24; 0",
        "Problem/Exact solution": "4*y*(1 - y); 0"})
    assert_exact(runs)
    for run in runs:
        assert run["boundaries"]["top"]["force"] == pytest.approx([24, 0], abs=1e-5)


def test_a_flow_that_is_periodic_in_every_direction(galerkit):
    assert_optimal(solve(galerkit, {
        **STOKES, "Mesh/Periodic": "x, y", "Mesh/Cells": "{12|24}", "Mesh/Upper corner": "2*pi",
        "Method/Name": "{taylor-hood|stabilised-stokes|dg-stokes}",
        "Problem/Exact solution": "sin(x)*cos(y); -cos(x)*sin(y)",
        "Problem/Exact pressure": "sin(x + y)"}))


def test_stream_function_of_an_enclosed_vortex(galerkit):
    runs = solve(galerkit, {
        **STOKES, "Method/Name": "{taylor-hood|stabilised-stokes|dg-stokes}", "Mesh/Cells": 32,
        "Problem/Exact solution": "pi*sin(pi*x)^2*sin(2*pi*y); -pi*sin(2*pi*x)*sin(pi*y)^2",
        "Output/Probes": "0.5, 0.5; 0.25, 0.5"})
    for run in runs:
        assert [probe["stream_function"] for probe in run["probes"]] == pytest.approx(
            [1, 0.5], abs=2e-2)
        assert run["integral"]["p"] == pytest.approx(0, abs=1e-9)


def test_the_drag_of_a_cylinder_is_that_of_the_exact_flow(galerkit):
    # A point force of 4 pi at the centre, with the dipole that makes the wall move rigidly.
    x, y = "(x - 0.2)", "(y - 0.2)"
    r2 = f"({x}^2 + {y}^2)"
    velocity = (f"{x}^2/{r2} - log({r2})/2 + 0.00125*({y}^2 - {x}^2)/{r2}^2; "
                f"{x}*{y}/{r2} - 0.0025*{x}*{y}/{r2}^2")
    for run in solve(galerkit, {
            **STOKES, "Mesh/Shape": "channel-with-cylinder", "Method/Degree": 3,
            "Problem/Exact solution": velocity,
            "Problem/Exact pressure": f"2*{x}/{r2}", "Boundary outlet/Type": "neumann"}):
        assert run["boundaries"]["cylinder"]["force"] == pytest.approx([-4 * math.pi, 0], abs=5e-2)


@pytest.mark.parametrize("pair", PAIRS)
def test_iterations_do_not_depend_on_the_viscosity(galerkit, pair):
    # Forces and their rounding grow with the viscosity, so the ranks are compared through p / nu.
    keys = {**CAVITY, **PAIRS[pair], "Mesh/Simplices": "false", "Mesh/Cells": 32,
            "Problem/Viscosity": "{1e-6|1|1e6}", "Output/Fields": "none"}
    runs = [run for ranks in (1, 3) for run in galerkit.run(CASE, keys, ranks=ranks).runs]
    assert_all(runs, lambda run: 0 < iterations(run) < 70, iterations)
    for same_ranks in (runs[:3], runs[3:]):
        assert max(map(iterations, same_ranks)) - min(map(iterations, same_ranks)) <= 1
        assert [run["range"]["p"][1] / float(run["parameters"]["Problem/Viscosity"])
                for run in same_ranks] == pytest.approx([runs[1]["range"]["p"][1]] * 3)


@pytest.mark.parametrize("types, preconditioners", [
    ("{minres|cr|cg|gmres}", "{diagonal|block-diagonal}"),
    ("{gmres|bicgstab|tfqmr}", "block-triangular")])
def test_solvers_agree_with_the_direct_one(galerkit, types, preconditioners):
    keys = {**CAVITY, "Mesh/Cells": 8, "Output/Probes": "0.3, 0.8",
            "Method/Name": "{taylor-hood|stabilised-stokes}"}
    direct = {run["method"]: run["probes"][0]
              for run in galerkit.run(CASE, {**keys, "Solver/Type": "direct"}).runs}
    for run in solve(galerkit, {**keys, "Solver/Type": types,
                                "Solver/Preconditioner": preconditioners,
                                "Solver/Operator": "{assembled|matrix-free}"}):
        assert run["probes"][0]["u"] == pytest.approx(direct[run["method"]]["u"], abs=1e-7)
        assert run["probes"][0]["p"] == pytest.approx(direct[run["method"]]["p"], abs=1e-5)
        assert len(run["solver"]["residuals"]) == iterations(run) + 1


def test_an_unstable_pair_is_singular_whatever_the_solver(galerkit):
    runs = solve(galerkit, {
        **CAVITY, "Method/Name": "stabilised-stokes", "Method/stabilised-stokes/Beta": 0,
        "Method/stabilised-stokes/Pressure": "{constant|linear}", "Mesh/Cells": "{8|30}"},
        NUMERICS_FAILED)
    assert_all(runs, lambda run: run["status"] == "singular", lambda run: run["status"])


@pytest.mark.parametrize("keys, words", [
    ({"Boundary left/Value": "y*(1 - y); 0"}, ["inflow"]),
    ({"Problem/Exact solution": "x; y"}, ["divergence"]),
    ({"Problem/Source": "1; 2; 3"}, ["Source", "components"]),
    ({"Method/Name": "supg"}, ["supg", "stokes"]),
    ({"Problem/Viscosity": "x - 0.5"}, ["Viscosity", "negative"]),
    ({"Method/Name": "taylor-hood", "Method/Degree": 1}, ["Degree"]),
    ({"Method/Name": "stabilised-stokes", "Mesh/Cells": 7}, ["even"]),
    ({"Method/Name": "stabilised-stokes", "Mesh/Simplices": "true"}, ["linear"])])
def test_bad_input_is_named(galerkit, keys, words):
    text = galerkit.run(CASE, {**STOKES, **keys}, status=BAD_INPUT).text
    assert all(word in text for word in words), text
