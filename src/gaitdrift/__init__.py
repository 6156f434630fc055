"""Does my gait data drift, and does that change my conclusions? docs/library.md describes this interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gaitdrift.layout import SNAKEFILE

if TYPE_CHECKING:
    from gaitdrift.interface.comparing import compare
    from gaitdrift.interface.courses import time_course
    from gaitdrift.interface.force import force_cycles
    from gaitdrift.interface.running import analyze, load

__version__ = "0.1.0"
__all__ = ["SNAKEFILE", "analyze", "compare", "force_cycles", "load", "time_course"]

_HOMES = {
    "analyze": "running",
    "load": "running",
    "force_cycles": "force",
    "compare": "comparing",
    "time_course": "courses",
}
_MODULES = ("drift", "mars", "scaling")


def __getattr__(name: str) -> Any:
    # Imported at first use, so that the command line starts without NumPy or numba.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.interface.{_HOMES[name]}"), name)
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_MODULES, "__version__"])
