"""`init` on each layout that docs/formats.md calls readable, and on other labs' files."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
import test_formats
import test_series_and_curves
import test_stride_rows
import test_wearables
from scipy.io import savemat

from gaitdrift.cli import main
from gaitdrift.options.loading import load_study
from gaitdrift.sources.own_files import load_recordings
from lab_files import save, strides, text_of, trunk, walking

ST, SL = strides()
TIME, UP = trunk()[:2]
bare = test_wearables.bare


def proposed(folder, *flags):
    """Each dataset's settings and recordings, from `init` alone."""
    assert main(["init", str(folder), *flags]) == 0
    study = load_study("analyze", folder / "study.yaml")
    return [(each, list(load_recordings(each, folder, name)[0].values())) for name, each in study.datasets.items()]


def only_recording(folder, kind, *flags):
    [(settings, [recording])] = proposed(folder, *flags)
    assert settings.kind == kind
    return recording


@pytest.fixture
def answers(monkeypatch):
    """Stands in for a user at a terminal: the answers by option, each of which must be asked for."""
    given = {}
    monkeypatch.setattr("gaitdrift.commands.init.at_terminal", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: given.pop(prompt.split()[0], ""))
    yield given
    assert not given


@pytest.fixture
def case(cases, tmp_path):
    ignored = shutil.ignore_patterns("study.yaml")
    return lambda name: shutil.copytree(cases / name, tmp_path / name, ignore=ignored)


@pytest.mark.parametrize("form", test_formats.WRITERS)
def test_each_format_of_force(tmp_path, form):
    test_formats.WRITERS[form](tmp_path / "a.dat")
    np.testing.assert_allclose(only_recording(tmp_path, "force").force, [test_formats.FORCES], atol=1e-3)


@pytest.mark.parametrize("layout", test_series_and_curves.LAYOUTS)
def test_each_layout_of_curves(tmp_path, layout):
    save(tmp_path / "a.csv", test_series_and_curves.LAYOUTS[layout])
    np.testing.assert_array_equal(only_recording(tmp_path, "waveforms").curves, test_series_and_curves.PADDED)


@pytest.mark.parametrize("matrix", [test_series_and_curves.PADDED, np.array(test_series_and_curves.CURVES, object)])
def test_curves_from_matlab(tmp_path, matrix):
    savemat(tmp_path / "a.mat", {"knee": matrix})
    np.testing.assert_array_equal(only_recording(tmp_path, "waveforms").curves, test_series_and_curves.PADDED)


@pytest.mark.parametrize("layout", [name for name, (_, needs) in test_stride_rows.LAYOUTS.items() if not needs])
def test_each_layout_of_contacts_and_steps(tmp_path, layout):
    save(tmp_path / "a.csv", test_stride_rows.LAYOUTS[layout][0])
    flags = ["--kind", "strides"] * (layout == "events of two types")  # which are otherwise taken for `kind: events`
    np.testing.assert_allclose(only_recording(tmp_path, "strides", *flags).ST, test_stride_rows.LEFT_S)


def test_the_proposed_side_can_be_changed(tmp_path):
    save(tmp_path / "a.csv", test_stride_rows.LAYOUTS["a column a foot"][0])
    [(settings, _)] = proposed(tmp_path)
    [recording] = load_recordings(settings.replaced(stride_side="right"), tmp_path, "strides")[0].values()
    np.testing.assert_allclose(recording.ST, test_stride_rows.RIGHT_S)


@pytest.mark.parametrize("columns", [[ST], [ST.cumsum(), ST], [ST.cumsum(), ST, *[SL] * 11]], ids=["1", "2", "13"])
def test_each_layout_of_physionet(tmp_path, columns):
    save(tmp_path / "a.txt", text_of(np.transpose(columns), "\t"))
    np.testing.assert_allclose(only_recording(tmp_path, "strides").ST, ST)


@pytest.mark.parametrize("export", [*test_wearables.EXPORTS, "axivity", "actigraph"])
def test_each_export_of_a_wearable(tmp_path, export):
    if export in test_wearables.EXPORTS:
        save(tmp_path / "a.csv", test_wearables.EXPORTS[export])
    else:
        getattr(test_wearables, export)(tmp_path / "a.bin")
    np.testing.assert_allclose(only_recording(tmp_path, "accelerometer").acceleration, test_wearables.AXES, atol=0.002)


def test_a_binary_file_of_geneactiv(tmp_path):
    test_wearables.geneactiv_bin(tmp_path / "a.bin")
    found_g = only_recording(tmp_path, "accelerometer").acceleration
    np.testing.assert_allclose(found_g, np.array(test_wearables.AXES)[:, :1800], atol=0.002)


def test_a_real_catapult_export(mirror, tmp_path):
    shutil.copytree(mirror / "vendor", tmp_path, dirs_exist_ok=True)
    assert only_recording(tmp_path, "accelerometer").sampling_rate_hz == 100


