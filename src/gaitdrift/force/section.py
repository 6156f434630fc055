"""What the report says about the plates' drift and the stances."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.force.remarks import PLAUSIBLE_WEIGHTS
from gaitdrift.io.recording import safe_name
from gaitdrift.io.rows import IDENTITY
from gaitdrift.phrases import counted, listed
from gaitdrift.report.section import Section, recording_label
from gaitdrift.report.words import scope, tally

CITATION = (
    "Alcantara RS (2019). Dryft: Python and MATLAB packages to correct drifting ground reaction force signals "
    "(software: github.com/alcantarar/dryft)."
)
_ENOUGH_STANCES = 0.75
_METHODS = {
    "spline": "A cubic spline through those readings is subtracted. It passes through them, so the unloaded force "
    "afterwards is near zero by construction",
    "stepwise": "Each step has the mean of the readings before and after it subtracted",
}


def _with_sd(table: pd.DataFrame, name: str, unit: str, factor: float = 1.0) -> list[str]:
    pairs = (factor * table[[f"{name}_{unit}", f"{name}_sd_{unit}"]]).round(1).to_numpy() + 0.0  # no "-0.0"
    return [" ± ".join(f"{value:.1f}" for value in pair if pd.notna(value)) for pair in pairs]


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "recording": [recording_label(row) for row in table.to_dict("records")],
            "plate": table.plate,
            "unloaded phases": table.unloaded_phases,
            "scatter (N)": table.scatter_n,
            "unloaded force before (N)": _with_sd(table, "aerial_before", "n"),
            "unloaded force after (N)": _with_sd(table, "aerial_after", "n"),
            "stances before": table.stances_before,
            "stances after": table.stances_after,
            "contact before (ms)": _with_sd(table, "contact_before", "s", 1000),
            "contact after (ms)": _with_sd(table, "contact_after", "s", 1000),
        }
    )


def _span(values: pd.Series, unit: str) -> str:
    low, high = (f"{round(value, 1) + 0.0:.1f}" for value in (values.min(), values.max()))
    return f"{low} {unit}" if low == high else f"{low} to {high} {unit}"


def _describe(section: Section, corrected: pd.DataFrame, scope: str) -> None:
    section.findings.append(
        f"Drift{scope}: unloaded, a plate reads {_span(corrected.aerial_before_n, 'N')} on average, and that reading "
        f"moves by up to {corrected.drift_range_n.max():.1f} N within a trial. After drift removal it reads "
        f"{_span(corrected.aerial_after_n, 'N')}."
    )
    section.headlines["largest drift within a trial (N)"] = corrected.drift_range_n.max()
    counts = f"{corrected.stances_before.sum()} stances are accepted before and {corrected.stances_after.sum()} after"
    change_ms = 1000 * (corrected.contact_after_s - corrected.contact_before_s).dropna()
    if change_ms.empty:
        section.findings.append(f"Contact time cannot be compared{scope}: {counts} drift removal.")
        return
    section.findings.append(
        f"Removing the drift{scope} changes a trial's mean contact time by {_span(change_ms, 'ms')}; {counts}."
    )
    section.headlines["mean change in contact time from drift removal (ms)"] = change_ms.mean()


def drift_section(table: pd.DataFrame, method: str, caveat: str) -> Section:
    """How far the unloaded plates were from zero, and what removing that did to contact time."""
    corrected = table[table.unloaded_phases > 0]
    section = Section("Drift of the unloaded plate", citations=[CITATION])
    if len(corrected):
        _describe(section, corrected, scope(caveat))
    if lacking := len(table) - len(corrected):
        section.findings.append(
            f"Drift was not removed from {lacking} of {len(table)} plate recordings{scope(caveat)}, which have no "
            "unloaded phase. Walking on one plate never has one: set `drift: none` for it."
        )
    if len(corrected):
        section.text(
            "An unloaded plate should read zero, so what it reads in the middle of each flight or swing is drift. "
            f"{_METHODS[method]}. Scatter is how far a reading lies from what its neighbours "
            "predict (RMS), and shows how much noise the correction brings with it."
        )
        section.figure("drift", "The largest drift, and each plate of each trial before and after drift removal.")
    caption = "Vertical force in the unloaded phases, and contact time of the accepted stances (mean ± SD)."
    section.table(_shown(table), caption, folded=len(table) > 8)
    return section


def stances_section(stances: pd.DataFrame, subjects: Iterable[str], weights: Mapping[str, float]) -> Section:
    """`weights` is every recording's mean vertical force in body weights, by its label."""
    section, accepted = Section("Force: each subject"), stances.accepted.astype(bool)
    section.analysed.append(tally("stances", int(accepted.sum()), int((~accepted).sum())))
    low, high = PLAUSIBLE_WEIGHTS
    if odd := {label: each for label, each in weights.items() if each < low or each > high}:
        section.cautions.append(
            f"The force cannot be right in {len(odd)} of {len(weights)} recordings, unless the mass is wrong: its mean "
            f"is {_span(pd.Series(odd), 'body weights')}, and must be 1. Check {listed(list(odd), 6)}."
        )
    labels = np.array([recording_label(row) for row in stances[list(IDENTITY)].to_dict("records")], dtype=str)
    shares = accepted.groupby(labels).mean().reindex(list(weights), fill_value=0.0)
    if len(poor := shares[shares < _ENOUGH_STANCES].sort_values(kind="stable")):
        named = listed(list(poor.index), 4)
        section.cautions.append(f"Over a quarter of the stances were left out, or none was found, in {named}.")
    section.text(
        "Quality control: a sample of each subject's stances, and the flagged ones in black. The worst come first."
    )
    flagged = (~accepted).groupby(stances.subject).mean()
    subjects = sorted(subjects, key=lambda each: -flagged.get(each, 1.0))
    section.gallery({f"stances_{safe_name(each)}": f"Subject {each}: stances." for each in subjects})
    return section


def contact_lines(stances: xr.Dataset) -> Iterator[str]:
    """For `check`: each plate's contacts, their mean time, and its floor."""
    for index, plate in enumerate(stances.plate.values):
        own = stances.isel(plate=index, cycle=stances.first_sample.values[index] >= 0)
        line = f"plate {plate}: {counted(own.sizes['cycle'], 'step' if own.both_feet else 'contact')}"
        if own.sizes["cycle"]:
            times_s, sides = own.time.values, Counter(filter(None, own.side.values))
            feet = "".join(f", {count} {side}" for side, count in sorted(sides.items()))
            line += f" of {np.mean(times_s[:, -1] - times_s[:, 0]):.3f} s ({int(own.accepted.sum())} accepted{feet})"
        floor_n = float(own["floor"])
        yield line + (f"; floor {round(floor_n)} N" if np.isfinite(floor_n) else "; never unloaded")
