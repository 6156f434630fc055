"""Does my gait data drift, and does that change my conclusions? The public surface is listed in docs/library.md."""

from importlib import import_module
from types import ModuleType

from gaitdrift.layout import SNAKEFILE as SNAKEFILE

__version__ = "0.1.0"


def __getattr__(name: str) -> ModuleType:
    # Lazy, so that the command line starts without NumPy or numba.
    if name in ("drift", "mars", "scaling"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
