"""Analysis/Compute against closed forms and SciPy, on both sides of the dense solver's limit."""

import meshio
import numpy as np
import pytest
import scipy.io
import scipy.sparse.linalg
from program import BAD_INPUT, NUMERICS_FAILED
from solving import CASE, solve, solve_twice

RING = {"Dimension": 1, "Mesh/Periodic": "x"}


def dense(result, stem, index):
    matrix = scipy.io.mmread(result.output / f"{stem}-{index:03}.mtx")
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def test_the_laplacian_in_one_dimension(galerkit):
    for run in solve(galerkit, {"Dimension": 1, "Mesh/Cells": "{2|20|1200}",
                                "Analysis/Compute": "condition, symmetry, null-space, spectrum"}):
        n, analysis = run["cells"], run["analysis"]
        cosines = np.cos(np.pi * np.arange(1, n) / n)
        eigenvalues = 6 * n**2 * (1 - cosines) / (2 + cosines)
        assert analysis["condition"] == pytest.approx((1 + cosines[0]) / (1 - cosines[0]), rel=1e-3)
        assert (analysis["symmetry"], analysis["null_space_dimension"]) == ("symmetric", 0)
        assert analysis["spectral_radius"] == pytest.approx(eigenvalues[-1], rel=1e-3)
        assert analysis["max_real_eigenvalue"] == pytest.approx(-eigenvalues[0], rel=1e-4)
        steps = analysis["stable_step"]
        assert [steps[name] * eigenvalues[-1] for name in ("forward-euler", "ssprk2", "ssprk3",
                                                           "rk4")] == pytest.approx(
            [2, 2, 2.5127, 2.7853], rel=2e-3)


def test_pure_advection_on_a_ring(galerkit):
    for run in solve(galerkit, {
            **RING, "Mesh/Cells": "{12|1200}", "Problem/Diffusion": 0, "Problem/Velocity": 1,
            "Analysis/Compute": "symmetry, null-space, spectrum"}, status=None):
        analysis, radius = run["analysis"], np.sqrt(3) * run["cells"]
        assert (analysis["symmetry"], analysis["null_space_dimension"]) == ("skew-symmetric", 2)
        assert analysis["spectral_radius"] == pytest.approx(radius, rel=1e-3)
        assert abs(analysis["max_real_eigenvalue"]) < 1e-8 * radius
        assert analysis["stable_step"]["forward-euler"] == 0
        assert analysis["stable_step"]["rk4"] == pytest.approx(np.sqrt(8) / radius, rel=2e-3)


@pytest.mark.parametrize("method, cells", [
    ("supg", "{6|33}"), ("interior-penalty", "{4|16}"), ("ldg", "{4|16}"), ("bassi-rebay", 4)])
def test_against_scipy_on_the_written_matrices(galerkit, method, cells):
    alone, shared = solve_twice(galerkit, {
        "Method/Name": method, "Mesh/Cells": cells, "Problem/Velocity": "3*y; 1",
        "Problem/Diffusion": 0.2, "Problem/Source": 1, "Boundary top/Type": "robin",
        "Analysis/Compute": "condition, symmetry, spectrum", "Output/Matrices": "true"})
    for index in range(len(alone.runs)):
        matrix = dense(shared, "matrix", index)
        eigenvalues = np.linalg.eigvals(-np.linalg.solve(dense(shared, "mass", index), matrix))
        expected = {"condition": np.linalg.cond(matrix), "symmetry": "none",
                    "spectral_radius": abs(eigenvalues).max(),
                    "max_real_eigenvalue": eigenvalues.real.max()}
        for result in (alone, shared):
            run = result.runs[index]
            assert {key: run["analysis"][key] for key in expected} == pytest.approx(expected, 1e-3)
            solution = np.linalg.solve(dense(result, "matrix", index), dense(result, "rhs", index))
            assert solution.max() == pytest.approx(run["range"]["u"][1])


@pytest.mark.parametrize("keys, frequency, damping", [
    ({}, lambda t: 3 * np.sin(t) / (2 + np.cos(t)), lambda t: 0 * t),
    ({"Method/Mass": "lumped"}, np.sin, lambda t: 0 * t),
    ({"Method/Name": "ldg", "Method/Degree": 0}, np.sin, lambda t: 1 - np.cos(t))])
