"""Registered stances as a labelled array: the form of the `segment` artifacts."""

from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr

from gaitdrift.arrays import Array, stacked
from gaitdrift.cycles.model import node_coordinate
from gaitdrift.cycles.time_used import as_attribute
from gaitdrift.force.contacts import Contacts, contacts_of
from gaitdrift.force.remarks import body_weights, plate_remarks, time_used_by_foot, weight_remarks
from gaitdrift.io.artifacts import notes_of, variable
from gaitdrift.io.netcdf.contents import rounded
from gaitdrift.options.settings import Settings
from gaitdrift.signals.quality import GAP
from gaitdrift.signals.stances import Stances, register

_BY_STANCE = ("first_sample", "last_sample", "accepted", "reason", "side")
# What later rules compute from. The registered force and time are not among it, since they are rounded.
LISTING = ("plate", "component", "cycle", "node", "both_feet", *_BY_STANCE)


def stances_dataset(
    signal: xr.Dataset,
    plates: Sequence[Contacts],
    *,
    nodes: int,
    keep_flagged: bool = False,
) -> xr.Dataset:
    """Register each plate's stances. A plate with fewer of them is padded: NaN, sample -1, not accepted."""
    stances, reasons = [each.stances for each in plates], [each.reasons for each in plates]
    floors_n = [np.nan if each.floor_n is None else each.floor_n.mean() for each in plates]
    force_n = [register(plate, found, nodes) for plate, found in zip(signal.force.values, stances, strict=True)]
    times_s = [register(signal.time.values, found, nodes) for found in stances]
    accepted = [[why != GAP if keep_flagged else not why for why in plate] for plate in reasons]
    each, start_s = ("plate", "cycle"), float(signal.variables["time"].values[0])
    return xr.Dataset(
        {
            "force": rounded(variable(("plate", "component", "cycle", "node"), stacked(force_n, axis=1), "N", "force")),
            "time": rounded(variable((*each, "node"), stacked(times_s), "s", "time since the first sample")),
            "first_sample": variable(each, stacked([s.first for s in stances], -1), "1", "first sample, from 0"),
            "last_sample": variable(each, stacked([s.last for s in stances], -1), "1", "last sample, from 0"),
            "accepted": variable(each, stacked(accepted, False), "1", "whether the stance is analysed"),
            "reason": variable(each, stacked(reasons, "").astype(str), "1", "why the stance was flagged"),
            "side": variable(each, stacked([found.sides for found in plates], "").astype(str), "1", "foot"),
            "both_feet": variable(
                "plate", [found.both_feet for found in plates], "1", "whether these are steps of the total force"
            ),
            "floor": variable("plate", floors_n, "N", "mean vertical force of the unloaded plate"),
        },
        coords={
            "plate": signal.plate.variable,
            "component": signal.component.variable,
            "cycle": variable("cycle", np.arange(max(map(len, reasons))) + 1, "1", "stance number"),
            "node": node_coordinate(nodes, "stance"),
        },
        attrs={"sampling_rate_hz": signal.attrs["sampling_rate_hz"]} | ({"window_start_s": start_s} if start_s else {}),
    )


def edges_of(stances: xr.Dataset) -> tuple[Array, Array]:
    """The (plate, cycle) first and last samples, counted from the recording's first and not its window's, or NaN."""
    before_window = round(stances.attrs.get("window_start_s", 0) * stances.attrs["sampling_rate_hz"])
    first, last = (stances.variables[name].values for name in ("first_sample", "last_sample"))
    return np.where(first >= 0, first + before_window, np.nan), np.where(first >= 0, last + before_window, np.nan)


def segment(signal: xr.Dataset, settings: Settings, raw: xr.Dataset | None = None) -> tuple[xr.Dataset, list[str]]:
    """Find, check and register a recording's stances. `raw` is the recording before it was filtered.

    Also returns what the report should say about them.
    """
    plates, rate_hz = contacts_of(signal, signal if raw is None else raw, settings), signal.sampling_rate_hz
    remarks = {plate: plate_remarks(found, rate_hz, settings, float(signal.time[0])) for plate, found in plates.items()}
    notes = [f"Plate {plate}: {each}" for plate, own in remarks.items() for each in own]
    stances = stances_dataset(
        signal, list(plates.values()), nodes=settings.stance.nodes, keep_flagged=settings.quality.keep_flagged
    )
    stances.attrs |= as_attribute(time_used_by_foot(plates, stances.accepted.values, signal.time.values))
    if (mass_kg := signal.attrs.get("mass_kg", np.nan)) > 0:
        stances.attrs["mean_body_weights"] = body_weights(plates, rate_hz, mass_kg)
        notes += weight_remarks(stances.mean_body_weights, mass_kg)
    return stances, notes


def segment_corrected(
    corrected: xr.Dataset, settings: Settings, load_raw: Callable[[], xr.Dataset], recorded: xr.Dataset
) -> tuple[xr.Dataset, list[str]]:
    """The same without the drift. Stances that were found above the floor stay where they are."""
    if settings.stance.above == "zero":
        stances, notes = segment(corrected, settings, load_raw())
        again = (
            f"After drift removal: {note}"
            for note in notes
            if "unloaded, it reads" not in note and note not in notes_of(recorded)
        )
        return stances, [*notes_of(recorded), *again]
    plates = []
    for index, vertical_n in enumerate(corrected.force.sel(component="vertical").values):
        real = (recorded.variables["first_sample"].values[index] >= 0) & np.isfinite(vertical_n).any()
        first, last, sides, reasons = (
            recorded.variables[name].values[index, real] for name in ("first_sample", "last_sample", "side", "reason")
        )
        found = Stances(first, last)
        reasons = np.where(np.isnan(register(vertical_n, found, 2)[:, 0]), GAP, reasons)
        plates.append(Contacts(found, vertical_n, None, False, list(sides), list(reasons)))
    stances = stances_dataset(
        corrected, plates, nodes=settings.stance.nodes, keep_flagged=settings.quality.keep_flagged
    )
    return stances, notes_of(recorded)
