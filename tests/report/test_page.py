"""What the page shows, and that it stands on its own."""

import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

import studies
from galerkit_report import report as report_module
from galerkit_report.latex import escape
from galerkit_report.study import load_studies
from reports import Page, report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    directory = studies.convergence(
        tmp_path_factory.mktemp("awkward") / "study", methods=[studies.AWKWARD], degrees=[1],
        title=studies.AWKWARD, warnings=[studies.AWKWARD])
    return directory, report(directory)


def test_user_text_stays_text_in_html(awkward):
    _, page = awkward
    assert page.attributes("script", "src") == []
    assert f"set Title = {studies.AWKWARD}" in page.text
    # The title, the heading, the warning, and the method of each of the three runs.
    assert page.text.splitlines().count(studies.AWKWARD) == 6


def test_user_text_stays_text_in_latex(awkward):
    table = (awkward[0] / "figures/convergence.tex").read_text()
    assert (r"\_\textless{}script\textgreater{}alert(1)\textless{}/script\textgreater{} "
            r"\$\textbackslash{}bad\{x\}\textasciicircum{}\$ \& 50\% \#1 "
            r"\textasciitilde{}\ensuremath{{}\kappa}, Degree = 1") in table
    assert table.count("$2.00$") == 4 and table.count("$1.00$") == 2
    assert escape("[a]\n--b") == "{[}a{]} -{}-b"


def test_page_is_self_contained_and_figures_are_saved(awkward):
    directory, page = awkward
    sources = [found["src"] for _, found in page.elements if "src" in found]
    assert len(sources) == 3 and all(s.startswith("data:image/png;base64,") for s in sources)
    assert not page.attributes("link", "href") and "url(" not in page.source
    starts = {"pdf": b"%PDF", "png": b"\x89PNG", "tex": b"% "}
    for link in page.attributes("a", "href"):
        if link.startswith("#"):
            assert link[1:] in page.attributes("section", "id")
        else:
            assert (directory / link).read_bytes().startswith(starts[link[-3:]])
    assert len(list(directory.glob("figures/*"))) == 7


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_page_loads_alone_in_chromium(awkward, tmp_path):
    copy = shutil.copy(awkward[0] / "report.html", tmp_path)
    result = subprocess.run(
        [CHROMIUM, "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
         "--enable-logging=stderr", f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom",
         "--window-size=1100,2000", f"--screenshot={tmp_path / 'page.png'}", f"file://{copy}"],
        capture_output=True, encoding="utf-8", timeout=120, check=True)
    page = Page(result.stdout)
    assert studies.AWKWARD in page.text and not page.attributes("script", "src")
    assert ":CONSOLE" not in result.stderr
    pixels = np.array(Image.open(tmp_path / "page.png").convert("RGB"), dtype=int)
    assert (np.abs(pixels - (0xd5, 0x5e, 0x00)).max(axis=2) < 25).sum() > 50  # The second curve.


def test_nothing_empty_is_shown(tmp_path):
    page = report(studies.write_summary(tmp_path, [studies.make_run()]))
    assert page.attributes("section", "id") == ["runs", "solvers", "timings", "parameters"]
    assert not page.attributes("img", "src") and not page.attributes("aside", "class")
    assert "<td></td>" not in page.source and not (tmp_path / "figures").exists()
    assert "deal.II 9.4.1" in page.text


def test_failures_and_warnings_come_first(tmp_path):
    runs = [studies.make_run(warnings=["Péclet is high."]) for _ in range(2)]
    runs.append(studies.make_run(status="unstable", message="The step is too large."))
    page = report(studies.write_summary(tmp_path, runs, complete=False))
    top = Page(page.source.partition("<section")[0]).text
    assert "unstable. The step is too large." in top
    assert "Runs 000, 001: Péclet is high." in top and "not complete" in top


def test_missing_and_broken_files_give_notes(tmp_path):
    study = studies.advection(tmp_path / "study")
    damaged = ["fields-000-5.vtu", "fields-001.pvd", "history-000.csv"]
    for name in damaged:
        (study / name).write_bytes((study / name).read_bytes()[:20])
    (study / "fields-000-2.vtu").unlink()
    page = report(study)
    assert all(page.text.count(f"{name} is not shown") == 1
               for name in [*damaged, "fields-000-2.vtu"])
    assert {"figures/solution.pdf", "figures/history.pdf"} <= set(page.attributes("a", "href"))


def test_zeros_and_nulls_are_not_drawn(tmp_path):
    runs = [studies.make_run(cells=4 * (index + 1), errors={"u": {"L2": 0.0, "H1": None}},
                             rates=None, rate_against="h", rate_from=index - 1 if index else None,
                             solver={"type": "cg", "residuals": [1, 0, None]},
                             analysis={"eigenvalues": [[None, None]], "dispersion": {"kh": []}})
            for index in range(2)]
    page = report(studies.write_summary(tmp_path, runs))
    assert not page.attributes("img", "src")
    assert "0.000e+00" in page.text and "None" not in page.text and "nan" not in page.text


@pytest.mark.parametrize("dimension", [1, 2])
def test_constant_and_overflowed_fields_are_drawn(tmp_path, dimension):
    def extremes(x, _):
        return {"u": np.where(x[0] < 0.5, 3e38 * np.cos(25 * x[0]), np.inf), "p": np.nan * x[0],
                "u_error": 0 * x[0], "stream_function": 0 * x[0] + 1}

    page = report(studies.single_field(tmp_path / "study", extremes, dimension, 8))
    assert len(page.attributes("img", "src")) == 1


def test_a_million_noisy_cells_give_small_files(tmp_path):
    def noise(x, _):
        return {"u": np.sin(1e4 * x[0] * x[1])}

    study = studies.single_field(tmp_path / "study", noise, 2, 1000)
    assert "sampled" in report(study).text
    assert all(path.stat().st_size < 2e6
               for path in [study / "report.html", *study.glob("figures/*")])


def test_a_long_sweep_gives_a_bounded_page(tmp_path):
    runs = [studies.make_run(parameters={"Constants": f"a = {index}"}, warnings=[f"w{index}"],
                             errors={"u": {"L2": 1 / (index + 1)}}) for index in range(5000)]
    page = report(studies.write_summary(tmp_path, runs))
    assert len(page.source) < 1e6 and "Left out: 4700 rows" in page.text
    assert "a = 4999" in (tmp_path / "figures/convergence.tex").read_text()


def test_pictures_shrink_to_fit_the_page_but_files_do_not(tmp_path, monkeypatch):
    monkeypatch.setattr(report_module, "MAX_EMBEDDED_BYTES", 15_000)
    study = studies.oscillating(tmp_path / "study")
    page = report_module.write_report(load_studies([study]), study)
    assert len(Page(page.read_text()).attributes("img", "src")[0]) < 20_100
    assert Image.open(study / "figures/solution-000.png").width > 1500
