"""Put what sets recordings apart into words, with the lines of the study file that settle it."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.io.readers.angles import ONLY_MEASURE
from gaitdrift.io.recording import Recording
from gaitdrift.phrases import listed
from gaitdrift.unlike.comparing import COPY, MIRRORED, UNIT, Oddity, find_oddities

STOPS, ACCEPTED, DOUBTFUL = "stops", "accepted", "doubtful"
COLUMNS = ["recordings", "cause", "status", "message"]

Files = Mapping[Recording, Sequence[str]]

_WHOLE = ("force", "acceleration", ONLY_MEASURE)  # series that stand for their whole recording
_LIKELY = {
    57.3: "radians among degrees, or the reverse",
    2.0: "a doubled gain, or plates that were added twice",
    4.4: "pounds among newtons, or the reverse",
    9.8: "kilograms among newtons, or the reverse",
}


class _Names:
    """The shortest entries, as `exclude` takes them, that cover some trials or recordings and no others."""

    def __init__(self, prints: Mapping[Recording, xr.Dataset], files: Files) -> None:
        self.files = {each: own[0] for each, own in files.items() if len(own) == 1}
        self.covered = defaultdict(set)
        self.measures = max(len(set(stored["name"].values.tolist()) - {"time"}) for stored in prints.values())
        for recording, stored in prints.items():
            for trial in set(stored["trial"].values.tolist()):
                own = replace(recording, trial=trial or recording.trial)
                for entry in own.entries:
                    self.covered[entry].add(own)

    def entries(self, recordings: Iterable[Recording]) -> list[str]:
        """A subject's name alone would also cover recordings that are added later, so it is not offered."""
        chosen = dict.fromkeys(recordings)
        return list(
            dict.fromkeys(next(e for e in each.entries[1:] if self.covered[e] <= chosen.keys()) for each in chosen)
        )

    def shown(self, recordings: Iterable[Recording]) -> str:
        shown = []
        for entry in self.entries(recordings):
            one = next(iter(self.covered[entry]))
            files = {self.files.get(each) or self.files.get(replace(one, trial=""), "") for each in self.covered[entry]}
            shown.append(f"{entry} ({files.pop()})" if len(files) == 1 and all(files) else entry)
        return listed(shown, 12)


def _times(ratio: float) -> str:
    number = float(f"{max(ratio, 1 / ratio):.2g}")
    return f"{number:.10g} times" if ratio >= 1 else f"1/{number:.10g} of"


def _what(group: Sequence[Oddity], names: _Names) -> str:
    first = group[0]
    if first.cause == COPY:
        originals = names.shown(each.original for each in group if each.original)
        return f"A copy of {originals}: the numbers are the same, apart from any rounding."
    measures = list(dict.fromkeys(each.measure for each in group))
    subject = f"The {measures[0]}" if measures[0] in _WHOLE else listed(measures, 6) + ": each" * (len(measures) > 1)
    detail = first.detail.replace(
        "{ratio}", _times(float(np.median([each.ratio for each in group]))) if first.ratio > 0 else ""
    )
    tied = " The two sets are equally large, so the others may be the wrong ones." if first.tied else ""
    return f"{subject} {detail}.{tied}"


def _line(option: str, value: object) -> str:
    return f"`{option}: {json.dumps(value, ensure_ascii=False)}`"


def _cure(group: Sequence[Oddity], names: _Names, dataset: str) -> str:
    first, entries = group[0], names.entries(each.recording for each in group)
    measures = {each.measure for each in group}
    accept, exclude = _line("accept_unlike", entries), _line("exclude", entries)
    if not first.stops:
        return f"Check the export. If it is right, add {accept} under datasets.{dataset}."
    choices = [f"{exclude} to leave it out", f"{accept} to analyse it as it is"]
    if np.isfinite(first.factor):
        factor = float(f"{first.factor:.7g}")
        by_measure = {each.measure: int(factor) if factor.is_integer() else factor for each in group}
        factors = by_measure[first.measure] if first.measure in _WHOLE else by_measure
        likely = _LIKELY.get(round(max(abs(factor), 1 / abs(factor)), 1), "another unit")
        aim = "to reverse its sign" if first.cause == MIRRORED else f"if the cause is {likely}"
        choices.insert(0, f"{_line('multiply', dict.fromkeys(entries, factors))} {aim}")
    elif first.cause not in (COPY, UNIT, MIRRORED):
        choices.insert(0, "`multiply` with the factor, if you know it")
    others = "Check its other measures too. " * (first.cause != COPY and names.measures > len(measures))
    return f"{others}Export it again, or add under datasets.{dataset} one of: {'; '.join(choices)}."


def _grouped(oddities: Sequence[Oddity], accepted: set[str]) -> dict[tuple[object, ...], list[Oddity]]:
    """Group the findings that can share a message: they have one cause, and affect the same measures."""
    by_recording = defaultdict(list)
    for each in oddities:
        entries = [*each.recording.entries, *(each.original.entries if each.original else ())]
        status = (STOPS if each.stops else DOUBTFUL) if accepted.isdisjoint(entries) else ACCEPTED
        size = np.round(np.log10(each.ratio)) if np.isnan(each.factor) else each.factor
        original = each.original and replace(each.original, trial="")
        by_recording[each.recording, (status, each.cause, each.detail, str(size), original)].append(each)
    groups: dict[tuple[object, ...], list[Oddity]] = defaultdict(list)
    for (_, key), own in by_recording.items():
        groups[*key, *(each.measure for each in own)] += own
    return groups


def compare_recordings(
    prints: Mapping[Recording, xr.Dataset], files: Files, accepted: Iterable[str], dataset: str
) -> pd.DataFrame:
    """A row for each finding. Its `status` says whether it stops the analysis, was accepted, or is only doubtful.

    `files` has the names of each recording's files, and `accepted` the entries of the option `accept_unlike`.
    """
    names, rows = _Names(prints, files), []
    for (status, cause, *_), group in _grouped(find_oddities(prints), set(accepted)).items():
        cure = "It is analysed as it is, as accept_unlike says." if status == ACCEPTED else _cure(group, names, dataset)
        rows.append([names.shown(each.recording for each in group), cause, status, f"{_what(group, names)} {cure}"])
    return pd.DataFrame(rows, columns=COLUMNS)
