"""Layouts of curves that could be misread without a word."""

import numpy as np
import pytest

from gaitdrift.errors import InputError
from gaitdrift.waveforms.curves import from_datasets
from lab_files import curve, read, save, strides, study_file
from running import datasets_of


@pytest.mark.parametrize("title", ["{}%", "time_{}"])
def test_a_rows_first_sample_is_not_an_axis(tmp_path, title):
    rows = [curve(21) + offset for offset in range(6)]  # so that the first column rises, as time would
    header = ["subject", *(title.format(5 * i) for i in range(21))]
    found, _ = read("waveforms", save(tmp_path / "a.csv", [header, *(["a", *row] for row in rows)]))
    np.testing.assert_allclose(found.curves, rows)


def test_trials_sorted_as_text_are_put_in_order(tmp_path):
    order = [1, 10, 11, 2, 3]
    columns = {"percent": np.arange(21) * 5} | {f"trial{number}": curve(21, number) for number in order}
    rows = [["trial", *(f"t{i}" for i in range(21))], *([f"T{number}", *curve(21, number)] for number in order)]
    for content in (columns, rows):
        found, notes = read("waveforms", save(tmp_path / f"{len(content)}{type(content).__name__}.csv", content))
        np.testing.assert_allclose(found.curves, [curve(21, number) for number in sorted(order)])
        assert "order" in notes


def test_a_dropped_row_is_a_gap_and_shifts_nothing(tmp_path):
    kept = np.delete(np.arange(101), [20, 21, 22])
    found, notes = read("waveforms", save(tmp_path / "a.csv", {"percent": kept, "knee": curve(101)[kept]}))
    np.testing.assert_allclose(found.curves[0, kept], curve(101)[kept])
    assert "missing" in notes


def test_a_curve_that_lacks_its_end_is_named(tmp_path):
    rows = [[f"t{i}" for i in range(21)], *[curve(21)] * 5, curve(21)[:17]]
    assert "1 curve shorter" in read("waveforms", save(tmp_path / "a.csv", rows))[1]


def test_degrees_and_radians_do_not_mix(tmp_path):
    files = [
        save(tmp_path / f"{unit}.csv", {"percent": range(21), f"knee ({unit})": curve(21)}) for unit in ("deg", "rad")
    ]
    with pytest.raises(InputError, match="different units"):
        from_datasets(read("waveforms", file)[0].assign_attrs(subject="a", condition=file.stem) for file in files)


def test_a_misspelt_speed_does_not_reorder_the_conditions(tmp_path):
    for condition in ("slow", "fast"):
        save(tmp_path / f"a_{condition}.csv", {"ST": strides()[0]})
    study = study_file(tmp_path, kind="strides", files="{subject}_{condition}.csv", speed_m_s={"slow": 1, "fats": 2})
    with pytest.raises(InputError, match='no condition "fats"'):
        datasets_of("analyze", tmp_path, study=study).chosen()
