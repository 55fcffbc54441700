"""Time schemes reach their orders, and automatic choices keep the time error small."""

import math

import pytest

ORDERS = {"forward-euler": 1, "backward-euler": 1, "crank-nicolson": 2, "bdf2": 2, "sdirk3": 3,
          "ssprk2": 2, "ssprk3": 3, "rk4": 4}

# Each solution lies in the space, so the whole error is that in time. No problem is stiff.
IN_SPACE = {"Mesh/Cells": 2, "Method/Degree": 2, "Solver/Tolerance": 1e-13, "Time/End time": 1,
            "Output/Fields": "none", "Problem/Velocity": "0.2; 0.1", "Problem/Diffusion": 0.001,
            "Problem/Exact solution": "(1 + x^2 + x*y)*cos(3*t)"}
DATA = {
    "dirichlet": {"Method/Name": "{continuous|supg|interior-penalty|ldg|bassi-rebay|"
                                 "continuous-interior-penalty}"},
    "coefficients": {"Method/Name": "{continuous|supg|ldg}",
                     "Problem/Diffusion": "0.001*(1 + t)", "Problem/Reaction": "1 + sin(t)",
                     "Problem/Velocity": "0.2*(1 + t); 0.1"},
    "robin": {"Method/Name": "continuous",
              "Boundary right/Type": "robin", "Boundary right/Coefficient": "0.01*(1 + t)",
              "Boundary top/Type": "neumann"},
}


def alternatives(values):
    return "{" + "|".join(map(str, values)) + "}"


def l2_error(run):
    return run["errors"]["u"]["L2"]


def missed_orders(runs, last_step):
    finest = [run for run in runs if run["parameters"]["Time/Step"] == last_step]
    assert 2 * len(finest) == len(runs)
    return {(run["method"], run["time"]["scheme"]): run["rates"]["u"]["L2"] for run in finest
            if run["rates"]["u"]["L2"] < ORDERS[run["time"]["scheme"]] - 0.2}


def solve(galerkit, keys, **options):
    return galerkit.run("set Title = time", keys, **options)


@pytest.mark.parametrize("data", DATA)
def test_each_scheme_has_its_order_with_each_method(galerkit, data):
    runs = solve(galerkit, {**IN_SPACE, **DATA[data], "Time/Scheme": alternatives(ORDERS),
                            "Time/Step": "{0.025|0.0125}"}).runs
    assert missed_orders(runs, "0.0125") == {}


def test_orders_survive_a_short_last_step(galerkit):
    runs = solve(galerkit, {**IN_SPACE, "Time/Scheme": alternatives(ORDERS),
                            "Time/Step": "{0.012|0.006}"}).runs
    assert {run["steps"] for run in runs} == {84, 167}
    assert missed_orders(runs, "0.006") == {}


def test_orders_hold_on_three_ranks(galerkit):
    runs = solve(galerkit, {**IN_SPACE, "Method/Name": "{supg|ldg}",
                            "Time/Scheme": "{bdf2|rk4}", "Time/Step": "{0.05|0.025}"}, ranks=3).runs
    assert missed_orders(runs, "0.025") == {}


def test_lumped_mass_keeps_second_order_in_space(galerkit):
    runs = solve(galerkit, {
        "Mesh/Cells": "{8|16}", "Mesh/Simplices": "{false|true}", "Method/Mass": "lumped",
        "Problem/Exact solution": "exp(-t)*sin(2*x + y)", "Time/End time": 0.1,
        "Time/Scheme": "{forward-euler|sdirk3}"}).runs
    rates = [run["rates"]["u"]["L2"] for run in runs if run.get("rates")]
    assert rates == pytest.approx([2] * 4, abs=0.15)


def test_sdirk3_damps_stiff_modes_and_crank_nicolson_does_not(galerkit):
    damped, kept = solve(galerkit, {
        "Dimension": 1, "Problem/Initial value": "sin(15*pi*x)", "Time/End time": 1000,
        "Time/Step": 1000, "Time/Scheme": "{sdirk3|crank-nicolson}"}).runs
    assert max(map(abs, damped["range"]["u"])) < 1e-5
    assert max(map(abs, kept["range"]["u"])) == pytest.approx(1, abs=1e-4)


