"""What the report says of a dataset of gait events: how many strides it has, and why some were left out."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.io.artifacts import notes_of
from gaitdrift.io.rows import IDENTITY
from gaitdrift.phrases import counted, listed
from gaitdrift.report.section import Section, recording_label

OF_CYCLES = ("accepted", "reason", "side")
MUCH_LOST = 0.1  # of a recording's strides


def stride_counts(recordings: Iterable[xr.Dataset]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """How many strides each recording has for each reason (empty for those accepted), and the recordings' notes."""
    counts, notes = [], []
    for cycles in recordings:
        identity = [cycles.attrs[name] for name in IDENTITY]
        reasons = cycles["reason"].values
        counts += [(*identity, reason, np.sum(reasons == reason)) for reason in sorted({"", *reasons.tolist()})]
        notes += [(*identity, note) for note in notes_of(cycles)]
    return pd.DataFrame(counts, columns=[*IDENTITY, "reason", "strides"]), pd.DataFrame(
        notes, columns=[*IDENTITY, "note"]
    )


def _much_lost(counts: pd.DataFrame) -> list[str]:
    names = []
    for _, own in counts.groupby(list(IDENTITY), sort=False):
        total, lost = own.strides.sum(), own.strides[own.reason != ""].sum()
        if lost > MUCH_LOST * total or not total:
            names.append(f"{recording_label(own.iloc[0])} ({lost} of {total})")
    return names


def events_section(counts: pd.DataFrame, notes: pd.DataFrame) -> Section:
    section, is_accepted = Section("Strides from gait events"), counts.reason == ""
    total, accepted = counts.strides.sum(), counts.strides[is_accepted].sum()
    said = (
        f"The events of {counted(counts.subject.nunique(), 'subject')} give {total:,} strides, counting each foot's "
        f"separately. Of these, {accepted:,} were analysed and {total - accepted:,} were left out."
    )
    section.findings.append(said)
    section.analysed.append(said)
    if names := _much_lost(counts):
        section.cautions.append(
            f"More than {100 * MUCH_LOST:.0f} % of the strides were left out in {listed(names, 6)}. Check the events "
            "of these recordings. tables/measures.csv gives the time of each stride that was left out, and the reason."
        )
    section.text(
        "A stride runs from one foot's contact to the same foot's next contact. It is left out if one of that foot's "
        "events is missing or marked twice, or if it holds a pause. No stride is left out for having unusual values."
    )
    by_condition = counts.assign(
        analysed=counts.strides.where(is_accepted, 0), lost=counts.strides.mask(is_accepted, 0)
    )
    by_condition = by_condition.groupby("condition", sort=False).agg(
        subjects=("subject", "nunique"), analysed=("analysed", "sum"), lost=("lost", "sum")
    )
    headings = {"analysed": "strides analysed", "lost": "strides left out"}
    section.table(by_condition.reset_index().rename(columns=headings), "The strides of both feet in each condition.")
    if not is_accepted.all():
        reasons = counts[~is_accepted].groupby("reason").strides.sum().sort_values(ascending=False)
        section.table(reasons.reset_index(), "Why strides were left out.")
    section.note_each(notes)
    return section
