import numpy as np
import pytest

from gaitdrift.accelerometer.level import level
from gaitdrift.accelerometer.signal import acceleration_dataset
from gaitdrift.accelerometer.steps import find_steps, step_table
from gaitdrift.config.study import defaults
from gaitdrift.simulate.trunk import AXES


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def options():
    """The default options, by their dotted names."""
    return {"gait": "walking"} | {f"accelerometer.{key}": value for key, value in defaults()["accelerometer"].items()}


@pytest.fixture(scope="session")
def steps_of(options):
    """The steps of an (axis, time) array, whose axes are the first of AXES."""

    def steps(acceleration_g, rate_hz=100, speed_m_s=None, **changes):
        read = acceleration_dataset(acceleration_g, AXES[: len(acceleration_g)], rate_hz, speed_m_s)
        changed = {f"accelerometer.{key}": value for key, value in changes.items()}
        return step_table(find_steps(level(read, (1, 40)), options | changed))

    return steps
