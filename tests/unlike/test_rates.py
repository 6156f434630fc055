"""How often simulated faults are found, and how often people who merely differ are taken for faults."""

import os
from functools import partial

import numpy as np
import pytest

from gaitdrift.io.forms import acceleration_dataset, force_dataset, strides_of
from gaitdrift.io.recording import Recording
from unlike_cohorts import PHASE, changed, cohort, found, knee, peaks, table, times, treadmill

pytestmark = pytest.mark.filterwarnings("error")
DRAWS = int(os.environ.get("GAITDRIFT_DRAWS", "4"))  # cohorts of each size; docs/unlike.md has the rates of more
WEIGHED = partial(treadmill, weighed=True)
FAULTS = [
    (knee, -1, "mirrored"),
    (knee, np.pi / 180, "scale"),
    (knee, 700, "scale"),
    (peaks, -1, "mirrored"),
    (peaks, 1000, "scale"),
    (peaks, 0.01, "scale"),
    (peaks, 9.81, "scale"),
    (WEIGHED, 2, "scale"),
    (WEIGHED, 1 / 4.448, "scale"),
    (treadmill, 1 / 9.81, "scale"),
]


def draws(make, subjects, conditions="ab"):
    return [cohort(make, subjects, np.random.default_rng([subjects, seed]), conditions) for seed in range(DRAWS)]


@pytest.mark.parametrize(("make", "factor", "cause"), FAULTS)
def test_odd_recordings_are_found_and_no_others(make, factor, cause):
    for subjects, odd in ((2, ["s1/b"]), (3, ["s0/a", "s2/b"]), (8, ["s0/a", "s3/a", "s3/b", "s6/b"])):
        right = [found(times(each, factor, *odd)) == dict.fromkeys(odd, cause) for each in draws(make, subjects)]
        assert np.mean(right) >= 0.9, subjects


@pytest.mark.parametrize(("make", "factor", "cause"), [*FAULTS, (treadmill, 2, "scale")])
def test_an_odd_condition_does_not_pass_for_an_effect(make, factor, cause):
    """With as many recordings on either side, either condition may be named."""
    sides = [{f"s{at}/{condition}": cause for at in range(5)} for condition in "ab"]
    assert np.mean([found(times(each, factor, "b")) in sides for each in draws(make, 5)]) >= 0.9


@pytest.mark.parametrize(("make", "factor"), [(knee, -1), (knee, 57.3), (peaks, 1000), (WEIGHED, 2)])
def test_one_of_two_recordings_is_named(make, factor):
    assert all(len(found(times(each, factor, "s1"))) == 1 for each in draws(make, 2, "a"))


def test_without_masses_a_doubled_subject_is_only_doubted():
    doubled = times(cohort(partial(treadmill, mass_kg=70), 5, np.random.default_rng(0)), 2, "s1")
    assert found(doubled) == {}
    assert found(doubled, stops=False) == {"s1/a": "scale", "s1/b": "scale"}


def near_zero(rng, build, rows=20):
    return table(rotation=rng.normal(3 * build + rng.normal(0, 0.7), 1, rows))


PEOPLE = {
    "a stiff knee": (knee, partial(knee, swing=0.3)),
    "a knee in a brace": (knee, lambda rng, build: changed(knee(rng, build), lambda v: 12 - 0.03 * v)),
    "a crouch": (knee, lambda rng, build: changed(knee(rng, build), lambda v: 35 + 0.5 * v)),
    "half the speed": (peaks, partial(peaks, level=30)),
    "a fifth of the speed": (peaks, partial(peaks, level=12)),
    "twice the double support": (peaks, partial(peaks, level=120)),
    "a child": (treadmill, partial(treadmill, mass_kg=22)),
    "a weighed child": (WEIGHED, partial(WEIGHED, mass_kg=15)),
    "a weighed heavy adult": (WEIGHED, partial(WEIGHED, mass_kg=160)),
    "a limp": (near_zero, lambda rng, build: table(rotation=rng.normal(25, 3, 20))),
}


@pytest.mark.parametrize("who", PEOPLE)
def test_a_person_who_differs_stops_nothing(who):
    usual, unusual = PEOPLE[who]
    rng, stopped = np.random.default_rng(1), []
    for subjects in (1, 2, 7):
        for each in draws(usual, subjects):
            stopped.append(bool(found(each | {Recording("p", c): unusual(rng, 0) for c in "ab"})))
    assert np.mean(stopped) <= 0.01