@pytest.mark.parametrize(
    ("content", "cure"),
    [
        (bare(test_stride_rows.CONTACTS_S), {"rows_are": "steps"}),
        (bare(*trunk()[1:]), {"sampling_rate_hz": "100"}),
        ({"Fz": walking()[2]}, {"sampling_rate_hz": "200"}),
        ({"Time": walking()[0], "Fz": walking()[2] / 1000}, {"units.force": "kN"}),
        ({"ST": ST, "stride_time": 2 * ST}, {"columns.ST": "ST"}),
        ({"time": TIME, "hip_ax": UP, "ankle_ax": UP}, {"columns.vertical": "hip_ax"}),
        ({"time": TIME, "ax": UP, "speed": 14 + 0 * UP}, {"units.speed": "km/h"}),
        ({"time": TIME, "ax": np.rint(341 * UP)}, {"scale": "341"}),
        ({"time": 10 * TIME, "ax": UP}, {"units.time": "ms"}),
        (bare(np.rint(1000 * TIME), *trunk()[1:]), {"columns.time": "1"}),
        (bare(np.rint(100 * ST.cumsum())), {"sampling_rate_hz": "100"}),
        ({"HS": np.rint(300 * ST.cumsum())}, {"units.time": "ms"}),
        ({"ST": ST / 3}, {"rows_are": "steps"}),
        (test_series_and_curves.PADDED.T, {"curves_in": "columns"}),
    ],
)
def test_it_asks_for_the_cure_and_the_answer_works(tmp_path, answers, content, cure):
    save(tmp_path / "a.csv", content)
    answers |= cure
    assert len(proposed(tmp_path)[0][1]) == 1
    assert "TO DO" not in (tmp_path / "study.yaml").read_text()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_at_a_real_terminal_a_bad_answer_is_asked_again(tmp_path):
    save(tmp_path / "a.csv", {"Fz": walking()[2]})
    ours, theirs = os.openpty()
    os.write(ours, b"fast\n200\n")
    command = [sys.executable, "-m", "gaitdrift", "init", tmp_path]
    subprocess.run(command, stdin=theirs, stdout=theirs, stderr=theirs, check=True, timeout=120)
    assert os.read(ours, 10_000).count(b"sampling_rate_hz (or Enter") == 2
    os.close(ours), os.close(theirs)
    assert load_study("analyze", tmp_path / "study.yaml").datasets["force"].sampling_rate_hz == 200


def test_a_kind_in_doubt_is_said_and_kind_settles_it(tmp_path, capsys):
    time, _, vertical_n, _ = walking(2)
    save(tmp_path / "a.csv", bare(time, vertical_n))
    assert main(["init", str(tmp_path), "--out", str(tmp_path / "first.yaml")]) == 0
    assert "in doubt: only the values suggest waveforms" in capsys.readouterr().out
    np.testing.assert_allclose(only_recording(tmp_path, "force", "--kind", "force").force[0, 0], vertical_n)
    assert "in doubt" not in capsys.readouterr().out


def test_files_that_one_pattern_matches_are_all_used_and_none_excluded(tmp_path):
    for subject in ("s01", "s02"):
        save(tmp_path / f"{subject}_slow.csv", {"ST": ST})
        save(tmp_path / f"{subject}_fast.csv", {"ST": ST})
        save(tmp_path / f"{subject}_vest.csv", dict(zip(["time", "ax", "ay", "az"], trunk(), strict=True)))
    for _ in range(2):  # the second time, it finds the sheet that it wrote
        found = {each.kind: (each.exclude, len(recordings)) for each, recordings in proposed(tmp_path)}
        assert found == {"strides": ([], 4), "accelerometer": ([], 2)}
        (tmp_path / "study.yaml").unlink()
    assert len(list(tmp_path.glob("*_files*.csv"))) == 1


def test_real_stride_files_are_one_dataset(case):
    [(settings, recordings)] = proposed(case("init-splits-stride-folder"))
    assert (settings.kind, len(recordings)) == ("strides", 4)
    assert set(settings.exclude) <= {"README.txt"}
    assert [each.subject for each in recordings] == ["1-40", "2-45", "3-47", "5-49"]  # the ages are no conditions


def test_a_long_table(case):
    [(_, recordings)] = proposed(case("init-refuses-long-table"))
    assert [each.curves.shape for each in recordings] == [(1, 101)] * 16


@pytest.mark.parametrize(("name", "count"), [("heel-strike-times-as-ms", 599), ("step-rows-taken-for-strides", 52)])
def test_real_contacts_and_steps(case, name, count):
    assert only_recording(case(name), "strides").ST.size == pytest.approx(count, abs=1)


@pytest.mark.parametrize(
    ("name", "rate_hz", "samples", "vertical", "cure"),
    [
        ("geneactiv-csv-nul-header", 50, 1350, 3, {}),
        ("walking-taken-for-noise-stroke", 100, 6000, "Acc_X", {"sampling_rate_hz": "100"}),
        ("shimmer-time", 102.4, 4096, "Shimmer_0001_Accel_LN_X_CAL", {}),
        ("xsens-dot-time", 60, 2400, "Acc_X", {}),
        ("headerless-acceleration-called-force", 98.4, 3000, None, {}),
        ("trailing-semicolon-raw-counts", 100, 2000, 2, {"sampling_rate_hz": "100", "scale": "256"}),
    ],
)
def test_real_wearables(case, answers, name, rate_hz, samples, vertical, cure):
    answers |= cure
    [(settings, [recording])] = proposed(case(name))
    assert recording.sampling_rate_hz == pytest.approx(rate_hz, abs=0.05)
    assert recording.acceleration.shape[1] == pytest.approx(samples, abs=1)
    assert settings.columns["vertical"] in ([vertical] if vertical else [2, 3, 4])
