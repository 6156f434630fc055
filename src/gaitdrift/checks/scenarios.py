"""The simulated scenarios: their names in the tables, and their sizes."""

import numpy as np

from gaitdrift.arrays import Array

NO_TREND, EQUAL_TRENDS, DIFFERENCE = "no trend", "equal trends", "planted difference"
OWN_CORRELATION, SET_CORRELATION, CUT_STRIDES = "own serial correlation", "set serial correlation", "cut strides"
ALL_CYCLES, COMPARED_CYCLES = "all cycles", "compared cycles"
WHOLE_STANCE, PULSE = "whole stance", "pulse"

TREND_SD = 2.0  # over a trial: the rise of the whole signal, and the amplitude of a sine wave across stance
DIFFERENCE_SD, PULSE_FWHM_PERCENT = 2.0, 20.0
MOST_CYCLES = 200  # a longer trial is simulated at this length
MOST_NODES = 301  # a longer curve is simulated on this many
HOLDS = (0.7, 1.3)  # a test holds its rate between these multiples of alpha: 3.5 and 6.5 % at 0.05


def pulse(nodes: int) -> Array:
    """A Gaussian bump of height 1 at mid-stance."""
    return np.exp(-4 * np.log(2) * (np.linspace(-50, 50, nodes) / PULSE_FWHM_PERCENT) ** 2)


def scenario_label(scenario: str, correlation: float) -> str:
    return f"serial correlation of {correlation:g}" if scenario == SET_CORRELATION else scenario
