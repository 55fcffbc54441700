"""Uses an installed galerkit as a new user would."""

import json
import os
import subprocess
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GALERKIT", CHECKOUT / "build/bin/galerkit")).resolve().parents[1]


def run(*command, cwd=None, **variables):
    """The output of a command that must succeed, with no setting that leads to a galerkit."""
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith("GALERKIT") and name != "PYTHONPATH"}
    result = subprocess.run([str(word) for word in command], cwd=cwd, text=True,
                            env={**environment, **variables},
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert result.returncode == 0, result.stdout
    return result.stdout


def cached(name):
    """A CMake variable of the build under test."""
    lines = (BUILD / "CMakeCache.txt").read_text().splitlines()
    return next(line.split("=", 1)[1] for line in lines if line.startswith(name + ":"))


def install_and_move(build, folder):
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved prefix")


def runs_in(directory):
    return json.loads((directory / "summary.json").read_text())["runs"]


def assert_solves_and_reports(prefix, work):
    run(prefix / "bin/galerkit", "run", prefix / "share/galerkit/examples/first-run.prm", cwd=work)
    [solved] = runs_in(work / "first-run-output")
    assert solved["status"] == "ok"
    assert "<img" in (work / "first-run-output/report.html").read_text(encoding="utf-8")


def build_new_plugin(prefix, work, name="my-method"):
    run(prefix / "bin/galerkit", "new-plugin", name, cwd=work)
    run("cmake", "-S", name, "-B", f"{name}/build", cwd=work)
    run("cmake", "--build", f"{name}/build", cwd=work)
    return work / name


def assert_builds_a_plugin(prefix, work):
    project = build_new_plugin(prefix, work)
    assert f"={prefix}/lib/cmake/galerkit\n" in (project / "build/CMakeCache.txt").read_text()
    run(prefix / "bin/galerkit", "run", project / "example.prm", "--set", "Method/Degree=2",
        "--set", "Output/Report=false", cwd=work)
    assert abs(runs_in(work / "example-output")[-1]["rates"]["u"]["L2"] - 3) < 0.1
    return project
