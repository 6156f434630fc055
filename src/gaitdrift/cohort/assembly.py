"""Make a recording's cycles part of a study: add its labels and exponents, and put it on the study's scale."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.cohort.labels import Listed
from gaitdrift.cycles import model
from gaitdrift.cycles.derived import with_derived
from gaitdrift.cycles.own_measures import refuse_unusable, with_own_measures
from gaitdrift.cycles.scales import in_body_weights, weighted_measures, with_feet_alike
from gaitdrift.cycles.stored import with_curves
from gaitdrift.engine.store import Store
from gaitdrift.io.artifacts import notes_of, variable
from gaitdrift.io.forms import MEANINGS
from gaitdrift.io.recording import Recording
from gaitdrift.io.rows import IDENTITY
from gaitdrift.options.settings import Settings

OF_A_BLOCK = "In the session of "  # opens the note on a block that was left out or cut short
_NO_CYCLE = "the recording has no cycle"
_UNNAMED_FEET = (
    "Mediolateral force is left out of the tests where the left foot cannot be told from the right, because the "
    "feet push in opposite directions. Under `plates`, name the plates `left` and `right`, or give `cop_right`."
)

Exponents = dict[str, tuple[float, str]]  # the value and the label of each, by its name


def exponents_by_recording(table: pd.DataFrame | None) -> dict[tuple[str, ...], Exponents]:
    """From exponents_matched.csv."""
    found: dict[tuple[str, ...], Exponents] = {}
    for row in () if table is None else table.itertuples():
        if "_plate_" in row.parameter:  # a further plate's strides are much the same strides again
            continue
        series = MEANINGS[row.parameter][1] if row.parameter in MEANINGS else row.parameter.replace("_", " ")
        name, label = f"{row.parameter}_{row.estimator}", f"the {row.estimator.replace('dfa', 'DFA')} exponent of"
        if row.series != "raw":
            name, series = f"{name}_residual", f"detrended {series}"
        found.setdefault((row.subject, row.condition, row.trial), {})[name] = row.alpha, f"{label} {series}"
    return found


def _with_exponents(cycles: xr.Dataset, exponents: Exponents) -> xr.Dataset:
    added = {}
    for name, (value, label) in exponents.items():
        added[name] = variable("cycle", np.full(cycles.sizes["cycle"], value), "1", label)
        added[name].attrs["measured_on"] = "recording"
    return cycles.assign(added)


def _never_empty(cycles: xr.Dataset) -> xr.Dataset:
    """A recording without cycles gets one rejected entry, so that the tests can name its subject as left out."""
    if cycles.sizes["cycle"]:
        return cycles
    return model.joined([cycles, model.new_cycles(1, {}, cycle_number=0, accepted=False, reason=_NO_CYCLE)])


@dataclass(frozen=True)
class StoredStudy:
    """One dataset's `measures` artifacts in an output folder, and what its listing and its options say of them."""

    store: Store
    paths: Sequence[Path]
    listed: Listed
    exponents: pd.DataFrame | None
    settings: Settings  # `trials_in_order`, `measures` and `design.factors` are used

    def _labelled(self, cycles: xr.Dataset) -> xr.Dataset:
        subject, condition, trial = (cycles.attrs[name] for name in IDENTITY)
        listed = dict(self.listed["labels"][subject][condition])
        labels: dict[str, Any] = {"subject": subject, "condition": condition} | ({"trial": trial} if trial else {})
        if (level := listed.pop("condition", condition)) != condition:
            labels[model.CONDITION_LEVEL] = level
        if "side" in listed and "side" in self.settings.design.factors and not cycles["side"].values.astype(bool).any():
            labels["side"] = listed["side"]
        further = {"group": cycles.attrs["group"]} if "group" in cycles.attrs else {}
        further |= listed | ({"mass_kg": cycles.attrs["mass_kg"]} if "mass_kg" in cycles.attrs else {})
        in_session = self.listed.get("order", {}).get(Recording(subject, condition, trial).name, {})
        if "period" in in_session:
            labels["period"] = in_session["period"]
        if "start_s" in in_session:
            cycles = model.on_session_clock(cycles, in_session["start_s"])
        cycles = model.with_identity(cycles, labels | {name: further[name] for name in further if name not in cycles})
        if model.TRIAL_ORDER in cycles.coords and not self.settings.trials_in_order:
            unknown = model.trial_order(np.full(cycles.sizes["cycle"], np.nan))
            return cycles.assign_coords({name: unknown for name in cycles.coords if model.TRIAL_ORDER in str(name)})
        return cycles

    def each_recording(self) -> Iterator[xr.Dataset]:
        """The cycles of one recording at a time, so that the study's curves need not all be in memory.

        Force is in body weights if every subject's mass is known.
        """
        exponents = exponents_by_recording(self.exponents)
        known = [self.store.read(path, only=()).attrs for path in self.paths]
        lacking = list(dict.fromkeys(each["subject"] for each in known if not each.get("mass_kg", 0) > 0))
        some_known = any(each.get("mass_kg", 0) > 0 for each in known)
        design = json.dumps(
            {name: own for name, own in self.listed.items() if name in ("found", "orders", "has_blocks")}
        )
        curves: set[str] = set()
        taken: set[str] = set()
        for path, about in zip(self.paths, known, strict=True):
            cycles, notes = _never_empty(with_curves(self.store, self.store.read(path)).cycles), []
            notes += [
                f"{OF_A_BLOCK}{about['subject']}: {note}" for note in notes_of(cycles) if note.startswith("The block ")
            ]
            if any(each.attrs.get("sign_follows_foot") for each in cycles.variables.values()):
                named = np.isin(cycles["side"].values[cycles["accepted"].values], model.NAMED_SIDES)
                notes += [] if named.all() else [_UNNAMED_FEET]
                cycles = with_feet_alike(cycles)
            if not lacking:
                cycles = in_body_weights(cycles, about["mass_kg"])
            elif some_known and weighted_measures(cycles):
                notes.append(f"Force is in N, not in body weights, for want of the mass_kg of {', '.join(lacking)}.")
            cycles = _with_exponents(self._labelled(cycles), exponents.get(tuple(about[key] for key in IDENTITY), {}))
            cycles.attrs = {"design": design, "notes": json.dumps(notes)}
            cycles.attrs |= {"block_start_s": about["block_start_s"]} if "block_start_s" in about else {}
            curves.update(model.curve_names(cycles))
            taken.update(map(str, cycles.variables))
            yield with_derived(with_own_measures(cycles, self.settings.measures), self.listed.get("derived", []))
        refuse_unusable(self.settings.measures, curves, taken)  # only now, since one recording may lack a curve


def design_labels(listed: Listed, settings: Settings) -> list[str]:
    """The labels that measures.csv shows beside the usual ones: the factors and the covariates."""
    return ["period", *listed["found"], *listed["orders"], *settings.design.factors, *settings.design.covariates]
