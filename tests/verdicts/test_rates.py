"""How often a verdict or a piece of advice is wrong, on simulated cohorts whose truth is known."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter
from scipy.stats import nct, t

from gaitdrift.cohort.comparisons import compare_measures
from gaitdrift.cohort.design import find_design
from gaitdrift.cohort.hypotheses import hypotheses_of
from gaitdrift.cohort.inference import Inference
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cohort.summaries import levels_of, summarise
from gaitdrift.stats.surrogates import fractional_gaussian_noise
from gaitdrift.verdicts.drift_tests import trend_of_each
from gaitdrift.verdicts.effect import Effect
from gaitdrift.verdicts.judging import CANNOT_TELL, DEPENDS, HOLDS, NO_EFFECT, judge
from gaitdrift.verdicts.planning import cycles_needed, subjects_needed
from gaitdrift.verdicts.settling import SETTLES, TOO_SHORT, UNSETTLED, settling_table
from gaitdrift.verdicts.sizes import drift_of

NODES, SUBJECTS = 31, 12
BUMP = np.exp(-(((np.arange(NODES) - 18) / 4) ** 2))


def noise(rng, count):
    return 3.26 * gaussian_filter1d(rng.standard_normal((count, NODES)), 3, mode="wrap")  # of SD 1


def effect_of(design, levels):
    options = Inference(permutations=0)
    return Effect("m", levels, design, hypotheses_of(design), compare_measures(design, {"m": levels}, options), options)


def simulated_effect(rng, changes, lengths_s=(30, 30), between=False, session_sd=0.3):
    """`changes` give each condition's bump from the time, in SDs between cycles."""
    labels, units = [], []
    for subject, own in enumerate(noise(rng, SUBJECTS * (1 + between))):
        for condition, (change, length_s) in enumerate(zip(changes, lengths_s, strict=True)):
            if between and condition != subject % 2:
                continue
            times_s, gain = np.arange(length_s) + rng.random(), rng.normal(1, 0.2)
            values = 0.5 * own + session_sd * noise(rng, 1) + noise(rng, length_s)
            units.append([summarise(times_s, values + np.outer(gain * change(times_s), BUMP))])
            labels.append({"subject": str(subject), "condition": str(condition)})
    return effect_of(find_design(labels), levels_of(units))


def level(size):
    return lambda times_s: size + 0 * times_s


def straight(times_s):
    return times_s / 30


def warming(times_s):
    return -4 * np.exp(-times_s / 20)


TRUE = {
    "strong": {"changes": [level(0), level(1.2)]},
    "weak": {"changes": [level(0), level(0.5)]},
    "three, of unequal length": {"changes": [level(0), level(0.5), level(1.2)], "lengths_s": (20, 40, 30)},
    "groups": {"changes": [level(0), level(1.8)], "between": True},
}
FALSE = {
    "equal drift, unequal length": {"changes": [straight] * 2, "lengths_s": (20, 80)},
    "the same, faintly": {"changes": [lambda times_s: times_s / 60] * 2, "lengths_s": (20, 80)},
    "the same, between groups": {"changes": [straight] * 2, "lengths_s": (20, 100), "between": True},
    "curved drift, unequal length": {"changes": [warming] * 2, "lengths_s": (20, 80)},
    "one condition drifts": {"changes": [level(0), lambda times_s: times_s / 15]},
    "the same, faintly and without other scatter": {"changes": [level(0), straight], "session_sd": 0},
}


def shares(runs, **scenario):
    rng = np.random.default_rng(0)
    counts = Counter(judge(simulated_effect(rng, **scenario)).verdict for _ in range(runs))
    return {verdict: counts[verdict] / runs for verdict in (HOLDS, DEPENDS, NO_EFFECT, CANNOT_TELL)}


@pytest.mark.slow
@pytest.mark.parametrize("name", TRUE)
def test_a_true_effect_without_drift_is_not_blamed_on_drift(name):
    found = shares(250, **TRUE[name])
    assert found[DEPENDS] <= 0.05
    assert name == "weak" or found[HOLDS] >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE)
def test_a_difference_that_drift_made_does_not_hold(name):
    found = shares(250, **FALSE[name])
    assert found[HOLDS] <= 0.05
    assert "faintly" in name or found[DEPENDS] >= 0.9


def test_drift_that_hides_an_effect_is_named_and_so_is_no_effect():
    hidden = {"changes": [lambda times_s: 1 + straight(times_s), straight], "lengths_s": (20, 80)}
    assert shares(10, **hidden)[DEPENDS] == 1
    assert shares(20, changes=[level(0)] * 2)[NO_EFFECT] >= 0.85


