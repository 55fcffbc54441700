"""A run that blows up stops early and says why. One that rightly grows goes on."""

import math
import re

import pytest
from program import BAD_INPUT, NUMERICS_FAILED, read_csv

HEAT = """
    set Dimension = 1
    subsection Problem
      set Initial value = if(x < 0.5, 1, 0)
    end
    subsection Time
      set End time = 1
    end
"""
ADVECTION = {"Mesh/Periodic": "x", "Problem/Diffusion": 0, "Problem/Velocity": 1}


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_step_beyond_the_limit_stops_early_and_names_the_limit(galerkit, ranks):
    result = galerkit.run(HEAT, {"Method/Mass": "lumped", "Time/Scheme": "forward-euler",
                                 "Time/Step": 0.0025}, status=NUMERICS_FAILED, ranks=ranks)
    assert result.run["status"] == "unstable" and "errors" not in result.run
    limit = float(re.search(r"limit ([\d.e-]+\d)", result.run["message"])[1])
    assert limit == pytest.approx(0.5 / 16**2 / math.cos(math.pi / 32) ** 2, rel=0.05)
    assert result.text.count("beyond the stability limit") >= 1
    history = read_csv(result.output / "history-000.csv")
    assert len(history) < 100 and float(history[-1]["u_L2"]) < 1e3


@pytest.mark.parametrize("step", ["auto", 0.02])
@pytest.mark.parametrize("scheme", ["forward-euler", "ssprk2"])
def test_no_step_makes_a_low_order_scheme_stable_on_central_advection(galerkit, scheme, step):
    run = galerkit.run(HEAT, {**ADVECTION, "Time/Scheme": scheme, "Time/Step": step,
                              "Time/End time": 50}, status=NUMERICS_FAILED).run
    assert run["status"] == "unstable"
    assert f"No step makes {scheme} stable" in run["message"] and "rk4" in run["message"]


def test_a_run_too_short_to_blow_up_is_warned_of(galerkit):
    run = galerkit.run(HEAT, {**ADVECTION, "Time/Scheme": "forward-euler", "Time/Step": 0.001,
                              "Time/End time": 0.01}).run
    assert any("not stable" in warning for warning in run["warnings"])


def test_automatic_explicit_steps_are_stable_for_every_method(galerkit):
    runs = galerkit.run(HEAT, {
        "Method/Name": "{continuous|supg|interior-penalty|ldg|bassi-rebay}", "Mesh/Cells": 6,
        "Method/Degree": "{1|3}", "Mesh/Spacing": "cosine", "Problem/Velocity": "1 + x",
        "Problem/Diffusion": 0.02, "Output/Fields": "none",
        "Time/Scheme": "{forward-euler|ssprk2|ssprk3|rk4}"}).runs
    assert max(abs(value) for run in runs for value in run["range"]["u"]) < 1


def test_the_automatic_step_heeds_a_limit_that_falls_with_time(galerkit):
    run = galerkit.run(HEAT, {"Problem/Diffusion": "0.01*(1 + 9*t)", "Time/Scheme": "rk4"}).run
    assert max(map(abs, run["range"]["u"])) < 1


def test_a_sweep_goes_on_past_an_unstable_run(galerkit):
    runs = galerkit.run(HEAT, {"Time/Scheme": "{rk4|bdf2}", "Time/Step": 0.05},
                        status=NUMERICS_FAILED).runs
    assert [run["status"] for run in runs] == ["unstable", "ok"]


def test_a_method_with_growing_modes_is_blamed_under_an_implicit_scheme(galerkit):
    run = galerkit.run(HEAT, {
        "Method/Name": "interior-penalty", "Method/interior-penalty/Penalty": 0.1,
        "Time/Scheme": "crank-nicolson", "Time/Step": 1e-4}, status=NUMERICS_FAILED).run
    assert run["status"] == "unstable" and "growing modes" in run["message"]


@pytest.mark.parametrize("keys, largest", [
    ({"Problem/Reaction": -30, "Problem/Initial value": 1, "Boundary/Type": "neumann"},
     math.exp(30)),
    ({"Problem/Source": "if(t > 0.5, 1e12, 0)", "Problem/Initial value": 0,
      "Boundary/Type": "neumann"}, 5e11),
    ({"Boundary/Value": "exp(40*t)"}, math.exp(40)),
    ({"Problem/Source": "if(abs(t - 0.33) < 0.01, 50, 0)", "Problem/Initial value": 0,
      "Boundary/Type": "neumann"}, 1),
], ids=["reaction", "late source", "boundary", "short pulse"])
def test_true_growth_is_no_instability(galerkit, keys, largest):
    run = galerkit.run(HEAT, {**keys, "Time/Scheme": "sdirk3", "Time/Step": 0.0005}).run
    assert run["range"]["u"][1] == pytest.approx(largest, rel=0.02)


def test_a_long_run_from_rest_with_a_negative_reaction_is_no_instability(galerkit):
    run = galerkit.run(HEAT, {"Problem/Initial value": 0, "Problem/Reaction": -1,
                              "Problem/Source": 1, "Time/End time": 1e4, "Time/Step": 1000}).run
    assert run["range"]["u"][1] == pytest.approx(1 / math.cos(0.5) - 1, rel=1e-3)


@pytest.mark.parametrize("key, value", [
    ("Problem/Diffusion", "if(abs(t - 0.5) < 1e-6, -1, 1)"),
    ("Problem/Diffusion", "0.1 + cos(46*pi*t)"),
    ("Problem/Source", "sqrt(0.5 - t)"), ("Boundary/Value", "sqrt(0.5 - t)"),
    ("Problem/Diffusion", "0.5 - t"), ("Problem/Initial value", "log(x - 0.5)")])
def test_data_that_go_bad_in_time_are_reported_by_key(galerkit, key, value):
    result = galerkit.run(HEAT, {key: value, "Time/Step": 0.05, "Time/Scheme": "bdf2"},
                          status=BAD_INPUT)
    assert key in result.text


@pytest.mark.parametrize("step", ["0", "-0.1", "h - 1", "1e-300", "x"])
def test_an_impossible_step_is_refused_by_run_and_by_check(galerkit, step):
    assert "Time/Step" in galerkit.run(HEAT, {"Time/Step": step}, status=BAD_INPUT).text
    assert "Time/Step" in galerkit.check(HEAT, {"Time/Step": step}, status=BAD_INPUT).text
