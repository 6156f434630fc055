"""The 28 real runners: both feet on one plate."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitdrift.cycles.series import RecordedCycles, series_in
from gaitdrift.force.cycles import stance_cycles
from gaitdrift.force.filtering import filtered
from gaitdrift.force.segments import segment
from gaitdrift.force.strides import leading_foot_strides
from gaitdrift.io.readers.recordings import read_recording
from gaitdrift.options.settings import ReadOptions, Settings
from gaitdrift.signals.floor import load_sign
from gaitdrift.studies.alcantara.readers import read_masses, read_rbds
from gaitdrift.studies.demo.running import DRIFT_SHAPES, planted_drift

RUNNING = Settings(gait="running")
OWN_FILE = ReadOptions(sampling_rate_hz=300)


def stances_of(raw, settings=RUNNING):
    return segment(filtered(raw, settings, "").assign_attrs(raw.attrs), settings, raw)


@pytest.fixture(scope="module")
def runs(mirror):
    masses_kg = read_masses([mirror / "fukuchi2017/RBDSinfo.xlsx"]).set_index("subject").mass_kg
    paths = sorted(mirror.glob("fukuchi2017/*forces.txt"))
    return {(p.name[4:7], p.name[10:13]): read_rbds(p).assign_attrs(mass_kg=masses_kg[p.name[4:7]]) for p in paths}


@pytest.fixture(scope="module")
def found(runs):
    return {key: stances_of(raw)[0].isel(plate=0) for key, raw in runs.items()}


@pytest.fixture(scope="module")
def walk(mirror):
    return read_recording("force", [mirror / "fukuchi2018/WBDS04walkT05grf.txt"], OWN_FILE)[0]


def test_sides_are_those_of_the_markers(found, expected):
    truth, ours = pd.read_csv(expected / "fukuchi2017_sides.csv", dtype=str), []
    for row in truth.itertuples():
        stances, at_s = found[row.subject, row.condition], float(row.mid_stance_s)
        during = (stances.time.values[:, 0] < at_s) & (stances.time.values[:, -1] > at_s)
        ours.append("".join(stances.side.values[during]))
    assert np.mean(truth.side == ours) >= 0.95
    assert np.mean((truth.side != ours) & np.isin(ours, ["left", "right"])) <= 0.005


def test_each_foots_mean_force_is_its_authors_curve(found, mirror):
    likeness = []
    for (subject, condition), stances in found.items():
        curves = pd.read_csv(mirror / f"fukuchi2017_curves/RBDS{subject}processed.txt", sep="\t")
        for side in ("left", "right"):
            theirs = curves[f"{side[0].upper()}grfY{condition[1:]}"].dropna().to_numpy()  # which leaves the stance
            ours = stances.force.values[1, (stances.accepted & (stances.side == side)).values].mean(axis=0)
            even = np.interp(np.linspace(0, 1, theirs.size), np.linspace(0, 1, ours.size), ours)
            likeness.append(np.corrcoef(even, theirs)[0, 1])
    assert len(likeness) == 168
    assert min(likeness) >= 0.98


def test_the_mean_force_is_the_bodys_weight_and_a_doubled_one_is_named(found, runs):
    assert all(0.9 < stances.mean_body_weights < 1.1 for stances in found.values())
    raw = runs["001", "T25"]
    (note,) = stances_of(raw.assign(force=2 * raw.force))[1]
    assert float(note.removeprefix("The mean vertical force is ")[:4]) == pytest.approx(2, abs=0.1)


def test_ringing_is_no_stance_and_breaks_no_stride(runs):
    stances, notes = stances_of(runs["014", "T45"])  # 144 runs of samples above the threshold, and 84 steps
    assert (stances.sizes["cycle"], notes) == (84, [])
    stride_s = leading_foot_strides(stances).ST.values
    assert stride_s.size == 41
    assert np.abs(stride_s / np.median(stride_s) - 1).max() < 0.06


@given(
    key=st.sampled_from([("001", "T25"), ("007", "T45"), ("018", "T45"), ("022", "T35"), "walk"]),
    offset_n=st.floats(-3000, 3000),
    shape=st.sampled_from(list(DRIFT_SHAPES)),
    drift_n=st.floats(-500, 500),
)
def test_no_offset_or_slow_drift_moves_a_stance(runs, walk, key, offset_n, shape, drift_n):
    raw, settings = (walk, Settings()) if key == "walk" else (runs[key], RUNNING)
    moved = raw.copy(deep=True)
    moved.force.values[:, 1] += offset_n + planted_drift(shape, drift_n, raw.sizes["time"])
    before, after = (stances_of(each, settings)[0] for each in (raw, moved))
    for edge in ("first_sample", "last_sample"):
        np.testing.assert_allclose(after[edge] / 300, before[edge] / 300, rtol=0, atol=0.010 + 1e-9)
    assert (after.side == before.side).all()
    vertical_n = moved.force.values[0, 1]
    assert (load_sign(vertical_n, 300), load_sign(-vertical_n, 300)) == (1, -1)


@pytest.mark.parametrize("turned", [(), ("Fx", "Fz", "COPx", "COPz"), ("Fx", "Fy", "Fz"), ("Fy", "Fz", "COPz")])
def test_a_users_file_names_the_feet_in_any_right_handed_axes(mirror, found, tmp_path, turned):
    table = pd.read_csv(mirror / "fukuchi2017/RBDS001runT45forces.txt", sep="\t")  # his feet land on one line
    table[list(turned)] *= -1
    table.to_csv(tmp_path / "run.csv", index=False)
    stances, _ = stances_of(read_recording("force", [tmp_path / "run.csv"], OWN_FILE)[0])
    assert list(stances.side.values[0]) == list(found["001", "T45"].side.values)


def test_after_a_stop_the_feet_are_found_again_or_left_empty(runs, found):
    raw, truth = runs["005", "T35"].copy(deep=True), found["005", "T35"]
    raw.force.values[..., truth.last_sample.values[40] + 5 : truth.first_sample.values[52] - 5] = 0
    sides = np.delete(truth.side.values, range(41, 52))
    named, notes = stances_of(raw)
    assert list(named.side.values[0]) == list(sides)
    assert any("no stance in" in note for note in notes)
    unnamed = stances_of(raw.drop_vars("cop_right"))[0].side.values[0]
    assert len({pair for pair in zip(unnamed, sides, strict=True) if pair[0]}) == 2
    assert set(unnamed) - {""} == {"a", "b"}


def test_each_foot_is_a_series_of_its_own(runs):
    raw = runs["002", "T25"]
    found = series_in(RecordedCycles(stance_cycles(stances_of(raw)[0], filtered(raw, RUNNING, "")), {}))
    assert found.feet == [("1", "left"), ("1", "right")]
    assert min(np.diff(each.times[:, 0]).min() for each in found.series) > 0.7


def test_walking_on_one_belt_gives_the_landings_that_two_belts_show(mirror):
    for path in mirror.glob("fukuchi2018/*grf.txt"):
        raw, walking = read_recording("force", [path], OWN_FILE)[0], Settings()
        belts = stances_of(raw, Settings(stance={"extend": False}))[0]
        assert list(belts.side.values[:, 0]) == ["left", "right"]  # as the dataset's marked events have them
        landings = belts.first_sample.values[belts.first_sample >= 0]
        total = raw.drop_vars(["side", "cop_right"]).isel(plate=[0]).copy(deep=True)
        total.force.values[:] = raw.force.sum("plate")
        steps = stances_of(total, walking)[0]
        errors_s = np.abs(steps.first_sample.values.T - landings).min(axis=1)[1:-1] / 300
        assert steps.both_feet.all()
        assert abs(steps.sizes["cycle"] - landings.size) <= 2
        assert errors_s.max() < 0.04
