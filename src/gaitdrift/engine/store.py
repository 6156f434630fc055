"""Read the artifacts of an output folder."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from gaitdrift.engine.recent import RECENT
from gaitdrift.io.files import sha256


@dataclass(kw_only=True)
class Store:
    """`remembers` keeps even large variables in memory for later jobs, which is worth it for one subject's only."""

    out: Path
    remembers: bool = False
    _known_checksums: dict[Path, str] = field(default_factory=dict)

    def checksum(self, path: Path) -> str:
        if path not in self._known_checksums:
            self._known_checksums[path] = sha256(path)
        return self._known_checksums[path]

    def read(self, path: Path, only: Collection[str] | None = None) -> xr.Dataset:
        """An artifact, or `only` some of its variables and coordinates."""
        return RECENT.read(path, self.checksum(path), only, keep=self.remembers)
