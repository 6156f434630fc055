"""Stride series from the steps of an accelerometer recording."""

import xarray as xr

from gaitdrift.accelerometer.steps import of_one_gait, step_table
from gaitdrift.accelerometer.variability import one_foot
from gaitdrift.io.artifacts import variable

# Each parameter's column among the steps, and its units.
TIMES = {"ST": ("stride_time", "s"), "stance_time": ("contact_time", "s"), "step_time": ("step_time", "s")}
LENGTHS = {"SL": ("stride_length", "m"), "step_length": ("step_length", "m")}
SPEED = {"SS": ("stride_speed", "m/s")}


def one_gait_strides(found: xr.Dataset, gait: str) -> tuple[xr.Dataset, list[str]]:
    """One gait's strides in a `contacts` artifact, and what the report should say about them."""
    steps = step_table(found)
    chosen = of_one_gait(steps, gait)
    strides = one_foot(chosen).set_index(["bout", "number"])
    # A stride whose contact was missed keeps its place. A bout's last contact starts none.
    places = [
        (bout, each) for bout, last in chosen.groupby("bout").number.max().items() for each in range(0, last - 1, 2)
    ]
    strides = strides.reindex(places).eval("stride_speed = stride_length / stride_time")
    parameters = TIMES | {"none": {}, "constant": LENGTHS, "measured": LENGTHS | SPEED}[found.speed_source]
    series = {
        name: variable("stride", strides[column].to_numpy(float), units, column.replace("_", " "))
        for name, (column, units) in parameters.items()
    }
    bouts = variable("stride", strides.index.get_level_values("bout").to_numpy(int), "1", "bout, from 1")
    notes = []
    if other := sorted(set(steps.gait) - set(chosen.gait)):
        cure = "To analyse that gait instead, set accelerometer.series_gait."
        notes.append(f"This recording's {' and '.join(other)} is left out of the stride series. {cure}")
    if found.speed_source == "constant":
        notes.append("The speed is a constant, so lengths are only times multiplied by it, and add no information.")
    return xr.Dataset(series, {"bout": bouts}), notes
