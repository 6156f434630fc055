"""Compile hot loops with numba, and keep the machine code on disk.

numba's cache notices edits to a kernel's own file only, so a kernel calls no kernel of another file. Its files are
renamed into place, which is safe among many processes as long as they all store the same thing: so call each kernel
with one set of types only (writable, C-ordered arrays; Python ints and floats).

For the same reason each kind of processor has files of its own. Two that compile at once, as a cluster's nodes do,
would both write entry 1 of one index, and one of them would later load instructions that it does not have.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba
from llvmlite import binding

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy", "nogil": True}


@cache
def _processor() -> str:
    """A short name for the processor that numba compiles for."""
    facts = [binding.get_process_triple(), binding.get_host_cpu_name()]
    facts += [getattr(numba.config, name) for name in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")]
    with suppress(RuntimeError):  # LLVM cannot list the features of every processor
        facts.append(binding.get_host_cpu_features().flatten())
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:8]


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile at the first call. The cache lies beside the source or, if that is read-only, in the user's cache."""
    function.__qualname__ += f"_{_processor()}"  # which names the cache's files
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # nowhere to write: compile in each process
        return numba.njit(**_OPTIONS)(function)
