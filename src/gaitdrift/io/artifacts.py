"""The netCDF artifacts: what each must carry, and reading and writing them."""

import json
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gaitdrift.errors import InputError
from gaitdrift.io.feet import along_feet, along_plates
from gaitdrift.io.netcdf.contents import Contents, contents_of, dataset_of
from gaitdrift.io.netcdf.reading import read_netcdf
from gaitdrift.io.netcdf.writing import write_netcdf

FORMAT_VERSION = 1
# What an artifact takes over from its first input, unless it says otherwise.
INHERITED = ("speed_m_s", "group", "mass_kg", "sampling_rate_hz", "block_start_s", "empty_curves")


def variable(dims: str | tuple[str, ...], values: Any, units: str, long_name: str) -> xr.Variable:
    """A variable or coordinate with the two attributes that all must have. Use "1" where there is no unit."""
    return xr.Variable(dims, values, {"units": units, "long_name": long_name})


def text_variable(dim: str, labels: Iterable[str], long_name: str) -> xr.Variable:
    return variable(dim, np.array(list(labels), dtype=str), "1", long_name)


@cache
def software_versions() -> dict[str, str]:
    names = ("gaitdrift", "snakemake", "numpy", "scipy", "pandas", "xarray", "netCDF4", "spm1d", "numba", "matplotlib")
    return {name: version(name) for name in names}


def notes_of(artifact: xr.Dataset) -> list[str]:
    """What this artifact's stage, and those before it, had to say about the recording."""
    return json.loads(artifact.attrs.get("notes", "[]"))


def write_artifact(artifact: xr.Dataset, path: Path, attributes: Mapping[str, Any]) -> Contents:
    """Returns what the file now holds."""
    for name, values in artifact.variables.items():
        if not {"units", "long_name"} <= set(values.attrs):
            raise ValueError(f'"{name}" lacks units or a long_name: make it with gaitdrift.artifacts.variable')
    stamp = {"format_version": FORMAT_VERSION, "software": json.dumps(software_versions())}
    contents = contents_of(artifact, {**attributes, **stamp})
    write_netcdf(along_plates(contents), path)
    return contents


def read_contents(path: Path, only: Collection[str] | None = None) -> Contents:
    contents = read_netcdf(path, only)
    if contents.attributes.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
        raise InputError(f"{path}: written by a newer gaitdrift. Upgrade to read it.")
    return along_feet(contents)


def read_artifact(path: Path, only: Collection[str] | None = None) -> xr.Dataset:
    """Read an artifact into memory, or `only` some of its variables and coordinates, as `dataset_of` does."""
    return dataset_of(read_contents(path, only))
