"""Problems on Gmsh meshes of every cell type."""

import itertools
import subprocess

import meshio
import numpy as np
import pytest
from program import BAD_INPUT, ROOT
from solving import (CASE, DG_METHODS, SMOOTH, any_of, assert_exact, assert_optimal, polynomial,
                     solve)

MESHES = ROOT / "tests/meshes"
METHODS = any_of(["continuous", "continuous-interior-penalty", *DG_METHODS])
HEXAHEDRON = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0],
                       [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])


def from_files(dimension, *paths):
    return {"Dimension": dimension, "Mesh/Shape": "file",
            "Mesh/File": any_of(paths) if len(paths) > 1 else paths[0]}


def meshed(galerkit, dimension, script):
    path = galerkit.write('SetFactory("OpenCASCADE");\n' + script + "\n", "shape.geo")
    subprocess.run(["gmsh", f"-{dimension}", path], check=True, capture_output=True)
    return from_files(dimension, path.with_suffix(".msh"))


def shuffled_cube(galerkit, n):
    """n^3 cubes, each numbered by another of the 48 symmetries, mirror images included."""
    random = np.random.default_rng(7)
    symmetries = list(itertools.product(itertools.permutations(range(3)),
                                        itertools.product([0, 1], repeat=3)))
    points = np.array(list(np.ndindex(n + 1, n + 1, n + 1)))
    cells = [(origin + (HEXAHEDRON[:, axes] ^ flips)) @ [(n + 1)**2, n + 1, 1]
             for origin, (axes, flips) in zip(np.ndindex(n, n, n),
                                              (symmetries[i] for i in random.permutation(48)))]
    path = galerkit.directory / "shuffled.msh"
    tags = [np.ones(len(cells), int)]
    meshio.write(path, meshio.Mesh(points / n, [("hexahedron", np.array(cells))], cell_data={
        "gmsh:physical": tags, "gmsh:geometrical": tags}), "gmsh22")
    return from_files(3, path)


@pytest.mark.parametrize("cells, dimension, named", [
    ("lines", 1, "start"), ("triangles", 2, "hot wall"), ("quadrilaterals", 2, "30"),
    ("tetrahedra", 3, "lid"), ("hexahedra", 3, "floor")])
def test_each_cell_type_reproduces_polynomials(galerkit, cells, dimension, named):
    assert_exact(solve(galerkit, {
        **from_files(dimension, MESHES / f"{cells}-41-binary.msh"),
        "Method/Name": METHODS, "Method/Degree": 2, f"Boundary {named}/Type": "robin",
        "Problem/Velocity": "; ".join("123"[:dimension]),
        "Problem/Exact solution": polynomial(dimension, 2)}))


def test_materials_and_names_survive_refinement(galerkit):
    assert_exact(solve(galerkit, {
        **from_files(2, MESHES / "triangles-41.msh", MESHES / "quadrilaterals-41.msh"),
        "Mesh/Refinements": 1, "Method/Name": METHODS, "Problem/Source": 0,
        "Problem/Diffusion": "if(material == 7, 10, 1)", "Boundary hot wall/Type": "neumann",
        "Boundary hot wall/Value": 1, "Boundary 30, untagged/Type": "neumann",
        "Boundary 30, untagged/Value": 0, "Problem/Exact solution": "if(x < 1, x, 0.9 + x/10)"}))


def test_materials_reach_the_multigrid_levels(galerkit):
    runs = solve(galerkit, {
        **from_files(2, MESHES / "triangles-41.msh", MESHES / "quadrilaterals-41.msh"),
        "Mesh/Refinements": 4, "Method/Name": "{continuous|interior-penalty}", "Method/Degree": 2,
        "Problem/Source": 0, "Problem/Diffusion": "if(material == 7, 1e4, 1)",
        "Problem/Exact solution": "if(x < 1, x - 1, (x - 1)/1e4)"})
    assert_exact(runs)
    assert all(run["solver"]["preconditioner"] == "multigrid" and run["solver"]["iterations"] < 40
               for run in runs), [run["solver"]["iterations"] for run in runs]


def test_hexahedra_in_every_orientation(galerkit):
    assert_exact(solve(galerkit, {
        **shuffled_cube(galerkit, 3), "Method/Name": "{continuous|interior-penalty|ldg}",
        "Method/Degree": 3, "Problem/Velocity": "1; 2; 3",
        "Problem/Exact solution": polynomial(3, 3)}))


def test_hexahedra_cut_from_tetrahedra(galerkit):
    # Their faces meet in every orientation, and no numbering of the cells can undo that.
    mesh = meshed(galerkit, 3, "Box(1) = {0, 0, 0, 1, 1, 1}; Transfinite Curve{:} = 2;"
                               "Transfinite Surface{:}; Transfinite Volume{1};"
                               "Mesh.SubdivisionAlgorithm = 2;")
    keys = {**mesh, "Problem/Velocity": "1; 2; 3", "Method/Quadrature points": 5}
    assert_exact(solve(galerkit, {
        **keys, "Method/Name": "{continuous|continuous-interior-penalty|interior-penalty}",
        "Method/Degree": 3, "Solver/Operator": "{assembled|matrix-free}",
        "Problem/Exact solution": polynomial(3, 3)}))
    assert_exact(solve(galerkit, {**keys, "Method/Name": "{ldg|bassi-rebay}", "Method/Degree": 2,
                                  "Problem/Exact solution": polynomial(3, 2)}))
    assert_exact(solve(galerkit, {
        **keys, "Method/Name": "{continuous|interior-penalty}", "Method/Degree": 3,
        "Study/Adaptive cycles": 2, "Solver/Tolerance": 1e-13,
        "Problem/Exact solution": polynomial(3, 3) + " + 1e-7*exp(-9*(x + 2*y + 1.5*z))"}))


@pytest.mark.parametrize("option", ["", "Mesh.SubdivisionAlgorithm = 1;"])
def test_orders_under_refinement_of_an_unstructured_mesh(galerkit, option):
    mesh = meshed(galerkit, 2, "Disk(1) = {0, 0, 0, 0.5}; Mesh.MeshSizeMin = 0.4;" + option)
    assert_optimal(solve(galerkit, {
        **mesh, "Mesh/Refinements": "{1|2}", "Method/Name": METHODS, "Method/Degree": 2,
        "Problem/Exact solution": SMOOTH[2]}))


def test_refined_tetrahedra_and_lines(galerkit):
    for dimension, name in ((1, "lines"), (3, "tetrahedra")):
        assert_exact(solve(galerkit, {
            **from_files(dimension, MESHES / f"{name}-41.msh"), "Mesh/Refinements": 1,
            "Method/Name": "{continuous|interior-penalty}", "Method/Degree": 2,
            "Problem/Exact solution": polynomial(dimension, 2)}))


@pytest.mark.parametrize("name, dimension, word", [
    ("second-order", 2, "second-order"), ("mixed", 2, "mixes"), ("prisms", 3, "prisms")])
def test_unsupported_cells_are_refused_by_name(galerkit, name, dimension, word):
    keys = from_files(dimension, MESHES / f"{name}.msh")
    assert galerkit.run(CASE, keys, status=BAD_INPUT, ranks=3).text.count(f" {word} ") == 1