def test_dispersion_relations(galerkit, keys, frequency, damping):
    for run in solve(galerkit, {
            **RING, "Mesh/Cells": 16, "Mesh/Upper corner": 16, "Problem/Diffusion": 0,
            "Problem/Velocity": 1, "Time/End time": 0.1, "Analysis/Compute": "dispersion", **keys}):
        curves = run["analysis"]["dispersion"]
        kh = np.array(curves["kh"])
        assert kh.max() == pytest.approx(np.pi)
        assert curves["frequency"] == pytest.approx(frequency(kh), abs=1e-9)
        assert curves["damping"] == pytest.approx(damping(kh), abs=1e-9)
        assert curves["exact_frequency"] == pytest.approx(kh)


def test_the_square_wave_of_baumann_and_oden(galerkit):
    results = solve_twice(galerkit, {
        "Dimension": 1, "Mesh/Cells": "{8|600}", "Method/Name": "interior-penalty",
        "Method/interior-penalty/Variant": "nonsymmetric", "Method/interior-penalty/Penalty": 0,
        "Analysis/Compute": "null-space"}, NUMERICS_FAILED)
    assert [run["analysis"]["null_space_dimension"]
            for result in results for run in result.runs] == [1] * 4
    for run in results[0].runs:
        mode = meshio.read(results[0].output / run["files"]["modes"]).point_data["mode0_u"].ravel()
        assert mode * mode[0] == pytest.approx(np.resize([1, 1, -1, -1], len(mode)), abs=1e-5)


def test_inf_sup_constants_of_taylor_hood(galerkit):
    # The constant belongs to the pair, so the viscosity does not change it.
    runs = solve(galerkit, {"Problem/Equation": "stokes", "Mesh/Lower corner": -1,
                            "Mesh/Cells": "{8|16}", "Problem/Viscosity": "{1|1e-3}",
                            "Analysis/Compute": "inf-sup, null-space, symmetry"})
    for run in runs:
        assert run["analysis"] == pytest.approx({
            "inf_sup_squared": {64: 0.213951, 256: 0.207377}[run["cells"]], "symmetry": "symmetric",
            "spurious_pressure_modes": 0, "null_space_dimension": 1}, rel=1e-4)


def test_inf_sup_against_scipy(galerkit):
    # The pressure mass matrix of constants on equal squares is a multiple of the identity.
    for result in solve_twice(galerkit, {
            "Problem/Equation": "stokes", "Method/Name": "stabilised-stokes",
            "Mesh/Cells": "{6|34}", "Analysis/Compute": "inf-sup", "Output/Matrices": "true"}):
        for index, run in enumerate(result.runs):
            matrix = scipy.io.mmread(result.output / f"matrix-{index:03}.mtx").tocsc()
            p = matrix.diagonal() < 0
            coupling = matrix[~p][:, p]
            schur = coupling.T @ scipy.sparse.linalg.splu(matrix[~p][:, ~p]).solve(
                coupling.toarray()) - matrix[p][:, p].toarray()
            assert run["analysis"]["inf_sup_squared"] == pytest.approx(
                np.linalg.eigvalsh(schur)[1] * run["cells"], rel=1e-5)


def test_spurious_pressure_modes(galerkit):
    results = solve_twice(galerkit, {
        "Problem/Equation": "stokes", "Method/Name": "stabilised-stokes", "Mesh/Cells": "{6|24}",
        "Method/stabilised-stokes/Beta": 0, "Analysis/Compute": "inf-sup",
        "Method/stabilised-stokes/Pressure": "{constant|linear}"}, NUMERICS_FAILED)
    for run in results[0].runs + results[1].runs:
        constant = run["parameters"]["Method/stabilised-stokes/Pressure"] == "constant"
        assert run["analysis"]["spurious_pressure_modes"] == (1 if constant else 7)
    modes = meshio.read(results[0].output / results[0].runs[0]["files"]["modes"])
    corners = modes.cells[0].data
    checkerboard = (-1)**np.floor(6 * modes.points[corners].mean(axis=1)).sum(axis=1)
    product = modes.point_data["mode0_p"].ravel()[corners[:, 0]] * checkerboard
    assert product * product[0] == pytest.approx(np.ones(36), abs=1e-5)


@pytest.mark.parametrize("keys, word", [
    ({"Analysis/Compute": "condition", "Mesh/Cells": 1000}, "limit"),
    ({"Analysis/Compute": "spectrum", "Dimension": 3, "Mesh/Cells": 64}, "limit"),
    ({"Analysis/Compute": "dispersion"}, "Periodic"),
    ({"Analysis/Compute": "inf-sup"}, "saddle point")])
def test_what_cannot_be_analysed_is_refused(galerkit, keys, word):
    assert word in galerkit.run(CASE, keys, status=BAD_INPUT).text
