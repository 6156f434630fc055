"""Keep an HDF5 file (MATLAB v7.3, netCDF-4) within the limits, and within itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gaitdrift.errors import InputError
from gaitdrift.io.readers import limits


def _outside(name: object) -> InputError:
    return InputError(f"{name}: it points to data in other files, which are not followed. Save it as one file.")


@dataclass
class Budget:
    """What a file has used so far."""

    path: Path
    unpacked_bytes: int = 0
    variables: int = 0

    def spend(self, item: Any, depth: int) -> None:
        """Count a group or a dataset before it is read."""
        if getattr(item, "external", None) or getattr(item, "is_virtual", False):
            raise _outside(self.path)
        self.variables += 1
        if hasattr(item, "dtype") and item.shape is not None:
            self.unpacked_bytes += item.nbytes
        limits.enforce(self.path, depth, limits.MAX_DEPTH, "levels of nesting")
        limits.enforce(self.path, self.variables, limits.MAX_VARIABLES, "variables")
        limits.enforce(self.path, self.unpacked_bytes, limits.MAX_UNPACKED_BYTES, "bytes unpacked")


def members(group: Any) -> Iterator[tuple[str, Any]]:
    import h5py

    for name in group:
        if not isinstance(group.get(name, getlink=True), h5py.HardLink):
            raise _outside(group.file.filename)
        yield name, group[name]


def check_limits(path: Path) -> bool:
    """Walk a file without reading its data. Returns whether it is HDF5 at all."""
    import h5py

    def visit(item: Any, depth: int) -> None:
        budget.spend(item, depth)
        for _, member in members(item) if isinstance(item, h5py.Group) else ():
            visit(member, depth + 1)

    budget = Budget(path)
    if h5py.is_hdf5(path):
        with h5py.File(path, "r", locking=False) as file:
            visit(file, 0)
    return budget.variables > 0
