"""Simulated cohorts whose truth is known, and whether `compare` answers each rightly.

tests/verdicts/test_answers.py tries a few of each, and benchmarks/answers.py a thousand.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import brentq, curve_fit
from scipy.stats import nct, norm, t

import gaitdrift
from gaitdrift.options.settings import Settings
from gaitdrift.stats.mean_courses import fit_mean_course, resampled
from gaitdrift.stats.surrogates import fractional_gaussian_noise
from gaitdrift.strides.matching import matched_exponents
from gaitdrift.strides.series import usable

# With 12 subjects or more, permutations decide nothing.
compare = partial(gaitdrift.compare, cohort={"permutations": 0})


def cohort(rng, subjects=None, conditions="ab", cycles=20, measures=1, session_sd=None):
    """Cycles of SD 1, a second apart, about a level for each subject and recording. Nothing differs or drifts."""
    subjects, session_sd = subjects or rng.integers(12, 17), rng.uniform(0.2, 0.6) if session_sd is None else session_sd
    levels = [range(subjects), list(conditions), np.arange(float(cycles))]
    table = pd.MultiIndex.from_product(levels, names=["subject", "condition", "time_s"]).to_frame(index=False)

    def draw():
        of_subject = rng.normal(0, rng.uniform(0.5, 2), (subjects, 1, 1))
        of_recording = rng.normal(0, session_sd, (subjects, len(conditions), 1))
        return (of_subject + of_recording + rng.standard_normal((subjects, len(conditions), cycles))).ravel()

    shared, share = draw(), rng.uniform(0, 0.8)
    for number in range(measures):
        table[f"m{number}"] = 50 + np.sqrt(share) * shared + np.sqrt(1 - share) * draw()
    table.attrs["difference_sd"] = np.sqrt(2 * (session_sd**2 + 1 / cycles))
    return table


def with_effect(table, d):
    return table.assign(m0=table.m0 + d * table.attrs["difference_sd"] * (table.condition == "b"))


def in_order(table, first_a):
    """The first so many subjects had a first, and the others b."""
    return table.assign(period=1 + ((table.subject < first_a) != (table.condition == "a")))


def answer(found, question, effect=None):
    rows = found.answers[found.answers.question == question]
    return (rows[rows.effect == effect] if effect else rows).iloc[0]


def holds(found):
    return found.verdicts.verdict.iloc[0] == "holds"


def no_effect(rng, mixed=False):
    table = cohort(rng, conditions="abc"[: rng.integers(2, 4)], cycles=4, measures=rng.integers(3, 7))
    found = compare(table.assign(group=table.subject % 2) if mixed else table)
    return (found.answers[found.answers.question == "effect"].answer == "yes").tolist()


def wandering_curves(rng, cycles):
    labels = cohort(rng, cycles=cycles).drop(columns="m0")
    recordings = len(labels) // cycles
    noise = fractional_gaussian_noise(0.75, cycles, recordings * 21, rng).reshape(recordings, 21, cycles)
    curves = gaussian_filter1d(noise, rng.uniform(1.5, 4), axis=1).swapaxes(1, 2).reshape(-1, 21)
    coords = {name: ("cycle", labels[name].to_numpy()) for name in labels}
    return answer(compare(xr.Dataset({"knee": (("cycle", "node"), curves)}, coords)), "drift").answer == "yes"


def later_measure_drifts(rng):
    table = cohort(rng, cycles=30, measures=3)
    ways = (-1) ** (table.subject * rng.integers(2))  # all one way, or every other subject the other way
    table["m2"] += ways * rng.uniform(2, 4) * table.time_s / 30
    said = answer(compare(table), "drift")
    return said.answer == "yes" and said.sentence.startswith("Yes, m2 does.")


def later_effect_made_by_drift(rng):
    table = with_effect(cohort(rng, cycles=40, measures=3), 1.5 * rng.integers(2))
    if rng.integers(2):
        table["m2"] += rng.uniform(2.5, 4) * table.time_s / 40 * (table.condition == "b")
    else:
        table["m2"] += rng.uniform(4, 6) * table.time_s / 40
        table = table[(table.condition == "b") | (table.time_s < 15)]
    return answer(compare(table), "conclusion").answer == "no"


def crossover(rng, d, period_d, first_a):
    table = in_order(with_effect(cohort(rng, 16), d), first_a)
    return holds(compare(table.assign(m0=table.m0 + period_d * table.attrs["difference_sd"] * table.period)))


def drift_runs_on(rng):
    table, pause_s = in_order(cohort(rng, cycles=30), 99), rng.uniform(0, 30)
    table["start_s"] = (table.period - 1) * (30 + pause_s)
    table["m0"] += rng.uniform(1, 2) * table.attrs["difference_sd"] * (table.start_s + table.time_s) / (30 + pause_s)
    return holds(compare(table.drop(columns=rng.choice(["period", "start_s"]))))


def covariate_differs(rng):
    table = cohort(rng, cycles=2)
    ages = rng.normal(30, 5, 16) + 15 * (np.arange(16) % 2)
    table = table.assign(group=table.subject % 2, age=ages[table.subject])
    # The conditions differ with age, but in neither group at the mean age of all.
    table["m0"] += 0.15 * (table.age - table.age.mean()) * (table.condition == "b")
    tests = compare(table, design={"covariates": ["age"]}).tests
    simple = tests[tests.contrast.isin(["b - a at 0", "b - a at 1"]) & (tests.variant == "none")]
    return (simple.p / simple.family_size < 0.05).mean()


def unequal_lengths(rng):
    settings, hurst, rows = Settings(), rng.uniform(0.6, 0.9), []
    for subject in range(rng.integers(12, 17)):
        for condition, strides in (("short", 100), ("long", 300)):
            stride_s = 1.1 + 0.02 * fractional_gaussian_noise(hurst, strides, 1, rng)[0]
            series = usable("ST", "s", stride_s, np.cumsum(stride_s), np.zeros(strides, dtype=int), 1.1)
            raw, residual = matched_exponents(series, 100, settings.scaling, settings.mars)[:, 0]
            rows.append({"subject": subject, "condition": condition, "dfa1": raw, "dfa1_residual": residual})
    return compare(pd.DataFrame(rows)).tests.rejected.astype(bool).tolist()


def with_missing_recordings(rng, d):
    """A row for each recording, of which 15 % are lost."""
    conditions = "abcde"[: rng.integers(4, 6)]
    table = with_effect(cohort(rng, conditions=conditions, cycles=1), d).drop(columns="time_s")
    return table[rng.random(len(table)) > 0.15]


def missing_recordings(rng, d):
    return answer(compare(with_missing_recordings(rng, d)), "effect").answer == "yes"


def power_of_subjects_needed(rng):
    """NaN where no number is given. A small effect is planted until it is found, which is what selects it."""
    while True:
        table = with_effect(cohort(rng, cycles=1), 0.3)
        differences = table.pivot_table("m0", "subject", "condition").diff(axis=1).b
        if abs(differences.mean() / differences.sem()) > t.isf(0.025, len(differences) - 1):
            break
    count = min(compare(table).verdicts.subjects_needed.iloc[0], 1000)
    return nct.sf(t.isf(0.025, count - 1), count - 1, 0.3 * np.sqrt(count))


def mean_within_its_bound(rng, hurst):
    """The chance that the mean of so many cycles is within 2 %, or 1 if it says that no length will do."""
    table, sd = cohort(rng, conditions="a", cycles=60), rng.uniform(0.5, 2.5)
    table["m0"] = 50 + sd * fractional_gaussian_noise(hurst, 60, len(table) // 60, rng).ravel()
    needed = compare(table).table("drift_sizes").cycles_needed.iloc[0]
    return 1 - 2 * t.sf(0.02 * 50 / (sd * needed ** (hurst - 1)), 1e9) if np.isfinite(needed) else 1.0


def plain_effect(rng, drift):
    table = with_effect(cohort(rng, 14, cycles=30, session_sd=rng.uniform(0, 0.6)), 1.2)
    return holds(compare(table.assign(m0=table.m0 + drift * table.time_s / 30)))


def builds_up_exponentially(rng):
    """The effect is nothing at the first cycle, and nearly whole after a tenth to half of the recording."""
    cycles = rng.integers(40, 120)
    table = cohort(rng, cycles=cycles)
    rise = 1 - np.exp(-table.time_s / (cycles * rng.uniform(0.04, 0.16)))
    return holds(compare(table.assign(m0=table.m0 + rng.uniform(1.5, 3) * rise * (table.condition == "b"))))


def variability_grows(rng):
    table = cohort(rng, conditions="a", cycles=60)
    table["m0"] += rng.standard_normal(len(table)) * np.sqrt(table.time_s / 30)  # the SD rises from 1 to 1.7
    said = answer(compare(table), "drift")
    return said.answer == "yes" and "variability" in said.sentence


def steady_series(rng, hurst):
    return gaitdrift.time_course(fractional_gaussian_noise(hurst, 400, 1, rng)[0]).shape != "flat"


def fading_start(rng, hurst):
    """Whether a start of 3 SDs is found that has all but gone after 30 of 400 cycles."""
    series = fractional_gaussian_noise(hurst, 400, 1, rng)[0] + 3 * np.exp(-np.arange(400) / 10)
    return "exponential" in gaitdrift.time_course(series).shape


def time_constant_covered(rng, hurst):
    """A series that gets no time constant counts as a miss."""
    tau, noise = rng.uniform(10, 60), fractional_gaussian_noise(hurst, 400, 1, rng)[0]
    course = gaitdrift.time_course(noise + rng.uniform(3, 8) * np.exp(-np.arange(400) / tau))
    return course.tau_low <= tau <= course.tau_high


def _of_subjects(changes, hurst, rng):
    """A cohort with a row of `changes` for each subject, in cycles 1.1 s apart."""
    table = cohort(rng, len(changes), "a", changes.shape[1])
    noise = fractional_gaussian_noise(hurst, changes.shape[1], len(changes), rng) + rng.normal(50, 2, (len(changes), 1))
    return compare(table.assign(time_s=1.1 * table.time_s, m0=(noise + changes).ravel()))


def cohorts_time_constant_covered(rng, hurst):
    """The subjects differ in size and in pace. The truth is the fit to the mean of their whole population."""

    def changes(subjects):
        taus = 30 * np.exp(0.3 * rng.standard_normal((subjects, 1)))
        return rng.normal(3, 1, (subjects, 1)) * np.exp(-np.arange(300) / taus)

    truth = curve_fit(
        lambda x, a, b, tau: a + b * np.exp(-x / tau), np.arange(300), changes(4000).mean(axis=0), [0, 3, 30]
    )
    series = changes(12) + fractional_gaussian_noise(hurst, 300, 12, rng)
    tau = fit_mean_course(series, resampled(np.zeros(12, dtype=int), 2000, rng)).fit.tau
    return tau.low <= truth[0][2] <= tau.high


def _settling_covers(truth_s, changes, hurst, rng):
    whole = _of_subjects(changes, hurst, rng).table("settling").iloc[-1]
    return whole.ci_low <= truth_s <= whole.ci_high


def own_settling_times(rng, hurst):
    """The truth is the time by which three in four of the population have settled."""
    times_s, usual_s = 1.1 * np.arange(550), rng.uniform(60, 150)
    own_s = usual_s * np.exp(0.5 * rng.standard_normal((12, 1)))
    return _settling_covers(usual_s * np.exp(0.5 * norm.ppf(0.75)), 5 * np.exp(-3 * times_s / own_s), hurst, rng)


def fast_and_slow_settling(rng, hurst):
    fast_s, slow_s, fast_share = rng.uniform(8, 25), rng.uniform(100, 180), rng.uniform(0.4, 0.75)

    def left(time_s):
        return fast_share * np.exp(-time_s / fast_s) + (1 - fast_share) * np.exp(-time_s / slow_s)

    changes = np.tile(6 * left(1.1 * np.arange(550)), (rng.choice([1, 12]), 1))
    return _settling_covers(brentq(lambda time_s: left(time_s) - 0.05, 0, 600), changes, hurst, rng)


@dataclass(frozen=True)
class Situation:
    run: Callable
    least: float = 0
    most: float = 1

    def rates(self, cohorts):
        """One rate, or one for each effect or measure that the situation asks about."""
        rng = np.random.default_rng(0)
        return np.atleast_1d(np.mean([self.run(rng) for _ in range(cohorts)], axis=0))


SITUATIONS = {
    "No effect, one factor: yes": Situation(no_effect, most=0.065),
    "No effect, mixed design: yes": Situation(partial(no_effect, mixed=True), most=0.065),
    "No drift, H 0.75, 30 cycles: yes": Situation(partial(wandering_curves, cycles=30), most=0.1),
    "No drift, H 0.75, 100 cycles: yes": Situation(partial(wandering_curves, cycles=100), most=0.1),
    "A later measure drifts: named": Situation(later_measure_drifts, least=0.9),
    "Drift made a later measure's effect: no": Situation(later_effect_made_by_drift, most=0.05),
    "Only a period effect, 12 to 4: holds": Situation(partial(crossover, d=0, period_d=1.5, first_a=12), most=0.065),
    "A true effect, no period effect: holds": Situation(partial(crossover, d=0.9, period_d=0, first_a=8), least=0.8),
    "A true effect and a period effect: holds": Situation(
        partial(crossover, d=0.9, period_d=1.5, first_a=8), least=0.8
    ),
    "One order, drift runs on: holds": Situation(drift_runs_on, most=0.1),
    "Groups differ in a covariate: rejected": Situation(covariate_differs, least=0.035, most=0.065),
    "100 against 300 strides: differ": Situation(unequal_lengths, most=0.065),
    "15 % missing, no effect: yes": Situation(partial(missing_recordings, d=0), most=0.065),
    "15 % missing, a true effect: yes": Situation(partial(missing_recordings, d=0.8), least=0.6),
    "Power of subjects_needed at d 0.3": Situation(power_of_subjects_needed, least=0.7),
    "cycles_needed suffice at H 0.75": Situation(partial(mean_within_its_bound, hurst=0.75), least=0.9),
    "cycles_needed suffice at H 0.9": Situation(partial(mean_within_its_bound, hurst=0.9), least=0.9),
    "A plain effect of d 1.2: holds": Situation(partial(plain_effect, drift=0), least=0.9),
    "The same with equal drift: holds": Situation(partial(plain_effect, drift=2), least=0.9),
    "An effect that builds up exponentially: holds": Situation(builds_up_exponentially, most=0.1),
    "The SD grows by 70 %: named as drift": Situation(variability_grows, least=0.9),
}
for hurst in (0.5, 0.75):
    SITUATIONS |= {
        f"Time course, H {hurst}, steady: not flat": Situation(partial(steady_series, hurst=hurst), most=0.1),
        f"Time course, H {hurst}, a start: found": Situation(partial(fading_start, hurst=hurst), least=0.8),
        f"Time course, H {hurst}, tau: covered": Situation(partial(time_constant_covered, hurst=hurst), least=0.9),
        f"Time course, H {hurst}, a cohort's tau: covered": Situation(
            partial(cohorts_time_constant_covered, hurst=hurst), least=0.9
        ),
        f"Settling, H {hurst}, own times: covered": Situation(partial(own_settling_times, hurst=hurst), least=0.9),
        f"Settling, H {hurst}, fast and slow: covered": Situation(
            partial(fast_and_slow_settling, hurst=hurst), least=0.9
        ),
    }
