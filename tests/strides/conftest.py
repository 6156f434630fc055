import numpy as np
import pytest
from scipy.io import loadmat

from gaitdrift.sources.dingwell2010 import RECORDINGS


@pytest.fixture(scope="session")
def trials(mirror):
    """Each trial's SL, ST and SS by name, and its time axis `t`."""
    files = {path.stem: loadmat(path) for path in (mirror / "dingwell2010").glob("*.mat")}
    found = {}
    for each in RECORDINGS:
        key = f"{each.condition}TR{each.trial}"
        columns = dict(zip(("SL", "ST", "SS"), files[each.subject][key].T, strict=False))
        found[f"{each.subject}_{key}"] = columns | {"t": np.cumsum(columns["ST"]) - columns["ST"][0]}
    return found


@pytest.fixture(scope="session")
def areslab(expected):
    return dict(np.load(expected / "areslab_fits.npz"))


@pytest.fixture
def rng():
    return np.random.default_rng(1)
