import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from scipy.io import loadmat

from browsing import chromium
from gaitdrift.engine.processes import collect_seldom
from gaitdrift.studies.kozlowska.source import RECORDINGS

collect_seldom()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def mirror():
    """The folder of real recordings."""
    folder = os.environ.get("GAITDRIFT_MIRROR")
    if not folder:
        pytest.skip("needs the real recordings: set GAITDRIFT_MIRROR to their folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def expected(mirror):
    """The folder of the original authors' numbers."""
    folder = mirror.parent / "expected"
    if not folder.is_dir():
        pytest.skip("needs the original authors' numbers, in a folder `expected` beside GAITDRIFT_MIRROR")
    return folder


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


@pytest.fixture(scope="session")
def cases(mirror):
    """The folder of other labs' files that went wrong."""
    folder = mirror.parent / "cases"
    if not folder.is_dir():
        pytest.skip("needs a folder `cases` beside GAITDRIFT_MIRROR")
    return folder


@pytest.fixture
def page():
    with chromium() as browser:
        yield browser.new_page(viewport={"width": 1400, "height": 900})
