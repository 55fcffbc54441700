"""Field files are read and sampled to the values that they hold."""

import numpy as np
import pytest

from galerkit_report.arrays import MAX_CURVE_POINTS, thin_curve
from galerkit_report.errors import DataFileError
from galerkit_report.fields import reader
from galerkit_report.fields.sampling import raster
from vtu_files import write_pvtu, write_vtu


def pixel_centres(sampled):
    return np.meshgrid(sampled.grid.centres(0), sampled.grid.centres(1))


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("degree, simplices", [
    (1, False), (2, False), (3, False), (8, False), (1, True), (2, True)])
def test_polynomials_are_reproduced(tmp_path, dimension, degree, simplices):
    def polynomial(x):
        return (sum((axis + 1) * part for axis, part in enumerate(x)) / 6) ** degree

    write_vtu(tmp_path / "u.vtu", lambda x, _: {"u": polynomial(x), "w": [3 * x[0], 4 * x[0]]},
              dimension, 3, degree, simplices)
    solution = reader.read_solution(tmp_path / "u.vtu")
    for normal in range(3) if dimension == 3 else [2]:
        sampled = raster(solution, ["u", "w"], 50, normal)
        x = pixel_centres(sampled)
        x.insert(normal, 0.5 if dimension == 3 else 0)
        assert np.abs(sampled.images["u"] - polynomial(x)).max() < 1e-3 * degree
        assert np.abs(sampled.images["w"] - 5 * x[0]).max() < 1e-3


def test_jumps_and_holes_stay_sharp(tmp_path):
    write_vtu(tmp_path / "u.vtu", lambda _, centre: {"u": 1.0 * (centre[0] > 0.5)}, 2, 4,
              keep=lambda centre: centre.min(axis=0) < 0.5)
    sampled = raster(reader.read_solution(tmp_path / "u.vtu"), ["u"], 40)
    x, y = pixel_centres(sampled)
    expected = np.where((x > 0.5) & (y > 0.5), np.nan, x > 0.5)
    np.testing.assert_allclose(sampled.images["u"], expected, atol=1e-9)


def test_pieces_are_joined_and_cells_smaller_than_pixels_leave_no_gaps(tmp_path):
    write_pvtu(tmp_path / "u.pvtu", lambda x, _: {"u": x[0] + 2 * x[1]}, 2, 100)
    sampled = raster(reader.read_solution(tmp_path / "u.pvtu"), ["u"], 25)
    x, y = pixel_centres(sampled)
    np.testing.assert_allclose(sampled.images["u"], x + 2 * y, atol=1e-5)


def test_oversized_files_are_read_in_part_or_refused(tmp_path, monkeypatch):
    write_pvtu(tmp_path / "u.pvtu", lambda x, _: {"u": x[0]}, 2, 20)
    monkeypatch.setattr(reader, "MAX_BYTES", (tmp_path / "u.0.vtu").stat().st_size - 1)
    solution = reader.read_solution(tmp_path / "u.pvtu")
    assert len(solution.cells) == 200 and "1 of the 3 pieces" in solution.remark
    with pytest.raises(DataFileError, match="ParaView"):
        reader.read_solution(tmp_path / "u.0.vtu")


def test_thinned_curves_keep_their_peaks():
    y = np.zeros(1_000_003)
    y[[123_457, 999_999]] = 5, -7
    _, thinned = thin_curve(np.arange(len(y)), y)
    assert len(thinned) <= MAX_CURVE_POINTS + 2 and (thinned.min(), thinned.max()) == (-7, 5)