@pytest.mark.parametrize("rows", [1, 20])
def test_a_measure_near_zero_seldom_stops_anything(rows):
    stopped = [bool(found(each)) for size in (2, 3, 5, 12) for each in draws(partial(near_zero, rows=rows), size)]
    assert np.mean(stopped) <= 0.03


def test_conditions_that_differ_are_not_named():
    rng = np.random.default_rng(2)
    for usual, other in ((treadmill, partial(treadmill, duty=0.35)), (peaks, partial(peaks, level=20))):
        recordings = {
            Recording(f"s{at}", name): make(rng, build)
            for at, build in enumerate(rng.normal(size=6))
            for name, make in (("a", usual), ("b", other))
        }
        assert found(recordings, stops=False) == {}


def test_a_plate_with_an_offset_or_a_pause_is_not_on_another_scale():
    recordings = cohort(partial(WEIGHED, seconds=30), 3, np.random.default_rng(3))
    recordings[Recording("s0", "a")].force.values += 500
    recordings[Recording("s1", "a")].force.values[..., 800:2900] = 0
    assert found(recordings, stops=False) == {}


def test_single_contacts_of_walking_running_and_of_a_foot_that_clips_the_plate():
    rng = np.random.default_rng(4)

    def contact(peak_n, seconds):
        force_n = rng.normal(0, 2, 600)
        force_n[200 : 200 + round(200 * seconds)] += peak_n * np.sin(np.linspace(0, np.pi, round(200 * seconds))) ** 0.6
        return force_dataset(force_n[None, None], ["1"], ["vertical"], 200)

    gaits = {"walk": (800, 0.7), "run": (1700, 0.25), "slow": (700, 0.9)}
    trials = {Recording(s, c, t): contact(*gaits[c]) for s in "xyz" for c in gaits for t in "123"}
    trials[Recording("x", "walk", "4")] = contact(200, 0.6)
    assert found(trials, stops=False) == {}
    assert found(times(trials, 2, "y/run/2", "z/slow")) == {"y/run": "scale", "z/slow": "scale"}


def strides(rng, build):
    return strides_of({"ST": rng.normal(1.1 + 0.05 * build, 0.02, 60)})


def trunk(rng, build):
    step = 2 * np.pi * 1.85 * np.arange(1000) / 100
    axes_g = np.array([1 + 0.3 * np.sin(step), 0.15 * np.sin(step / 2), 0.2 * np.cos(step)])
    return acceleration_dataset(axes_g + rng.normal(0, 0.02, axes_g.shape), ["vertical", "ml", "ap"], 100)


@pytest.mark.parametrize(("make", "decimals"), [(knee, 1), (peaks, 1), (treadmill, 0), (strides, 2), (trunk, 2)])
@pytest.mark.parametrize("place", [Recording("s0", "c"), Recording("new", "a")])
def test_a_copy_is_found_however_it_was_rounded(make, decimals, place):
    for each in draws(make, 3):
        rounded = {name: changed(own, lambda values: values.round(decimals)) for name, own in each.items()}
        assert found(rounded) == {}
        copy = {place: rounded[Recording("s0", "a")]}
        assert found(each | copy) == found(rounded | copy) == {place.entries[1]: "copy"}


@pytest.mark.parametrize("digits", [4, 5, 6])
def test_few_significant_digits_hide_no_copy_and_a_smooth_curve_of_nearly_the_same_size_is_none(digits):
    smooth = changed(knee(np.random.default_rng(0), 0), lambda values: values[:, :1] + 60 * np.sin(np.pi * PHASE) ** 2)
    written = changed(smooth, np.vectorize(lambda value: float(f"{value:.{digits}g}")))
    recordings = dict(
        zip(
            (Recording(name, "a") for name in "xyz"),
            [smooth, written, changed(smooth, lambda values: 1.0005 * values)],
            strict=True,
        )
    )
    assert found(recordings) == {"y/a": "copy"}


def test_values_that_hardly_vary_are_no_copy():
    same = table(speed=np.full(50, 1.2), score=np.array([1.0, 1, 2, 1, 1] + [1] * 45))
    assert found({Recording(name, "a"): same for name in "xyz"}, stops=False) == {}


def test_a_sensor_with_another_range_and_a_clock_in_ms():
    rng = np.random.default_rng(5)
    assert found(times(cohort(trunk, 2, rng), 2, "s0")) == {"s0/a": "scale", "s0/b": "scale"}
    tables = cohort(peaks, 2, rng)
    clocks = {each: np.arange(20.0) * (1000 if each == Recording("s0", "a") else 1) for each in tables}
    assert found({e: own.assign_coords(time_s=("cycle", clocks[e])) for e, own in tables.items()}) == {"s0/a": "scale"}
