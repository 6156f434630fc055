"""What `gaitdrift check` says about curves: the cycles that were found, and how far cleaning moves their peaks."""

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import counted
from gaitdrift.signals.padding import left_justified
from gaitdrift.waveforms.cleaning import clean_curves, smooth_curves
from gaitdrift.waveforms.curves import from_datasets

_FAR = 0.02  # of the curve's range
_WAYS = {"events": "at the files' events", "force": "at the force's contacts", "period": "by their own period"}


def contents_of(recording: xr.Dataset) -> str:
    rate = f"{recording.sampling_rate_hz:g} Hz; " if "sampling_rate_hz" in recording.attrs else ""
    if "cut_by" in recording.attrs:
        return f"{rate}continuous, cut {_WAYS[recording.cut_by]}"
    return rate + counted(recording.sizes["trial"], "curve")


def cycles_line(recording: xr.Dataset) -> str:
    """As in "knee: 38 of 40 cycles, of 0.74 s"."""
    facts = recording[["measure", "reason", "start_s", "end_s"]].to_dataframe()
    return "; ".join(
        f"{'' if name == ONLY_MEASURE else f'{name}: '}{(own.reason == '').sum()} of {len(own)} cycles, "
        f"of {(own.end_s - own.start_s).median():.2f} s"
        for name, own in facts.groupby("measure", sort=False)
    )


def peaks_of(recording: xr.Dataset, settings: Settings) -> pd.DataFrame:
    """Each curve's extremes before and after cleaning. One that is left out has no row."""
    recorded = from_datasets([recording.assign_attrs(subject="", condition="")])
    cleaned = smooth_curves(clean_curves(recorded, settings.outliers)[0], settings.smoothing)
    kept, columns = np.isfinite(cleaned.values[:, 0]), {"measure": recorded.measure, "units": recorded.units}
    for stage, values in (("", left_justified(recorded.values)), ("_cleaned", cleaned.values)):
        columns |= {
            f"maximum{stage}": np.fmax.reduce(values, axis=1),
            f"minimum{stage}": np.fmin.reduce(values, axis=1),
        }
    return pd.DataFrame(columns)[kept]


def peak_lines(peaks: pd.DataFrame) -> tuple[list[str], list[str]]:
    """A line for each measure's mean extremes; and the measures whose peak cleaning moves far."""
    lines, moved = [], []
    for name, own in peaks.groupby("measure", sort=False):
        mean, units = own.mean(numeric_only=True), next((f" {each}" for each in own.units if each != "1"), "")
        changes = {end: mean[f"{end}_cleaned"] - mean[end] for end in ("maximum", "minimum")}
        if any(changes.values()):
            parts = (f"{end} from {mean[end]:.4g} to {mean[f'{end}_cleaned']:.4g}{units}" for end in changes)
            lines.append(f"{name}: cleaning moves the mean peaks: the {', and the '.join(parts)}")
        else:
            ends = f"a maximum of {mean.maximum:.4g} and a minimum of {mean.minimum:.4g}{units}"
            lines.append(f"{name}: cleaning leaves the mean peaks as they are: {ends}")
        if max(map(abs, changes.values())) > _FAR * (mean.maximum - mean.minimum):
            moved.append(str(name))
    return lines, moved


FAR_NOTE = (
    f"Cleaning moves a peak by over {100 * _FAR:g} % of the curve's range. If that is not noise, set `smoothing: none` "
    "and `outliers: none`, or raise smoothing.cutoff."
)
