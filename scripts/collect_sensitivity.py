"""Gather the headline numbers of a sensitivity grid into one array, with a dimension for each parameter."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.artifacts import variable
from gaitdrift.job import Job
from gaitdrift.report.section import Section, cell_text


def coordinate(key: str, values: list[Any]) -> xr.Variable:
    if not all(isinstance(value, int | float) and not isinstance(value, bool) for value in values):
        values = [value if isinstance(value, str) else json.dumps(value) for value in values]
    return variable(key, values, "1", key)


def acting_parameters(points: list[list[int]], sizes: dict[str, int]) -> list[str]:
    """Those that lead to different jobs. A number that never sees a parameter is not thereby robust to it."""
    jobs = np.reshape([hash(tuple(point)) for point in points], tuple(sizes.values()))
    return [key for axis, key in enumerate(sizes) if np.any(jobs != jobs.take([0], axis=axis))]


def main(job: Job) -> None:
    coords = {key: coordinate(key, values) for key, values in job.params["grid"]}
    headlines = [Section.load(path).headlines for path in job.paths("sections")]
    points = [{k: v for index in indices for k, v in headlines[index].items()} for indices in job.params["points"]]
    table = pd.DataFrame(points, dtype=float)
    shape = [values.size for values in coords.values()]
    variables = {}
    for name in table:
        units = "%" if "(%" in name else "1"
        short = re.sub(r"\W+", "_", name.partition(" (%")[0].lower()).strip("_")
        variables[short] = variable(tuple(coords), table[name].to_numpy().reshape(shape), units, name)
    job.save(xr.Dataset(variables, coords).assign_attrs(coverage=job.coverage), "grid")

    section = Section("Sensitivity to the settings")
    ranges = table.agg(["min", "median", "max"]).T.rename_axis("headline number").reset_index()
    scope = f" ({job.caveat})" if job.caveat else ""
    acting = acting_parameters(job.params["points"], dict(zip(coords, shape, strict=True)))
    if acting:
        spans = [f"{name} runs from {cell_text(low)} to {cell_text(high)}" for name, low, _, high in ranges.values[:2]]
        section.findings.append(f"Sensitivity{scope}: across all values of {', '.join(acting)}, {'; '.join(spans)}.")
    if idle := [key for key, values in coords.items() if key not in acting and values.size > 1]:
        section.findings.append(
            f"No headline number of this dataset uses {', '.join(idle)}, so the grid tests nothing there."
        )
    section.figure(
        "sensitivity", "Each headline number across the grid. A dot is one combination; the line joins medians."
    )
    section.table(ranges, f"The range of each headline number. All values are in {job.dataset}/sensitivity.nc.")
    section.save(job.outputs["section"])
