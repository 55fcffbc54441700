"""`galerkit verify` passes sound methods, and says what is wrong with others."""

import pytest
from program import NUMERICS_FAILED, ROOT, plugin, set_options

METHODS = sorted(path.parent.name for path in (ROOT / "plugins").glob("*/*.cc")
                 if "GALERKIT_METHOD" in path.read_text())
QUICK = {"Dimension": 2, "Method/Degree": 1}


def verdicts(galerkit, method, keys, *arguments, **options):
    """Maps each property to its verdict and its figure."""
    result = galerkit.command("verify", method, *set_options(keys), *arguments, **options)
    assert list(galerkit.directory.iterdir()) == []
    return {line[6:42].strip(): (line[:4], line[42:]) for line in result.stdout.splitlines()[:-1]}


def failures(found):
    return {name for name, (verdict, _) in found.items() if verdict == "FAIL"}


def answer(found, name):
    return found[name][1].split(",")[0].split(":")[0]


@pytest.mark.parametrize("method", METHODS)
def test_every_bundled_method_passes(galerkit, method):
    found = verdicts(galerkit, method, {})
    assert failures(found) == set()
    for start in ("consistency", "order", "boundary type", "symmetry", "adjoint consistency",
                  "local conservation", "assembled and matrix-free"):
        assert any(name.startswith(start) for name in found)
    assert ("coercivity" in found) != ("inf-sup stability" in found)


@pytest.mark.parametrize("method, keys, answers", [
    ("continuous", {}, ["yes", "yes", "yes", "no"]),
    ("interior-penalty", {}, ["yes", "yes", "yes", "yes"]),
    ("interior-penalty", {"Method/interior-penalty/Variant": "nonsymmetric"},
     ["no", "no", "yes", "yes"]),
])
def test_structure_is_told_truly(galerkit, method, keys, answers):
    found = verdicts(galerkit, method, {**QUICK, **keys})
    assert [answer(found, name) for name in ("symmetry", "adjoint consistency", "coercivity",
                                             "local conservation")] == answers


@pytest.mark.parametrize("variant, reason",
                         [("incomplete", "order missed"), ("nonsymmetric", "singular")],
                         ids=["naive", "baumann-oden"])
def test_linear_elements_without_a_penalty_are_caught(galerkit, variant, reason):
    keys = {"Dimension": 1, "Method/interior-penalty/Variant": variant,
            "Method/interior-penalty/Penalty": 0}
    found = verdicts(galerkit, "interior-penalty", keys, status=NUMERICS_FAILED)
    assert any(reason in found[name][1] for name in failures(found))
    assert answer(found, "coercivity") == "no"


def test_a_wrong_sign_is_inconsistent(galerkit):
    found = verdicts(galerkit, "wrong-sign", {"Dimension": 1}, "--plugin", plugin("wrong_sign"),
                     status=NUMERICS_FAILED)
    assert found["consistency, 1D, degree 1"][1].startswith("inconsistent")


def test_a_missing_boundary_term_fails_only_its_boundary_types(galerkit):
    found = verdicts(galerkit, "missing-boundary-term", QUICK, "--plugin",
                     plugin("missing_boundary_term"), status=NUMERICS_FAILED)
    assert failures(found) == {"boundary type neumann", "boundary type robin"}


def test_an_unstable_stokes_pair_is_caught(galerkit):
    found = verdicts(galerkit, "stabilised-stokes",
                     {"Dimension": 2, "Method/stabilised-stokes/Beta": 0}, status=NUMERICS_FAILED)
    assert answer(found, "inf-sup stability") == "no"


@pytest.mark.parametrize("method, degree", [("ldg", 1), ("taylor-hood", 2)])
def test_under_mpirun_the_ranks_are_compared_with_one(galerkit, method, degree):
    found = verdicts(galerkit, method, {**QUICK, "Method/Degree": degree}, ranks=2)
    assert found["agreement with one rank"][0] == "pass"
