"""What `gaitdrift check` says of gait events and of blocks."""

from collections import Counter, defaultdict
from statistics import median

import numpy as np
import xarray as xr

from gaitdrift.engine.dataset import Dataset
from gaitdrift.events.cycles import event_cycles
from gaitdrift.events.section import MUCH_LOST
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.sources.listing import BLOCK


def contents_of(events: xr.Dataset) -> str:
    """As in "contacts and toe-offs of the left and right foot"."""
    feet = defaultdict(list)
    for side in sorted(set(events["side"].values.tolist())):
        kinds = set(events["event"].values[events["side"].values == side].tolist())
        feet[in_a_list(name for kind, name in (("contact", "contacts"), ("off", "toe-offs")) if kind in kinds)].append(
            side
        )
    return "; ".join(f"{kinds} of the {in_a_list(sides)} foot" for kinds, sides in feet.items()) or "no events"


def strides_in(events: xr.Dataset) -> tuple[Counter[str], list[str]]:
    """How many strides there are for each reason (empty for those accepted), and a note if many are left out."""
    cycles = event_cycles(events)
    accepted = cycles["accepted"].values
    notes = []
    if not accepted.any():
        notes.append("No stride can be analysed. Check the names of the events, and the times of the blocks.")
    elif np.mean(~accepted) > MUCH_LOST:
        notes.append(f"More than {100 * MUCH_LOST:.0f} % of the strides will be left out. Check the events.")
    return Counter(cycles["reason"].values.tolist()), notes


def stride_lines(reasons: Counter[str]) -> list[str]:
    lines = [f"{reasons['']:,} of {reasons.total():,} strides can be analysed, counting each foot's separately"]
    return lines + [f"{counted(count, 'stride')} left out: {why}" for why, count in reasons.most_common() if why]


def block_lines(dataset: Dataset) -> list[str]:
    """How many recordings have each block, and its usual start and length."""
    times = defaultdict(list)
    for reading in dataset.recordings.values():
        block = reading.facts[BLOCK]
        times[block["name"]].append((block["start_s"] or 0.0, block["end_s"]))
    lines = []
    for name, own in times.items():
        starts_s, lengths_s = [start for start, _ in own], [end - start for start, end in own if end is not None]
        lasts = f"lasts {_usually(lengths_s)}" if lengths_s else "runs to the recording's end"
        lines.append(f"block {name}, in {counted(len(own), 'recording')}: starts at {_usually(starts_s)} and {lasts}")
    return lines


def _usually(times_s: list[float]) -> str:
    low, high = (f"{time_s:.0f}" for time_s in (min(times_s), max(times_s)))
    return f"{low} s" if low == high else f"{median(times_s):.0f} s (median; from {low} to {high})"
