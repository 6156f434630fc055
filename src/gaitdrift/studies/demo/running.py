"""Simulated treadmill running on one plate, and drifts of known shape."""

from collections.abc import Callable

import numpy as np

from gaitdrift.arrays import Array
from gaitdrift.studies.demo.walking import GRAVITY_M_S2

# Each takes the fraction of the recording that has passed, and is at most 1 in size.
DRIFT_SHAPES: dict[str, Callable[[Array], Array]] = {
    "linear": lambda passed: passed,
    "exponential": lambda passed: 1 - np.exp(-5 * passed),
    "sinusoidal": lambda passed: np.sin(3 * np.pi * passed),
    "sigmoid": lambda passed: 1 / (1 + np.exp(-20 * (passed - 0.5))),
}


def planted_drift(shape: str, size_n: float, samples: int) -> Array:
    return size_n * DRIFT_SHAPES[shape](np.linspace(0, 1, samples))


def running_force(
    rng: np.random.Generator,
    *,
    mass_kg: float = 70.0,
    speed_m_s: float = 3.0,
    sampling_rate_hz: float = 300.0,
    duration_s: float = 30.0,
    noise_n: float = 4.0,
) -> Array:
    """Anteroposterior and vertical force without drift, as (component, sample). It starts at any point of a step.

    A stance is half a sine with an early impact peak, scaled so that each step carries the body's weight.
    """
    times_s = np.arange(round(duration_s * sampling_rate_hz)) / sampling_rate_hz
    step_s = 0.42 - 0.02 * speed_m_s
    steps_s = step_s * (1 + 0.015 * rng.standard_normal(int(1.05 * duration_s / step_s) + 5))
    strikes_s = np.cumsum(steps_s) - steps_s - (1 + rng.random()) * step_s
    contacts_s = 0.46 * speed_m_s**-0.6 * (1 + 0.015 * rng.standard_normal(steps_s.size))
    impacts = 0.3 + 0.04 * rng.standard_normal(steps_s.size)
    step = np.searchsorted(strikes_s, times_s) - 1
    phase = np.minimum((times_s - strikes_s[step]) / contacts_s[step], 1)
    weight_n = mass_kg * GRAVITY_M_S2
    shape = np.sin(np.pi * phase) + impacts[step] * np.sin(np.pi * np.minimum(4 * phase, 1)) ** 2
    vertical_n = shape * (weight_n * steps_s / contacts_s / (2 / np.pi + impacts / 8))[step]
    force_n = np.array([-0.1 * speed_m_s * weight_n * np.sin(2 * np.pi * phase), vertical_n])
    hum_n = noise_n * np.sin(2 * np.pi * 47 * times_s + rng.uniform(0, 2 * np.pi, (2, 1)))
    return force_n + hum_n + rng.normal(0, noise_n, force_n.shape)
