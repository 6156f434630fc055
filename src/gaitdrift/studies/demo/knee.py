"""Simulated knee flexion curves in the design of the Giessen report, with spikes, shifts and drift of known size."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, Mask
from gaitdrift.io.artifacts import variable
from gaitdrift.io.forms import recorded_dataset
from gaitdrift.io.recording import Recording
from gaitdrift.signals.padding import stack

# For each condition: the resting angle, the heights of the stance and swing peaks (deg), and the latter's phase.
CONDITIONS = {"A": (7.0, 7.0, 53.0, 0.735), "B": (4.0, 13.0, 50.0, 0.715), "C": (3.5, 14.0, 52.0, 0.725)}
_BETWEEN_SUBJECTS = np.array([2.5, 2.0, 3.0, 0.008])
_BETWEEN_SESSIONS = np.array([1.0, 1.0, 1.2, 0.003])
_BETWEEN_TRIALS = np.array([0.6, 0.9, 1.0, 0.0])
_NOISE_DEG = 0.2
_SHIFT_SD = 0.015  # of a cycle
_SPIKED_SHARE, _SPIKE_DEG = 0.2, (12.0, 35.0)
_DRIFT_DEG_PER_TRIAL = 0.2


@dataclass(frozen=True)
class KneeTrials:
    """One subject's curves in one condition as (trial, sample), padded with NaN, and what was planted in them."""

    angle_deg: Array
    spikes: Mask
    delay_percent: Array  # how much later than its recording's usual timing each curve comes
    drift_deg_per_trial: float  # of the swing peak; the stance peak falls as it rises


def knee_angle(phase: Array, shape: Array) -> Array:
    """A noiseless, periodic curve of two peaks. `shape` is laid out as in CONDITIONS."""
    rest, stance, swing, swing_phase = shape

    def peak(centre: float, sharpness: float) -> Array:
        return np.exp(sharpness * (np.cos(2 * np.pi * (phase - centre)) - 1))

    return rest + stance * peak(0.15, 5.0) + swing * peak(swing_phase, 2.6)


def knee_trials(seed: int, subject: int, condition: str, trials: int = 30) -> KneeTrials:
    """About 200 samples a curve, as at 250 Hz. Each subject drifts in one of the three conditions."""
    level = list(CONDITIONS).index(condition)
    usual = CONDITIONS[condition] + np.random.default_rng([seed, subject]).normal(0, _BETWEEN_SUBJECTS)
    rng = np.random.default_rng([seed, subject, level + 1])
    usual += rng.normal(0, _BETWEEN_SESSIONS)
    drift = _DRIFT_DEG_PER_TRIAL * ((subject + level) % len(CONDITIONS) == 0)
    delays = rng.normal(0, _SHIFT_SD, trials)
    curves = []
    for trial, delay in enumerate(delays):
        shape = usual + rng.normal(0, _BETWEEN_TRIALS) + drift * (trial - (trials - 1) / 2) * np.array([0, -1, 1, 0])
        phase = np.linspace(0, 1, round(rng.normal(200, 7))) - delay
        curves.append(knee_angle(phase, shape) + rng.normal(0, _NOISE_DEG, phase.size))
    angle_deg = stack(curves)
    spikes = np.zeros(angle_deg.shape, dtype=bool)
    for row in np.flatnonzero(rng.random(trials) < _SPIKED_SHARE):
        spikes[row, rng.integers(curves[row].size)] = True
    angle_deg[spikes] += rng.choice([-1, 1], spikes.sum()) * rng.uniform(*_SPIKE_DEG, spikes.sum())
    return KneeTrials(angle_deg, spikes, 100 * delays, drift)


def simulated_knee_dataset(seed: int, recording: Recording, trials: int) -> xr.Dataset:
    """One recording, with what was planted in it."""
    made = knee_trials(seed, int(recording.subject), recording.condition, trials)
    artifact = recorded_dataset(made.angle_deg, map(str, range(1, trials + 1)), "deg").assign(
        planted_spike=variable(("trial", "sample"), made.spikes, "1", "where a spike was planted"),
        planted_delay_percent=variable("trial", made.delay_percent, "%", "planted delay"),
    )
    return artifact.assign_attrs(vars(recording), planted_drift_deg_per_trial=made.drift_deg_per_trial)


def simulated_shoes_dataset(seed: int, recording: Recording, trials: int) -> xr.Dataset:
    """The shoes do not differ. In both, the swing peak rises from trial to trial as the subject warms up."""
    subject = int(recording.subject)
    usual = CONDITIONS["C"] + np.random.default_rng([seed, subject]).normal(0, _BETWEEN_SUBJECTS)
    rng = np.random.default_rng([seed, subject, trials])
    usual += rng.normal(0, _BETWEEN_SESSIONS / 2)
    shapes = usual + rng.normal(0, _BETWEEN_TRIALS, (trials, usual.size))
    shapes[:, 2] += _DRIFT_DEG_PER_TRIAL * rng.normal(1, 0.2) * np.arange(trials)
    angle_deg = np.array([knee_angle(np.linspace(0, 1, 101), shape) for shape in shapes])
    return recorded_dataset(angle_deg, map(str, range(1, trials + 1)), "deg").assign_attrs(vars(recording))
