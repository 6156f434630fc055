"""The artifacts that a worker has lately written or read. Opening one again would take longer than most jobs compute.

They are known by their files' checksums, so what is remembered cannot be out of date.
"""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import xarray as xr

from gaitdrift.io.artifacts import read_contents
from gaitdrift.io.netcdf.contents import Contents, dataset_of

_OVERHEAD_BYTES, _VARIABLE_BYTES = 10_000, 1000  # of the attributes and objects of an artifact, and of each variable
_FEWEST_THAT_FIT = 8
_SMALL_BYTES = 2**15  # of a variable


def _bytes_of(contents: Contents) -> int:
    return contents.nbytes + _OVERHEAD_BYTES + _VARIABLE_BYTES * len(contents.dims)


class _Shelf:
    """Artifacts by their checksums. When it is full, those that were put on it longest ago are forgotten."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes, self._bytes = most_bytes, 0
        self._kept: dict[str, Contents] = {}

    def _take(self, checksum: str) -> Contents | None:
        if contents := self._kept.pop(checksum, None):
            self._bytes -= _bytes_of(contents)
        return contents

    def put(self, checksum: str, contents: Contents) -> None:
        if earlier := self._take(checksum):
            contents = replace(contents, variables=earlier.variables | contents.variables)
        if contents.nbytes * _FEWEST_THAT_FIT <= self._most_bytes:
            self._kept[checksum] = contents
            self._bytes += _bytes_of(contents)
        while self._bytes > self._most_bytes:
            self._take(next(iter(self._kept)))

    def find(self, checksum: str, only: Collection[str] | None) -> Contents | None:
        contents = self._kept.get(checksum)
        return contents if contents and contents.variables.keys() >= set(contents.names(only)) else None


class Recent:
    """Signals and curves are wanted by the next few jobs, and the small variables by the cohort's jobs much later.

    So the small ones are also kept apart, where the large ones cannot push them out.
    """

    def __init__(self, most_bytes: int) -> None:
        self._whole, self._small = _Shelf(most_bytes * 2 // 3), _Shelf(most_bytes // 3)

    def keep(self, checksum: str, contents: Contents, *, whole: bool = True) -> None:
        self._small.put(checksum, contents.up_to(_SMALL_BYTES))
        if whole:
            self._whole.put(checksum, contents)

    def read(self, path: Path, checksum: str, only: Collection[str] | None = None, *, keep: bool = True) -> xr.Dataset:
        """What `read_artifact` gives. A job that goes through a whole cohort should not `keep` its large variables."""
        contents = self._whole.find(checksum, only) or self._small.find(checksum, only) or read_contents(path, only)
        self.keep(checksum, contents, whole=keep)
        return dataset_of(contents, only)


RECENT = Recent(144 * 2**20)
