"""Other labs' force files, through `init` and `check` alone."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gaitdrift.cli import main
from gaitdrift.force.filtering import filtered
from gaitdrift.force.segments import segment
from gaitdrift.io.readers.force import braking_signs
from gaitdrift.io.tables import read_table
from gaitdrift.sources import own_files
from gaitdrift.studies.demo.running import running_force
from gaitdrift.studies.demo.walking import walking_trial
from running import datasets_of, run_jobs


def analysed(folder):
    """Each recording as read, with its stances and all notes."""
    if not (folder / "study.yaml").exists():
        assert main(["init", str(folder)]) == 0
    dataset, found = datasets_of("analyze", folder / "out", study=folder / "study.yaml")["force"], []
    settings = dataset.settings
    for reading in dataset.recordings.values():
        raw, notes = own_files.read(dataset, reading)
        stances, more = segment(filtered(raw, settings, ""), settings, raw)
        found.append((raw, stances, " ".join(notes + more)))
    return found


@pytest.fixture
def case(cases, tmp_path):
    return lambda name: shutil.copytree(cases / name, tmp_path / name)


def save(path, **columns):
    pd.DataFrame({"time": np.arange(len(next(iter(columns.values())))) / 300} | columns).to_csv(path, index=False)


@pytest.mark.parametrize(
    ("name", "rate_hz", "accepted", "contact_s", "peak_n"),
    [
        ("offset-stance-is-stride", 200, {"1": 21, "2": 21}, 0.705, 800),
        ("offset-flips-vertical", 200, {"1": 21, "2": 21}, 0.705, 800),
        ("drift-loses-steps", 300, {"1": 77}, None, None),
        ("c3d-zero-ignored", 200, {"1": 1, "2": 1}, 2.24, 805),
        ("c3d-mips", 200, {"1": 1, "2": 1}, 2.24, 805),
        ("bioware-sensors-as-plates", 300, {"1": 14}, None, 1330),
        ("c3d-type6", 200, {"1": 8}, 0.705, 800),
        ("qualisys-file-per-belt", 200, {"left": 0, "right": 14}, None, 1910),
        ("qualisys-mat", 200, {"left": 13, "right": 13}, 0.705, 800),
        ("running-on-seam", 300, {"1+2": 29}, None, 1910),
        ("single-belt-walking", 200, {"1": 42}, 0.55, None),
        ("crossover-majority", 200, {"1": 8, "2": 0}, None, None),
        ("c3d-analog-rate-0", 100, {"1": 1}, None, 732),
        ("c3d-point-rate-0", 100, {"1": 21}, 0.705, 800),
        ("cortex-forces-ending", 450, {"3": 0, "5": 1, "6": 1}, None, None),
        ("gaitpdb-layout", 100, {"left": 21, "right": 21}, 0.705, 800),
        ("loadsol-with-imu", 200, {"left": 0, "right": 0}, None, None),  # somebody stands
        ("noraxon-lt-rt", 200, {"left": 21, "right": 21}, 0.705, 800),
    ],
)
def test_a_case_gives_its_right_value(case, name, rate_hz, accepted, contact_s, peak_n):
    ((raw, stances, _),) = analysed(case(name))
    assert raw.sampling_rate_hz == rate_hz
    assert dict(zip(stances.plate.values, stances.accepted.sum("cycle").values, strict=True)) == accepted
    assert 1 not in braking_signs(raw)
    last = stances.isel(plate=-1, cycle=stances.accepted.values[-1])
    if contact_s:
        assert float((last.time[:, -1] - last.time[:, 0]).mean()) == pytest.approx(contact_s, rel=0.04)
    if peak_n:
        assert float((last.force.sel(component="vertical").max("node") - last["floor"]).mean()) == pytest.approx(
            peak_n, rel=0.03
        )


def test_the_clean_steps_are_kept_though_most_cross_over(case):
    ((_, stances, _),) = analysed(case("crossover-majority"))
    starts_s = stances.time.values[0, stances.accepted.values[0], 0]
    np.testing.assert_allclose(starts_s, [1.89, 5.18, 7.40, 10.71, 12.93, 16.26, 18.45, 21.78], atol=0.02)


def test_check_says_what_it_found_and_ready_only_if_so(case, capsys):
    said = {}
    for name, status in (("offset-flips-vertical", 0), ("c3d-zero-ignored", 0), ("empty-plates-ready", 1)):
        main(["init", str(folder := case(name))])
        assert main(["check", str(folder / "study.yaml")]) == status
        said[name] = capsys.readouterr().out
    assert [name for name, text in said.items() if "Ready" in text] == ["offset-flips-vertical"]
    line = re.search(
        r"plate 1: 21 contacts of (\S+) s \(21 accepted, 21 a\); floor -450 N", said["offset-flips-vertical"]
    )
    assert float(line[1]) == pytest.approx(0.68, abs=0.02)  # as it was simulated
    assert "without any contact" in said["empty-plates-ready"]
    assert main(["init", str(case("cortex-anc"))]) == 2
    assert "raw counts" in capsys.readouterr().err


@pytest.mark.parametrize(("signs", "turned"), [((1, -1), [1]), ((-1, 1, -1), [1]), ((-1, -1), [])])
def test_the_odd_recording_is_turned_to_brake_like_the_others(tmp_path, signs, turned):
    for number, sign in enumerate(signs):
        shear_n, load_n, side_n = walking_trial(0, 1, 4 + number, 10).force_n[0]
        save(tmp_path / f"s1_c{number}.csv", Fx=sign * shear_n, Fy=sign * side_n, Fz=load_n)
    found = analysed(tmp_path)
    assert [number for number, (_, _, notes) in enumerate(found) if "had their sign changed" in notes] == turned
    assert len({(*braking_signs(raw), np.sign(float(raw.force[0, 2].mean()))) for raw, _, _ in found}) == 1


def handed_over(load_n, contact_s):
    """The share of each contact that a treadmill's front plate takes, before the foot passes to the rear one."""
    loaded = load_n > 60
    since = np.arange(load_n.size) - np.maximum.accumulate(np.where(loaded, 0, np.arange(load_n.size)))
    return np.clip((0.6 - since / 300 / contact_s) / 0.2, 0, 1)


