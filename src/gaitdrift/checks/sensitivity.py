"""The headline numbers of a sensitivity grid as one array, with a dimension for each parameter."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.io.artifacts import variable
from gaitdrift.report.section import Section, cell_text
from gaitdrift.report.words import scope


def _coordinate(key: str, values: list[Any]) -> xr.Variable:
    if not all(isinstance(value, int | float) and not isinstance(value, bool) for value in values):
        values = [value if isinstance(value, str) else json.dumps(value) for value in values]
    return variable(key, values, "1", key)


def _acting_parameters(points: Sequence[Sequence[str]], sizes: dict[str, int]) -> list[str]:
    """The options whose values change some job. An option that no job reads says nothing about robustness."""
    jobs = np.reshape([hash(tuple(point)) for point in points], tuple(sizes.values()))
    return [key for axis, key in enumerate(sizes) if np.any(jobs != jobs.take([0], axis=axis))]


def grid_dataset(options: Mapping[str, list[Any]], points: Sequence[Mapping[str, float]]) -> xr.Dataset:
    """`points` holds the headline numbers of each combination of the options' values."""
    coords, table = (
        {key: _coordinate(key, values) for key, values in options.items()},
        pd.DataFrame(points, dtype=float),
    )
    shape = [values.size for values in coords.values()]
    variables = {}
    for name in table:
        units = "%" if "(%" in name else "1"
        short = re.sub(r"\W+", "_", name.partition(" (%")[0].lower()).strip("_")
        variables[short] = variable(tuple(coords), table[name].to_numpy().reshape(shape), units, name)
    return xr.Dataset(variables, coords)


def sensitivity_section(grid: xr.Dataset, files: Sequence[Sequence[str]], caveat: str, dataset: str) -> Section:
    """`files` are those that each point's numbers came from."""
    section, sizes = Section("Sensitivity to the settings", rank=4), {str(key): grid[key].size for key in grid.coords}
    table = pd.DataFrame({values.long_name: values.values.ravel() for values in grid.data_vars.values()})
    ranges = table.agg(["min", "median", "max"]).T.rename_axis("result").reset_index()
    acting = _acting_parameters(files, sizes)
    if acting:
        spans = [f"{name} runs from {cell_text(low)} to {cell_text(high)}" for name, low, _, high in ranges.values[:2]]
        section.findings.append(
            f"Sensitivity{scope(caveat)}: across all values of {', '.join(acting)}, {'; '.join(spans)}."
        )
    if idle := [key for key, size in sizes.items() if key not in acting and size > 1]:
        section.findings.append(
            f"None of the results below depends on {', '.join(idle)}, so trying other values of it tests nothing."
        )
    section.figure(
        "sensitivity",
        "The main results under each setting. A dot is one combination of settings, and the line joins the medians.",
    )
    section.table(ranges, f"The range of each main result. All values are in {dataset}/sensitivity.nc.")
    return section
