"""A dataset's tables of steps, bouts and variability."""

from collections.abc import Iterable, Sequence

import pandas as pd
import xarray as xr

from gaitdrift.accelerometer.intervals import UNITS
from gaitdrift.accelerometer.steps import passed_over_table, step_table
from gaitdrift.accelerometer.variability import RESULTS
from gaitdrift.io.artifacts import notes_of
from gaitdrift.io.rows import IDENTITY

_WITH_UNITS = {
    name: f"{name}_{unit}" for name, unit in ({"initial_contact": "s", "final_contact": "s"} | UNITS).items()
}
_FIXED = ["subject", "condition", "bout", "side", "initial_contact_s", "final_contact_s"]


def _labels_first(parts: list[pd.DataFrame], first: Sequence[str]) -> pd.DataFrame:
    table = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    return table[[*first, *table.columns.drop(list(first))]]


def _bouts_of(steps: pd.DataFrame) -> pd.DataFrame:
    grouped = steps.assign(sided=steps.side != "").groupby([*IDENTITY, "bout", "gait", "detector"], sort=False)
    return grouped.agg(
        start_s=("initial_contact_s", "min"),
        end_s=("initial_contact_s", "max"),
        steps=("number", "size"),
        steps_with_side=("sided", "sum"),
        step_time_s=("step_time_s", "mean"),
        contact_time_s=("contact_time_s", "mean"),
    ).reset_index()


def step_tables(recordings: Iterable[tuple[xr.Dataset, xr.Dataset]]) -> dict[str, pd.DataFrame]:
    """From each recording's `contacts` and `variability` artifacts."""
    steps, results, notes, passed_over = [], [], [], []
    for found, variability in recordings:
        labels = {name: found.attrs[name] for name in IDENTITY}
        steps.append(step_table(found).rename(columns=_WITH_UNITS).assign(**labels))
        result = pd.DataFrame({name: variability[name].values for name in RESULTS})
        result.insert(2, "unit", result.parameter.map(UNITS))
        results.append(result.assign(**labels, speed_source=found.speed_source))
        passed_over.append(passed_over_table(found).assign(**labels))
        notes += [labels | {"note": note} for note in notes_of(found)]
    table = _labels_first(steps, [*_FIXED, "trial"])
    return {
        "steps": table,
        "bouts": _bouts_of(table),
        "step_variability": _labels_first(results, IDENTITY),
        "passed_over": _labels_first(passed_over, IDENTITY),
        "step_notes": pd.DataFrame(notes, columns=[*IDENTITY, "note"]),
    }
