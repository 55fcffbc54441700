"""A Laplacian written on FEValues gives what the form language gives."""

import pytest
from program import plugin, set_options

CASE = """
    subsection Mesh
      set Cells = 4
    end
    subsection Problem
      set Diffusion = 1 + x
      set Exact solution = sin(2*x + y)
    end
    subsection Method
      set Name = hand-written
    end
    subsection Solver
      set Tolerance = 1e-12
    end
"""
NATURAL = {"Boundary left/Type": "neumann", "Boundary right/Type": "robin"}
WEAK = {"Method/hand-written/Weak": "true"}
INSULATED = {"Boundary/Type": "neumann", "Boundary/Value": 0,
             "Problem/Exact solution": "cos(pi*x)*cos(pi*y)"}


def solve(galerkit, keys, **options):
    return galerkit.run(CASE, keys, "--plugin", plugin("hand_written"), **options).runs


@pytest.mark.parametrize("keys, ranks", [
    ({**NATURAL, "Dimension": "{2|3}", "Method/Degree": "{1|2}"}, 1),
    ({**NATURAL, "Dimension": 1, "Problem/Exact solution": "sin(2*x)", "Method/Degree": 3}, 1),
    ({**NATURAL, "Mesh/Simplices": "{false|true}", "Method/Degree": 2}, 3),
    ({"Mesh/Cells": 24, "Solver/Type": "{cg|gmres}", "Method/Degree": 2,
      "Solver/Preconditioner": "{auto|amg|multigrid|diagonal}"}, 1),
    ({"Mesh/Shape": "ball", "Mesh/Refinements": 1, "Method/Degree": 2}, 1),
    ({"Study/Adaptive cycles": 2}, 2),
    (INSULATED, 1),
    ({"Mesh/Periodic": "y", "Problem/Exact solution": "x*sin(2*pi*y)"}, 1),
    ({"Mesh/Periodic": "x", "Problem/Exact solution": "sin(2*pi*x)", "Problem/Diffusion": 1,
      "Dimension": 1, "Mesh/Cells": 12}, 3),
    ({"Problem/Exact solution": "sin(2*x + y - t)", "Problem/Diffusion": "1 + t",
      "Time/End time": 0.1, "Time/Step": 0.002, "Time/Scheme": "{bdf2|sdirk3|rk4}"}, 1),
], ids=["boxes", "line", "ranks", "iterative", "ball", "adaptive", "pure neumann", "periodic",
        "periodic line", "time"])
def test_it_agrees_with_the_continuous_method(galerkit, keys, ranks):
    runs = solve(galerkit, {**keys, "Method/Name": "{continuous|hand-written}"}, ranks=ranks)
    ours, theirs = ([run["errors"]["u"]["L2"] for run in runs if run["method"] == name]
                    for name in ("hand-written", "continuous"))
    assert ours and ours == pytest.approx(theirs, rel=1e-5)


def test_a_hierarchical_basis_spans_the_same_space(galerkit):
    lagrange, hierarchical = solve(galerkit, {
        "Method/hand-written/Element": "{lagrange|hierarchical}", "Method/Degree": 2,
        **WEAK, "Output/Probes": "0.3, 0.6"})
    assert hierarchical["errors"]["u"] == pytest.approx(lagrange["errors"]["u"], rel=1e-8)
    assert hierarchical["probes"][0]["u"] == pytest.approx(lagrange["probes"][0]["u"], rel=1e-8)
    assert hierarchical["range"]["u"] == pytest.approx(lagrange["range"]["u"], abs=1e-8)


@pytest.mark.parametrize("element, degree", [("rannacher-turek", 1), ("hierarchical", 3)])
@pytest.mark.parametrize("keys, ranks", [
    ({}, 1), ({"Solver/Type": "cg"}, 2), (INSULATED, 1),
    ({"Time/End time": 0.01, "Time/Step": 0.002}, 1),
], ids=["dirichlet", "ranks", "pure neumann", "time"])
def test_a_named_element_has_its_orders(galerkit, element, degree, keys, ranks):
    rates = solve(galerkit, {**keys, **WEAK, "Method/hand-written/Element": element,
                             "Mesh/Cells": "{8|16}", "Method/Degree": degree},
                  ranks=ranks)[1]["rates"]["u"]
    assert [rates["L2"], rates["H1"]] == pytest.approx([degree + 1, degree], abs=0.15)


def test_verify_passes_it(galerkit):
    result = galerkit.command("verify", "hand-written", "--plugin", plugin("hand_written"),
                              *set_options({"Dimension": 1}))
    assert "hand-written passes" in result.text
