"""Compile hot loops with numba, and keep the machine code on disk.

numba's cache notices edits to a kernel's own file only, so a kernel calls no kernel of another file. Its files are
renamed into place, which is safe among many processes as long as they all store the same thing: so call each kernel
with one set of types only (writable, C-ordered arrays; Python ints and floats).
"""

from collections.abc import Callable
from typing import Any

import numba

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy", "nogil": True}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile at the first call. The cache lies beside the source or, if that is read-only, in the user's cache."""
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # nowhere to write: compile in each process
        return numba.njit(**_OPTIONS)(function)
