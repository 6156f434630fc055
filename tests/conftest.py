import os
from pathlib import Path

import pytest
from hypothesis import settings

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
