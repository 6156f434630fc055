"""Simulated walkers whose steps are hard to find with a sensor on the trunk. Their sizes are in g, at 100 Hz."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

RATE_HZ = 100


def _sensed(rng, steps_s, sizes_g, seconds_g, second_at):
    """The vertical and the mediolateral acceleration, and the times of the contacts.

    Each step has an impact, a hump as the foot takes the weight, and a second hump at the fraction `second_at` of it.
    """
    contacts_s = 4 + np.cumsum(steps_s) - steps_s
    times_s = np.arange(round((contacts_s[-1] + 5) * RATE_HZ)) / RATE_HZ
    up, right = np.zeros((2, times_s.size))
    sharpness = rng.uniform(0.3, 1.2)

    def bump(at_s, sd_s):
        return np.exp(-0.5 * ((times_s - at_s) / sd_s) ** 2)

    for index, (at_s, step_s, size, second) in enumerate(zip(contacts_s, steps_s, sizes_g, seconds_g, strict=True)):
        push = size * (bump(at_s + 0.08, 0.07) + sharpness * bump(at_s + 0.025, 0.02))
        push += second * bump(at_s + 0.08 + (second_at + rng.normal(0, 0.04)) * step_s, 0.07)
        unloading = bump(at_s + 0.08 + step_s / 2, step_s / 3) + bump(at_s + 0.08 - step_s / 2, step_s / 3)
        up += push - unloading * push.sum() / unloading.sum()  # the trunk ends at the height where it began
        right += (-1) ** index * (0.05 * bump(at_s + step_s / 2, step_s / 4) - 0.2 * size * bump(at_s + 0.05, 0.03))
    sway = gaussian_filter1d(rng.normal(size=(2, times_s.size)), 8)
    noise = 0.003 * sway / sway.std() + rng.uniform(0.003, 0.012) * rng.normal(size=sway.shape)
    return np.array([1 + up, right]) + noise, contacts_s


def short_walk(rng):
    """10 to 25 steps. The first two and the last two are weaker and slower, as are those of a turn in two of three."""
    count = rng.integers(10, 26)
    vigour = np.ones(count)
    vigour[[0, -1]], vigour[[1, -2]] = rng.uniform(0.1, 0.35, 2), rng.uniform(0.35, 0.8, 2)
    if (turn := rng.choice([0, count // 2 - 1, count - 4])) > 0:
        vigour[turn : turn + 3] = rng.uniform(0.1, 0.35, 3)
    step_s = rng.uniform(0.5, 0.7)
    steps_s = step_s * rng.normal(1, 0.03, count) * (1 + (1 - vigour) * rng.uniform(-0.1, 0.35, count))
    sizes_g = 0.35 * (0.55 / step_s) ** 2 * rng.uniform(0.7, 1.2) * vigour * rng.normal(1, 0.1, count)
    return _sensed(rng, steps_s, sizes_g, 0.15 * sizes_g, 0.35)


def slow_walk(rng):
    """40 uneven steps of 0.7 to 0.85 s, with a limp. The steps of one foot or of both have a second hump."""
    foot = (-1) ** np.arange(40)
    steps_s = rng.uniform(0.7, 0.85) * (1 + rng.uniform(0, 0.15) * foot) * rng.normal(1, 0.08, 40)
    sizes_g = rng.uniform(0.13, 0.25) * (1 + rng.uniform(-0.25, 0.25) * foot) * rng.normal(1, 0.15, 40)
    seconds_g = sizes_g * rng.uniform(0.5, 1.1) * np.where(foot > 0, 1, rng.choice([0.3, 1])) * rng.normal(1, 0.2, 40)
    return _sensed(rng, steps_s, sizes_g, seconds_g, rng.uniform(0.4, 0.6))


def limp(rng):
    """40 steps, of which every second is up to 1.8 times as long as the other, and up to three times as strong."""
    foot = (-1) ** np.arange(40)
    steps_s = rng.uniform(0.55, 0.85) * (1 + rng.uniform(0.1, 0.28) * foot) * rng.normal(1, 0.05, 40)
    sizes_g = rng.uniform(0.15, 0.3) * (1 + rng.uniform(-0.5, 0.5) * foot) * rng.normal(1, 0.1, 40)
    return _sensed(rng, steps_s, sizes_g, 0.15 * sizes_g, 0.35)


def shuffle(rng):
    """40 quick, gentle and unequal steps, whose stride lasts as long as a step of `slow_walk`."""
    foot = (-1) ** np.arange(40)
    steps_s = rng.uniform(0.39, 0.48) * (1 + rng.uniform(0, 0.08) * foot) * rng.normal(1, 0.04, 40)
    sizes_g = rng.uniform(0.15, 0.3) * (1 + rng.uniform(-0.25, 0.25) * foot) * rng.normal(1, 0.1, 40)
    return _sensed(rng, steps_s, sizes_g, 0 * sizes_g, 0.5)
