"""A simulated accelerometer on the trunk, with known contacts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from gaitdrift.arrays import Array
from gaitdrift.stats.surrogates import fractional_gaussian_noise

AXES = ("vertical", "mediolateral", "anteroposterior")
_GPS_INTERVAL_S = 0.1


@dataclass(frozen=True)
class Leg:
    """A part of a session: a pause, and then steps without one."""

    gait: str
    steps: int
    step_s: float
    speed_m_s: float
    pause_s: float = 3.0


@dataclass(frozen=True)
class Session:
    """What the sensor read, by `AXES` with the mediolateral one pointing right, and the steps that made it."""

    acceleration_g: Array
    speed_m_s: Array
    initial_s: Array
    final_s: Array
    sides: list[str]


def _bump(times_s: Array, centre_s: float, sd_s: float) -> Array:
    return np.exp(-0.5 * ((times_s - centre_s) / sd_s) ** 2)


def _foot_load(times_s: Array, gait: str, step_s: float, contact_s: float) -> Array:
    """One contact's force in body weights, from its start at time 0. Its impulse carries the body for one step."""
    phase = np.clip(times_s / contact_s, 0, 1)
    if gait == "running":
        shape = np.sin(np.pi * phase) ** 1.3 + 0.5 * _bump(times_s, 0.035, 0.011)
    else:
        # The foot takes the load during one double support and gives it up during the next.
        ramps = np.clip(np.minimum(phase, 1 - phase) * contact_s / (0.8 * (contact_s - step_s)), 0, 1)
        shape = np.sin(np.pi / 2 * ramps) * (1 + 0.12 * np.cos(2 * np.pi * (phase - 0.1) / 0.8))
    return shape * step_s / np.trapezoid(shape, times_s)


def simulate_session(
    legs: Sequence[Leg],
    sampling_rate_hz: float,
    rng: np.random.Generator,
    *,
    alpha: float = 0.8,
    tilt_deg: tuple[float, float] = (15.0, 5.0),
    noise_g: float = 0.02,
) -> Session:
    """Sum each foot's load, then tilt it forward and sideways by `tilt_deg` and add noise.

    Step times vary by 2.5 % with the exponent `alpha`. The speed is sampled ten times a second and repeated between.
    """
    planned, now_s = [], 0.0
    for leg in legs:
        timing, pace = fractional_gaussian_noise(alpha, leg.steps, 2, rng)
        steps_s = leg.step_s * (1 + 0.025 * timing)
        duties = (0.68 if leg.gait == "running" else 1.24) + 0.015 * rng.normal(size=leg.steps)
        speeds_m_s = leg.speed_m_s * (1 + 0.02 * pace)
        starts_s = now_s + leg.pause_s + np.cumsum(steps_s) - steps_s
        planned += list(zip([leg.gait] * leg.steps, starts_s, steps_s, duties * steps_s, speeds_m_s, strict=True))
        now_s = starts_s[-1] + steps_s[-1]

    times_s = np.arange(round((now_s + 3) * sampling_rate_hz)) / sampling_rate_hz
    (up, right, forward), speed_m_s = np.zeros((3, times_s.size)), np.zeros(times_s.size)
    up += 1
    for index, (gait, start_s, step_s, contact_s, speed) in enumerate(planned):
        near = slice(*np.searchsorted(times_s, [start_s - 0.1, start_s + max(step_s, contact_s) + 0.1]))
        since_s = times_s[near] - start_s
        load = _foot_load(since_s, gait, step_s, contact_s)
        # Standing hands the weight over to the steps, while the foot loads in walking and at once in running.
        handover_s = max(contact_s - step_s, 0.01)
        up[near] += load - np.clip(since_s / handover_s, 0, 1) + np.clip((since_s - step_s) / handover_s, 0, 1)
        right[near] += 0.08 * load * (-1) ** index
        forward[near] -= 0.15 * load * np.sin(2 * np.pi * since_s / contact_s)
        speed_m_s[near][(since_s >= 0) & (since_s < step_s)] = speed

    sensor = Rotation.from_euler("yz", tilt_deg, degrees=True).as_matrix()
    acceleration_g = sensor @ np.array([up, right, forward]) + noise_g * rng.normal(size=(3, times_s.size))
    hold = max(round(_GPS_INTERVAL_S * sampling_rate_hz), 1)
    initial_s = np.array([start_s for _, start_s, *_ in planned])
    return Session(
        acceleration_g,
        speed_m_s[np.arange(times_s.size) // hold * hold],
        initial_s,
        initial_s + np.array([contact_s for *_, contact_s, _ in planned]),
        [("left", "right")[index % 2] for index in range(len(planned))],
    )