def test_front_and_rear_plates_and_corner_sensors_are_summed(tmp_path):
    run_n, feet_n = running_force(np.random.default_rng(0), duration_s=10)[1], walking_trial(0, 3, 5, 15).force_n[:, 1]
    front_n, share = sum(each * handed_over(each, 0.68) for each in feet_n), 0.2 + 0.6 * handed_over(feet_n[0], 0.68)
    layouts = {
        "run": (run_n, [run_n * handed_over(run_n, 0.24)]),
        "walk": (feet_n.sum(axis=0), [front_n]),
        "corners": (feet_n[0], [feet_n[0] * each for each in (0.3 * share, 0.7 * share, 0.4 * (1 - share))]),
    }
    for name, (total_n, parts_n) in layouts.items():
        (tmp_path / name).mkdir()
        save(
            tmp_path / name / "s1.csv",
            **{f"Fz{n}": each for n, each in enumerate([*parts_n, total_n - sum(parts_n)], 1)},
        )
        ((raw, stances, _),) = analysed(tmp_path / name)
        np.testing.assert_allclose(raw.force.values[:, 0], [total_n], atol=1e-6)
        assert stances.accepted.sum() > 10, name


@pytest.mark.slow
def test_overground_trials_are_pooled_in_order_and_unnamed_feet_are_matched(tmp_path):
    force_n = walking_trial(0, 3, 5).force_n[0]
    strikes = np.flatnonzero(np.diff((force_n[1] > 200).astype(int)) > 0)
    (tmp_path / "walkway").mkdir()
    for number in range(14):
        step_n = np.pad(force_n[:, strikes[number] - 45 : strikes[number] + 235], [(0, 0), (300, 300)])
        way, trial = (-1) ** number, number % 7 + 1  # there and back; each trial is 2 % heavier
        save(
            tmp_path / f"walkway/s1_c{number // 7}_{trial}.csv",
            Fx=way * step_n[0],
            Fy=way * step_n[2],
            Fz=step_n[1] * (1 + 0.02 * trial),
        )
    for condition in range(2):  # one foot is 8 % heavier, and the other one starts the second recording
        run_n = running_force(np.random.default_rng(1), duration_s=12)[1] + np.random.default_rng(condition).normal(
            0, 4, 3600
        )
        steps = np.cumsum(np.diff(run_n > 100, prepend=True) & (run_n > 100))
        save(tmp_path / f"s1_c{condition}.csv", Fz=run_n * (1 + 0.08 * ((steps + condition) % 2)))
    (tmp_path / "study.yaml").write_text(
        "force_checks: {shuffles: 20, runs: 100}\ndatasets:\n"
        '  over: {kind: force, files: "walkway/{subject}_{condition}_{trial}.csv"}\n'
        '  run: {kind: force, files: "{subject}_{condition}.csv", gait: running, stride_details: false}'
    )
    out = run_jobs("analyze", tmp_path / "out", study=tmp_path / "study.yaml")
    assert len(read_table(out / "over/tables/stances.csv").query("accepted")) == 14
    trends = read_table(out / "over/tables/trends.csv").query("variant == 'none' and component == 'vertical'")
    assert (list(trends.n_cycles), trends.cycle_significant.all()) == ([7, 7], True)
    level_n = xr.load_dataset(out / "over/cycles/s1_c0.nc")["value"].sel(component="vertical").mean() / 1.08
    assert list(trends.trial_means_slope) == pytest.approx([0.02 * float(level_n)] * 2, rel=0.25)
    assert set(read_table(out / "over/tables/comparisons.csv").n_a) == {7}
    compared = read_table(out / "run/tables/comparisons.csv").query("variant == 'none'")
    assert (list(compared.side), compared.rejected.any()) == (["a", "b"], False)
    assert compared.note.str.contains("matched").all()
