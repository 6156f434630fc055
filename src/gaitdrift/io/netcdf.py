"""Open netCDF files in any folder. On Windows the C library misreads a path that is not ASCII, so it never gets one."""

from contextlib import chdir
from pathlib import Path

import netCDF4


def open_netcdf(path: Path) -> netCDF4.Dataset:
    if str(path).isascii():
        return netCDF4.Dataset(path)
    return netCDF4.Dataset("file", memory=path.read_bytes())


def create_netcdf(path: Path) -> netCDF4.Dataset:
    """For a file whose own name is ASCII. One made in memory would lose the order of its variables."""
    if str(path).isascii():
        return netCDF4.Dataset(path, "w")
    with chdir(path.parent):
        return netCDF4.Dataset(path.name, "w")