TIMES_S = np.arange(550) * 1.09
NOISES = {
    "white": lambda rng: rng.standard_normal(TIMES_S.size),
    "serial": lambda rng: lfilter([0.8], [1, -0.6], rng.standard_normal(TIMES_S.size)),
    "fractal": lambda rng: fractional_gaussian_noise(0.8, TIMES_S.size, 1, rng)[0],
}


def settling(*series, times_s=TIMES_S):
    units = pd.DataFrame({"subject": [str(number) for number in range(len(series))]})
    levels = levels_of([[summarise(times_s, each[:, None])] for each in series])
    cohort = Cohort(units, ["walk"] * len(series), [], {}, {"stride_time_s": levels}, [])
    return settling_table(cohort, {"stride_time_s": trend_of_each(levels)}, 0.05)


@pytest.mark.slow
@pytest.mark.parametrize("kind", NOISES)
def test_a_planted_settling_time_is_in_its_interval_and_others_are_left_whole(kind):
    rng, covered, cut = np.random.default_rng(1), [], []
    for run in range(200):
        planted_s = rng.uniform(60, 200)
        fading = np.exp(-3 * TIMES_S / planted_s) if run % 2 else np.maximum(1 - TIMES_S / planted_s, 0)
        row = settling(NOISES[kind](rng) + 6 * fading).iloc[-1]
        covered.append(row.ci_low <= planted_s <= row.ci_high)
        cut.append(settling(NOISES[kind](rng) + run % 2 * TIMES_S / 300).state.iloc[-1] == SETTLES)
    assert np.mean(covered) >= 0.9
    assert np.mean(cut) <= 0.05


def test_a_cohort_shows_what_no_recording_does_and_a_short_or_drifting_one_says_so():
    rng = np.random.default_rng(2)
    table = settling(*(NOISES["white"](rng) + 0.6 * np.exp(-TIMES_S / 40) for _ in range(20)))
    assert np.mean(table.state == SETTLES) < 0.3
    assert table.ci_low.iloc[-1] < 120 < table.ci_high.iloc[-1]
    assert set(settling(NOISES["white"](rng) + TIMES_S / 200).state) == {UNSETTLED}
    assert list(settling(NOISES["white"](rng), times_s=TIMES_S / 10).state) == [TOO_SHORT]


def test_the_size_of_a_planted_drift_and_whose_it_is():
    rng, times_s = np.random.default_rng(3), np.linspace(0, 30, 40)
    own = [noise(rng, 40) + np.outer(0.8 * (-1) ** n * times_s / 30, BUMP) for n in range(200)]
    recorded = [[summarise(times_s, each + 0.2 * times_s[:, None] / 30)] for each in own]
    drift = drift_of(levels_of(recorded, [[summarise(times_s, each)] for each in own]))
    assert abs(drift.node - 18) <= 2
    assert (drift.of_person, drift.of_sensor, drift.scatter) == pytest.approx((0.8, 0.2, 1), rel=0.1)
    assert drift_of(levels_of([[summarise(times_s, noise(rng, 40))] for _ in range(200)])).change < 0.25


def test_so_many_cycles_give_a_mean_within_two_percent():
    rng = np.random.default_rng(4)
    series = 10 + lfilter([np.sqrt(1 - 0.3**2)], [1, -0.3], 0.4 * rng.standard_normal((2000, 100)))
    needed = int(cycles_needed(levels_of([[summarise(np.arange(100.0), each[:, None])] for each in series[:100]])))
    assert np.mean(np.abs(series[:, -needed:].mean(axis=1) - 10) < 0.2) == pytest.approx(0.95, abs=0.02)


def test_the_subjects_for_a_repeat_are_the_textbooks():
    differences = np.random.default_rng(5).normal(0.8, 1, 20)
    design = find_design([{"subject": str(n), "condition": name} for n in range(20) for name in "ab"])
    levels = levels_of([[summarise(None, np.array([[value]]))] for each in differences for value in (0, each)])
    effect, seen = effect_of(design, levels), differences.mean() / differences.std(ddof=1)
    counts, needed = np.arange(3, 1000), []
    for size in (seen, seen - t.isf(0.025, 19) / np.sqrt(20)):
        power = nct.sf(t.isf(0.025, counts - 1), counts - 1, size * np.sqrt(counts))
        needed.append(counts[power >= 0.8][0])
    assert list(subjects_needed(*effect.largest, 0.05)) == needed
    assert judge(effect).cause == "untimed"
