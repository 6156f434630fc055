"""The entries of `exclude_cycles` while a person changes them, and saving them."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

import numpy as np

from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.explorer.review_sets import Opened, ReviewSet
from gaitdrift.io.left_out import Entry, hand_out
from gaitdrift.io.readers.left_out import read_entries
from gaitdrift.io.recording import Recording
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import counted
from gaitdrift.review.edits import change_table, name_in_study


def _ways_to_name(opened: Opened, row: int, reason: str) -> Iterator[Entry]:
    """From the plainest entry to the narrowest."""
    cycle, recording = opened.cycles.iloc[row], opened.recording
    entry = Entry(recording.subject, recording.condition, reason=reason, trial=recording.trial or str(cycle.trial))
    if np.isnan(cycle.time_s):
        yield from (
            entry._replace(cycle=int(cycle.cycle)),
            entry._replace(cycle=int(cycle.cycle), side=str(cycle.side)),
        )
        return
    yield (entry := entry._replace(time_s=round(float(cycle.time_s), 3)))
    yield entry._replace(plate=str(cycle.plate))
    yield entry._replace(plate=str(cycle.plate), side=str(cycle.side))
    legs = {each.side for signal in opened.signals for each in signal.channels if each.has_cycle[row]}
    yield from (entry._replace(side=side) for side in sorted(legs))


def entry_for(opened: Opened, row: int, reason: str) -> Entry:
    """An entry that a run will match to this cycle and no other."""
    for entry in _ways_to_name(opened, row, reason):
        matched = opened.match([entry])
        if matched.rows[0].tolist() == [row] and not matched.outcomes[0].remark:
            return entry
    raise InputError(
        "Another cycle has the same time, trial and foot as this one. Leave out a stretch of time instead."
    )


class Edits:
    """One dataset's entries. Without a study file, they are saved into `spare_folder`."""

    def __init__(self, source: ReviewSet, spare_folder: Path) -> None:
        self._source, self._spare = source, spare_folder / f"{source.name}_cycles_out.csv"
        settings, table = self._in_study()
        table = table or (None if self._study_file else self._spare)
        self._saved = read_entries(table, settings) if table and table.exists() else []
        self.entries = list(self._saved)

    @property
    def _study_file(self) -> Path | None:
        return self._source.origin.study_file if self._source.origin else None

    def _in_study(self) -> tuple[Settings, Path | None]:
        """The dataset's settings as its study file now has them, and the table that they name."""
        if not (origin := self._source.origin):
            return Settings(), None
        name, settings = self._source.name, origin.settings
        if origin.study_file:
            settings = load_study("analyze", origin.study_file, [name]).datasets[name]
        table = Dataset(name, settings, origin.folder, origin.folder).left_out_table
        return settings, table if settings.exclude_cycles else None

    @property
    def unsaved(self) -> int:
        return len(set(self.entries) ^ set(self._saved))

    def of(self, recording: Recording) -> list[Entry]:
        return hand_out(self.entries, self._source.listing, []).by_recording.get(recording, [])

    def strays(self) -> list[tuple[Entry, str]]:
        """The entries that belong to no recording."""
        excluded = self._source.origin.excluded if self._source.origin else []
        return hand_out(
            self.entries, self._source.listing, [Recording(*each.split(" / ", 2)) for each in excluded]
        ).strays

    def _new_table(self, study_file: Path) -> Path:
        names = (f"{self._source.name}-cycles-out{f'-{number}' if number > 1 else ''}.csv" for number in count(1))
        return next(path for name in names if not (path := study_file.parent / name).exists())

    def save(self) -> str:
        """Write the changes, and say where they went."""
        (settings, named), study_file = self._in_study(), self._study_file
        if not (self.unsaved or self._saved or named):
            return "No cycle is left out, so there is nothing to save."
        table = (named or self._new_table(study_file)) if study_file else self._spare
        if study_file and not table.resolve().is_relative_to(study_file.parent):
            cure = "Move it there, and change `exclude_cycles`."
            raise InputError(f"{table} is not within the study's folder, and the explorer writes nowhere else. {cure}")
        added = [each for each in self.entries if each not in self._saved]
        removed = [each for each in self._saved if each not in self.entries]
        if added or removed:
            kept = self.entries if not table.exists() else added
            self._saved = change_table(table, kept, removed, settings)
            self.entries = list(self._saved)
        said = f"Saved {counted(len(self._saved), 'row')} in {table}."
        if not study_file:
            return (
                f"{said} These results have no study file: name the table under `exclude_cycles` in one, and run that."
            )
        if not named:
            name_in_study(study_file, self._source.name, table.name)
        return f"{said} {study_file.name} names it under `exclude_cycles`. Run `gaitdrift analyze` again to apply it."
