import numpy as np
import pytest

from gaitdrift.accelerometer.level import level
from gaitdrift.accelerometer.steps import find_steps, step_table
from gaitdrift.io.forms import acceleration_dataset
from gaitdrift.options.settings import Settings
from gaitdrift.studies.demo.trunk import AXES


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def steps_of():
    """The steps of an (axis, time) array, whose axes are the first of AXES."""

    def steps(acceleration_g, rate_hz=100, speed_m_s=None, **changes):
        read = acceleration_dataset(acceleration_g, AXES[: len(acceleration_g)], rate_hz, speed_m_s)
        return step_table(find_steps(level(read, (1, 40)), Settings(accelerometer=changes)))

    return steps