AUTOMATIC = {
    "decay": {"Problem/Exact solution": "exp(-pi^2*t)*sin(pi*x)", "Time/End time": 0.3},
    "forced": {"Problem/Exact solution": "sin(2*x + 10*t)", "Time/End time": 1},
    "from rest": {"Problem/Exact solution": "sin(4*t)^2*sin(pi*x)", "Time/End time": 1},
    "late pulse": {"Problem/Exact solution": "(1 + exp(-400*(t - 0.9)^2))*sin(pi*x)",
                   "Time/End time": 0.92},
    "transport": {"Problem/Exact solution": "sin(2*pi*(x - t))", "Problem/Velocity": 1,
                  "Problem/Diffusion": 0, "Mesh/Periodic": "x", "Time/End time": 1},
    "slow wind": {"Problem/Exact solution": "sin(x + 20*t)", "Problem/Velocity": 0.1,
                  "Problem/Diffusion": 1e-4, "Time/End time": 1},
}


@pytest.mark.parametrize("problem", AUTOMATIC)
def test_automatic_steps_keep_the_time_error_below_the_space_error(galerkit, problem):
    keys = {"Dimension": 1, "Mesh/Cells": 12, "Method/Name": "{continuous|ldg}",
            "Method/Degree": "{1|2}", "Output/Fields": "none", **AUTOMATIC[problem]}
    converged = solve(galerkit, {**keys, "Time/Scheme": "sdirk3", "Time/Step": 2e-4}).runs
    space_error = {(run["method"], run["degree"]): l2_error(run) for run in converged}
    runs = solve(galerkit, {**keys, "Time/Scheme": "{auto|crank-nicolson|bdf2|sdirk3}"}).runs
    ratios = {tuple(run["parameters"].values()):
              l2_error(run) / space_error[run["method"], run["degree"]] for run in runs}
    assert {case: ratio for case, ratio in ratios.items() if ratio > 2} == {}


def test_automatic_scheme_is_implicit_only_where_diffusion_is_stiff(galerkit):
    stiff, mild = solve(galerkit, {
        "Dimension": 1, "Mesh/Cells": 64, "Mesh/Periodic": "x", "Problem/Velocity": 1,
        "Problem/Diffusion": "{1|1e-5}", "Problem/Initial value": "sin(2*pi*x)",
        "Method/Name": "ldg", "Time/End time": 0.1}).runs
    assert stiff["time"]["scheme"] in ("sdirk3", "bdf2", "crank-nicolson")
    assert mild["time"]["scheme"] in ("rk4", "ssprk3")


def test_automatic_explicit_step_is_just_below_the_true_limit(galerkit):
    cells = 32
    run = solve(galerkit, {
        "Dimension": 1, "Mesh/Cells": cells, "Method/Mass": "lumped", "Time/End time": 0.1,
        "Problem/Initial value": "if(x < 0.5, 1, 0)", "Time/Scheme": "forward-euler"}).run
    limit = 0.5 / cells**2 / math.cos(math.pi / (2 * cells)) ** 2
    assert 0.7 * limit < run["time"]["step"] <= limit
    assert 0 <= run["range"]["u"][0] and run["range"]["u"][1] < 1


def test_a_step_may_use_the_mesh_size(galerkit):
    runs = solve(galerkit, {"Dimension": 1, "Mesh/Cells": "{10|20}", "Time/End time": 1,
                            "Time/Step": "h/2", "Problem/Initial value": "x*(1 - x)"}).runs
    assert [run["steps"] for run in runs] == [20, 40]


