"""Solves a case on one rank and on three, and demands the same results from both."""

import pytest
from program import SUCCESS

CASE = "set Title = Given by options\n"
EXACT = 1e-7  # what is left of an error of 0 after a solve to the default tolerance

SMOOTH = {1: "sin(2*x + 1)", 2: "sin(2*x + 1)*exp(y)", 3: "sin(2*x + 1)*exp(y)*cos(z)"}
DG_METHODS = ["interior-penalty", "ldg", "bassi-rebay"]


def any_of(values):
    """A sweep over the values."""
    return "{" + "|".join(map(str, values)) + "}"


def polynomial(dimension, degree):
    """Has every monomial up to the total degree."""
    return f"((1 + {['x', 'x - 2*y', 'x - 2*y + 1.5*z'][dimension - 1]})/2)^{degree}"


def numbers(value, path=""):
    """The leaves of nested lists and dictionaries, by their path."""
    if not isinstance(value, (dict, list)):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {leaf: number for key, item in items
            for leaf, number in numbers(item, f"{path}/{key}").items()}


def outcome(run):
    names = ["status", "cells", "dofs", "h", "errors", "range", "integral", "probes", "peclet",
             "divergence", "boundaries"]
    return numbers({name: run.get(name) for name in names})


def solve_twice(galerkit, keys, status=SUCCESS):
    """The results on one rank and on three."""
    results = [galerkit.run(CASE, keys, status=status, ranks=ranks, output=f"out-{ranks}")
               for ranks in (1, 3)]
    for alone, shared in zip(*(result.runs for result in results), strict=True):
        assert outcome(shared) == pytest.approx(outcome(alone), rel=1e-5, abs=10 * EXACT), (
            alone["parameters"])
    return results


def solve(galerkit, keys, status=SUCCESS):
    """The runs on one rank, followed by those on three."""
    return [run for result in solve_twice(galerkit, {"Output/Fields": "none", **keys}, status)
            for run in result.runs]


def assert_all(runs, holds, shown):
    """Lists every run that fails, with what `shown` takes from it."""
    failed = [f"{run['parameters']}: {shown(run)}" for run in runs if not holds(run)]
    assert runs and not failed, "\n".join(failed)


def assert_exact(runs, field="u"):
    assert_all(runs, lambda run: run["errors"][field]["L2"] < EXACT, lambda run: run["errors"])


def assert_order(runs, norm, above_degree, field="u"):
    """Each measured order, to within 0.3, is at least the degree plus `above_degree`."""
    assert_all([run for run in runs if run.get("rates")],
               lambda run: run["rates"][field][norm] > run["degree"] + above_degree - 0.3,
               lambda run: (run["rates"], run["errors"]))


def assert_optimal(runs):
    assert_order(runs, "L2", 1)
    assert_order(runs, "H1", 0)
