"""Follows the installed tutorial: writes its `file=` blocks and runs its `sh` blocks, in order."""

import os
import re

from installation import run, runs_in


def test_tutorial_works_as_written(prefix, tmp_path):
    page = (prefix / "share/doc/galerkit/doc/writing-a-plugin.md").read_text(encoding="utf-8")
    path = f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}"
    terminal = ""
    for kind, block in re.findall(r"^```([^\n]+)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        if "file=" in kind:
            (tmp_path / kind.split("file=")[1]).write_text(block, encoding="utf-8")
        elif kind == "sh":
            terminal += run("bash", "-e", "-o", "pipefail", "-c", block, cwd=tmp_path, PATH=path)

    for method in ("nitsche", "projection", "displacement"):
        assert f"{method} passes." in terminal
    finest = runs_in(tmp_path / "example-output")[-3:]
    assert [round(solved["rates"]["u"]["L2"]) for solved in finest] == [2, 3, 4]
    for figure in ("convergence-u-h.pdf", "convergence.tex"):
        assert (tmp_path / "example-output/figures" / figure).stat().st_size > 0
