"""Compare the contacts that were found with those of a reference, such as a force plate."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import linear_sum_assignment

from gaitdrift.accelerometer.steps import find_steps, step_table
from gaitdrift.arrays import Array, Indices
from gaitdrift.io.artifacts import variable
from gaitdrift.options.settings import Settings

MATCH_S = 0.25
STOP_S = 2.0  # true contacts further apart than this have a stop between them, not a step
_END_S = 0.4  # a contact this near an end of the recording may be cut, or lack the flight beside it
TIMES = ("initial_contact", "final_contact", "contact_time", "step_time")


def match_events(found_s: Array, true_s: Array, tolerance_s: float) -> tuple[Indices, Indices]:
    """Pair found with true times, each at most once: as many pairs as the tolerance allows, and then the closest."""
    distance_s = np.abs(found_s[:, None] - true_s)
    near = distance_s <= tolerance_s
    found, true = linear_sum_assignment(np.where(near, distance_s, 1e6))
    return found[near[found, true]], true[near[found, true]]


def reference_dataset(initial_s: Array, final_s: Array, sides: Sequence[str] | None = None) -> xr.Dataset:
    """Label the true contacts of a recording."""
    side = np.array([""] * initial_s.size if sides is None else sides, dtype=str)
    return xr.Dataset(
        {
            "initial_contact": variable("step", initial_s, "s", "true initial contact"),
            "final_contact": variable("step", final_s, "s", "true final contact"),
            "side": variable("step", side, "1", "left, right, or empty if unknown"),
        }
    )


def beside_truth(steps: pd.DataFrame, reference: xr.Dataset, scored_s: tuple[float, float]) -> pd.DataFrame:
    """A row for each true contact, with the step found for it, and for each step that has no true contact.

    Only those within `scored_s` are kept. Errors are found less true.
    """
    true = pd.DataFrame({f"true_{name}": reference[name].values for name in reference.data_vars})
    found_at, true_at = match_events(steps.initial_contact.to_numpy(), true.true_initial_contact.to_numpy(), MATCH_S)
    found = steps[["gait", "side", "initial_contact", "final_contact", "step_time"]].reset_index(drop=True)
    intervals_s = -true.true_initial_contact.diff(-1)
    true["true_step_time"] = intervals_s.where(intervals_s < STOP_S)
    paired = true.join(found.iloc[found_at].set_axis(true_at))
    rows = pd.concat([paired, found.drop(index=found_at)], ignore_index=True)
    rows = rows[rows.true_initial_contact.fillna(rows.initial_contact).between(*scored_s)]
    for prefix in ("", "true_"):
        rows[f"{prefix}contact_time"] = rows[f"{prefix}final_contact"] - rows[f"{prefix}initial_contact"]
    errors = {f"{name}_error_ms": 1000 * (rows[name] - rows[f"true_{name}"]) for name in TIMES}
    return rows.assign(**errors).rename(columns={f"{p}{name}": f"{p}{name}_s" for name in TIMES for p in ("", "true_")})


def contact_errors(recordings: Iterable[tuple[xr.Dataset, xr.Dataset]], settings: Settings) -> pd.DataFrame:
    """Each true contact beside what the default and the published detector find, from signals and references."""
    parts = {}
    for signal, reference in recordings:
        scored_s = (_END_S, float(signal.time[-1]) - _END_S)
        for detector in ("auto", "published"):
            steps = step_table(find_steps(signal, settings, detector))
            parts[signal.subject, signal.condition, detector] = beside_truth(steps, reference, scored_s)
    return pd.concat(parts, names=["subject", "condition", "detector", None]).droplevel(-1).reset_index()


def accuracy(rows: pd.DataFrame) -> pd.Series:
    """Counts, and each time's mean and mean absolute error, of rows from `beside_truth`."""
    true, found = rows.true_initial_contact_s.notna(), rows.initial_contact_s.notna()
    summary = {"contacts": true.sum(), "found": (true & found).sum(), "false": (found & ~true).sum()}
    for name in TIMES:
        errors_ms = rows[f"{name}_error_ms"]
        summary |= {f"{name}_bias_ms": errors_ms.mean(), f"{name}_mae_ms": errors_ms.abs().mean()}
    return pd.Series(summary)


def accuracy_table(summary: pd.DataFrame) -> pd.DataFrame:
    """Rows of `accuracy`, as the report shows them."""
    counts = summary[["contacts", "found", "false"]].astype(int).rename(columns=str.capitalize)
    errors = {
        f"{name.replace('_', ' ').capitalize()} (ms)": [
            f"{size:.1f} ({bias:+.1f})" for size, bias in summary[[f"{name}_mae_ms", f"{name}_bias_ms"]].to_numpy()
        ]
        for name in TIMES
    }
    return counts.assign(**errors).reset_index().rename(columns=lambda name: name[0].upper() + name[1:])
