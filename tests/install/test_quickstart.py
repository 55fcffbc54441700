"""What apps/quickstart asks of apt and CMake, which are replaced by scripts that keep a log."""

import os
import shutil
import subprocess

import pytest

from installation import CHECKOUT

LOGGED = 'echo "${0##*/} $*" >> "$LOG"'
TOOLS = {
    "dpkg-query": 'for name; do :; done; case " $MISSING " in *" $name "*) exit 1;; esac\n'
                  "printf installed",
    "id": 'echo "$USER_ID"',
    "sudo": LOGGED, "apt-get": LOGGED, "cmake": LOGGED, "ctest": LOGGED}


def write_script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


@pytest.fixture
def quickstart(tmp_path):
    root = tmp_path / "my checkout"
    (root / "apps").mkdir(parents=True)
    script = shutil.copy(CHECKOUT / "apps/quickstart", root / "apps")
    write_script(root / "build/bin/galerkit", LOGGED + "; exit 3")
    for name, body in TOOLS.items():
        write_script(tmp_path / "tools" / name, body)
    (tmp_path / "case.prm").touch()
    (tmp_path / "log").touch()

    def start(*arguments, **variables):
        environment = {"PATH": f"{tmp_path / 'tools'}:{os.environ['PATH']}", "USER_ID": "0",
                       "LOG": str(tmp_path / "log"), **variables}
        result = subprocess.run([script, *arguments], cwd=tmp_path, env=environment,
                                capture_output=True, text=True)
        return result, (tmp_path / "log").read_text()
    return start


def test_run_builds_no_tests_and_passes_on_options_and_status(quickstart):
    result, log = quickstart("run", "case.prm", "--set", "Mesh/Cells=4")
    assert result.returncode == 3
    assert log.endswith("galerkit run case.prm --set Mesh/Cells=4\n")
    assert "--target galerkit_program" in log
    assert "GALERKIT_TESTS" not in log and "apt-get" not in log


def test_installs_and_names_only_what_is_missing(quickstart):
    result, log = quickstart("build", MISSING="ccache chromium")
    assert "installing ccache\n" in result.stderr
    assert "--no-install-recommends ccache\n" in log and "sudo" not in log


def test_tests_get_their_packages_through_sudo(quickstart):
    _, log = quickstart("test", "-L", "unit", MISSING="chromium", USER_ID="1000")
    assert log.startswith("sudo apt-get update") and "--no-install-recommends chromium\n" in log
    assert "-DGALERKIT_TESTS=ON" in log and log.endswith("-L unit\n")


def test_ones_own_deal_ii_is_used_instead_of_debians(quickstart):
    _, log = quickstart("build", MISSING="libdeal.ii-dev", DEAL_II_DIR="/opt/deal")
    assert "-DDEAL_II_DIR:PATH=/opt/deal" in log and "apt-get" not in log


def test_debug_has_its_own_build(quickstart):
    _, log = quickstart("--debug", "build")
    assert "debug-preset.cmake" in log and "/build-debug --target" in log


@pytest.mark.parametrize("arguments", [(), ("solve",), ("run",), ("run", "absent.prm")])
def test_mistakes_are_refused_before_any_work(quickstart, arguments):
    result, log = quickstart(*arguments, MISSING="ccache")
    assert (result.returncode, log) == (2, "") and result.stderr