@pytest.mark.parametrize("method, order", [("interior-penalty", 3), ("ldg", 3), ("supg", 2.5)])
@pytest.mark.parametrize("dimension", [1, 2])
def test_pure_advection_needs_data_only_where_it_flows_in(galerkit, method, order, dimension):
    wind, phase = ("1", "x - t") if dimension == 1 else ("1; 0.5", "x + y - 1.5*t")
    outflow = {"Boundary right/Value": 7}
    if method == "supg":
        outflow = {"Boundary right/Type": "neumann"}
    fine = solve(galerkit, {
        "Dimension": dimension, "Mesh/Cells": "{6|12}", "Method/Name": method, "Method/Degree": 2,
        "Problem/Diffusion": 0, "Problem/Velocity": wind, "Problem/Source": 0,
        "Problem/Exact solution": f"sin(3*({phase}))", "Time/End time": 1.2, **outflow}).runs[1]
    assert fine["rates"]["u"]["L2"] > order - 0.2
    assert l2_error(fine) < 1e-3
    assert fine["peclet"] is None


@pytest.mark.parametrize("mesh", [{"Dimension": 3, "Mesh/Cells": "{3|6}"},
                                  {"Mesh/Simplices": "true", "Mesh/Cells": "{4|8}"}],
                         ids=["hexahedra", "triangles"])
def test_heat_converges_in_space_with_automatic_choices(galerkit, mesh):
    runs = solve(galerkit, {**mesh, "Method/Name": "{continuous|interior-penalty}",
                            "Problem/Exact solution": "exp(-t)*sin(x + 2*y)",
                            "Time/End time": 0.2}).runs
    rates = [run["rates"]["u"]["L2"] for run in runs if run.get("rates")]
    assert rates == pytest.approx([2, 2], abs=0.25)


def test_automatic_steps_see_a_short_pulse(galerkit):
    run = solve(galerkit, {
        "Dimension": 1, "Boundary/Type": "neumann", "Problem/Source": "exp(-((t - 0.01)/0.002)^2)",
        "Time/End time": 1}).runs[0]
    assert run["integral"]["u"] == pytest.approx(0.002 * math.sqrt(math.pi), rel=1e-2)


def test_automatic_steps_follow_fast_data_in_a_slow_wind(galerkit):
    run = solve(galerkit, {
        "Dimension": 1, "Mesh/Periodic": "x", "Problem/Diffusion": 0, "Problem/Velocity": 0.01,
        "Problem/Source": "sin(2*pi*t)", "Time/End time": 40.5}).runs[0]
    assert run["integral"]["u"] == pytest.approx(1 / math.pi, rel=1e-3)


def test_crank_nicolson_keeps_its_order_at_a_suddenly_heated_wall(galerkit):
    runs = solve(galerkit, {
        "Dimension": 1, "Boundary left/Value": 1, "Time/End time": 0.1, "Output/Probes": 0.5,
        "Time/Scheme": "crank-nicolson", "Time/Step": "{0.004|0.002|0.001}"}).runs
    coarse, middle, fine = (run["probes"][0]["u"] for run in runs)
    assert (coarse - middle) / (middle - fine) == pytest.approx(4, rel=0.1)


def test_a_pulse_through_the_inflow_is_no_instability(galerkit):
    run = solve(galerkit, {
        "Dimension": 1, "Mesh/Cells": 32, "Problem/Diffusion": 0, "Problem/Velocity": 1,
        "Boundary left/Value": "exp(-((t - 0.15)/0.03)^2)", "Boundary right/Type": "neumann",
        "Time/End time": 1, "Time/Scheme": "rk4"}).runs[0]
    assert run["status"] == "ok" and 0.2 < run["range"]["u"][1] < 1.5


def test_an_initial_value_is_evaluated_only_inside_the_mesh(galerkit):
    keys = {"Dimension": 1, "Mesh/Lower corner": 1, "Mesh/Upper corner": 2, "Time/End time": 0.1,
            "Problem/Exact solution": "log(x)", "Time/Step": 0.05}
    assert l2_error(solve(galerkit, keys, ranks=3).runs[0]) < 1e-3
