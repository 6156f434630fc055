"""The artifacts that a worker has lately written or read. Opening one again would take longer than most jobs compute.

They are known by their files' checksums, so what is remembered cannot be out of date.
"""

from collections.abc import Collection
from pathlib import Path

import xarray as xr

from gaitdrift.io.artifacts import read_contents
from gaitdrift.io.netcdf.contents import Contents, dataset_of

_OVERHEAD_BYTES = 20_000  # of an artifact's attributes and objects
_FEWEST_THAT_FIT = 8


class Recent:
    def __init__(self, most_bytes: int) -> None:
        self._most_bytes, self._bytes = most_bytes, 0
        self._kept: dict[tuple[str, ...], Contents] = {}  # by the checksum, and the names of a part; the oldest first

    def _forget(self, key: tuple[str, ...]) -> None:
        if contents := self._kept.pop(key, None):
            self._bytes -= contents.nbytes + _OVERHEAD_BYTES

    def keep(self, key: tuple[str, ...], contents: Contents) -> None:
        self._forget(key)
        if contents.nbytes * _FEWEST_THAT_FIT <= self._most_bytes:
            self._kept[key] = contents
            self._bytes += contents.nbytes + _OVERHEAD_BYTES
        while self._bytes > self._most_bytes:
            self._forget(next(iter(self._kept)))

    def read(self, path: Path, checksum: str, only: Collection[str] | None = None, *, keep: bool = True) -> xr.Dataset:
        """What `read_artifact` gives. A job that goes through a whole cohort should not `keep` it."""
        key = (checksum,) if only is None or (checksum,) in self._kept else (checksum, "only", *only)
        contents = self._kept.get(key) or read_contents(path, only)
        if keep:
            self.keep(key, contents)
        return dataset_of(contents, only)


RECENT = Recent(128 * 2**20)
