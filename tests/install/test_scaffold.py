"""The project that `new-plugin` writes, here from the build tree."""

import resource
import subprocess

import pytest

from installation import BUILD, assert_builds_a_plugin, run


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return assert_builds_a_plugin(BUILD, tmp_path_factory.mktemp("scaffold"))


def test_passes_its_own_test(project):
    assert "my-method passes" in run("ctest", "--verbose", cwd=project / "build")


def test_does_not_look_for_deal_ii(project):
    assert "deal.II_DIR" not in (project / "build/CMakeCache.txt").read_text()


def test_rebuilds_within_five_seconds(project):
    (project / "my-method.cc").touch()
    # Processor time, since other tests share the machine.
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert "my-method.cc" in run("cmake", "--build", project / "build")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime < 5


@pytest.mark.parametrize("name, reason", [
    ("my-method", "exists already"), ("supg", "already in use"), ("test", "CMake reserves"),
    ("../outside", "starts with a letter")])
def test_refuses_unusable_names(project, name, reason):
    before = sorted(project.parent.iterdir())
    result = subprocess.run([BUILD / "bin/galerkit", "new-plugin", name], cwd=project.parent,
                            capture_output=True, text=True)
    assert result.returncode == 2 and reason in result.stderr
    assert sorted(project.parent.iterdir()) == before
