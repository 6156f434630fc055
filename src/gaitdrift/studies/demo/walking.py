"""Simulated split-belt treadmill walking, with sensor drift and cycle-level trends of known size."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from gaitdrift.arrays import Array

SAMPLING_RATE_HZ = 300.0
GRAVITY_M_S2 = 9.81
# Sizes of the planted trends in N/s: anteroposterior, vertical, mediolateral.
_DRIFT_N_S = np.array([0.5, 1.2, 0.0])
_CYCLE_TREND_N_S = np.array([0.8, 2.0, 0.0])
_HARMONICS = np.arange(1, 13)


@dataclass(frozen=True)
class Walker:
    group: str
    mass_kg: float
    comfortable_m_s: float
    cadence_factor: float

    def speed_m_s(self, level: int) -> float:
        """Levels 1 to 8 run from 40 to 145 % of the comfortable speed, as in the real protocol."""
        return round(self.comfortable_m_s * (0.25 + 0.15 * level), 2)


@dataclass(frozen=True)
class Trial:
    """Force as (plate, component, sample), and the trends in it, which are the same on both plates."""

    force_n: Array
    drift_n_s: Array  # by component: the sensor's slope, in swing as in stance
    cycle_trend_n_s: Array  # by component: the amplitude of a slope of sin(2π stance), on top of the drift
    stances_s: list[Array]  # by plate: when each stance begins and ends, also those that the trial cuts off


def split_slopes(slope_n_s: Array) -> tuple[float, float]:
    """Take a slope curve apart into the two things that are planted: its level, and its amplitude of sin(2π stance)."""
    wave = np.sin(np.linspace(0, 2 * np.pi, slope_n_s.size))
    return float(slope_n_s.mean()), float(slope_n_s @ wave / (wave @ wave))


def walker(seed: int, subject: int) -> Walker:
    rng = np.random.default_rng([seed, subject])
    older = subject % 2 == 0
    return Walker(
        group="Older" if older else "Young",
        mass_kg=round(rng.uniform(52, 88), 1),
        comfortable_m_s=rng.uniform(1.1, 1.35) - 0.05 * older,
        cadence_factor=rng.uniform(0.94, 1.06),
    )


def _mean_shape(phase: Array, speed_m_s: float) -> Array:
    """One stance in body weights. With speed the vertical valley deepens, and braking and push-off grow."""
    arch, third = np.sin(np.pi * phase), 0.12 + 0.19 * speed_m_s
    vertical = (arch + third * np.sin(3 * np.pi * phase)) / (1 + third / 3) * (1.14 + 0.05 * speed_m_s)
    shear = -0.125 * speed_m_s * (np.sin(2 * np.pi * phase) + 0.42 * np.sin(4 * np.pi * phase))
    return np.array([shear, vertical, 0.05 * (arch + 0.4 * np.sin(3 * np.pi * phase))])


def walking_trial(seed: int, subject: int, level: int, duration_s: float = 30.0) -> Trial:
    """One trial. In turn, trials have no trend, sensor drift, a cycle-level trend, or both."""
    person, rng = walker(seed, subject), np.random.default_rng([seed, subject, level])
    speed_m_s, weight_n = person.speed_m_s(level), person.mass_kg * GRAVITY_M_S2
    kind = (subject + level) % 4
    drift_n_s = _DRIFT_N_S * rng.choice([-1, 1], 3) * (kind in (1, 3))
    cycle_trend_n_s = _CYCLE_TREND_N_S * rng.choice([-1, 1], 3) * (kind in (2, 3))

    times_s = np.arange(round(duration_s * SAMPLING_RATE_HZ)) / SAMPLING_RATE_HZ
    from_middle_s = times_s - duration_s / 2
    stride_s = person.cadence_factor * 1.17 * speed_m_s**-0.42
    count = int(duration_s / stride_s) + 6
    strides_s = stride_s * (1 + 0.013 * lfilter([1], [1, -0.4], rng.standard_normal(count)))
    strikes_s = np.cumsum(strides_s) - (2 + rng.random()) * stride_s
    force_n = np.zeros((2, 3, times_s.size))
    stances_s: list[list[tuple[float, float]]] = [[], []]
    for plate in range(2):
        for strike_s, this_stride_s in zip(strikes_s + plate * strides_s / 2, strides_s, strict=True):
            contact_s = this_stride_s * (0.70 - 0.05 * speed_m_s) * (1 + 0.008 * rng.standard_normal())
            stances_s[plate].append((strike_s, strike_s + contact_s))
            stance = slice(*np.searchsorted(times_s, [strike_s, strike_s + contact_s]))
            phase = (times_s[stance] - strike_s) / contact_s
            amplitudes = rng.standard_normal((3, _HARMONICS.size)) / np.sqrt(1 + (_HARMONICS / 4) ** 4)
            wobble = (np.array([[0.005], [0.013], [0.003]]) * amplitudes) @ np.sin(np.pi * np.outer(_HARMONICS, phase))
            trend_n = np.outer(cycle_trend_n_s, np.sin(2 * np.pi * phase) * from_middle_s[stance])
            force_n[plate, :, stance] += weight_n * (_mean_shape(phase, speed_m_s) + wobble) + trend_n
    offsets_n = rng.uniform(-12, 0, (2, 3, 1))
    hum_n = 5 * np.sin(2 * np.pi * 47 * times_s + rng.uniform(0, 2 * np.pi, (2, 3, 1)))
    force_n += offsets_n + np.outer(drift_n_s, from_middle_s) + hum_n + rng.normal(0, 4, force_n.shape)
    return Trial(force_n, drift_n_s, cycle_trend_n_s, [np.array(each) for each in stances_s])
