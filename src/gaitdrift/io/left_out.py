"""An entry of the table `exclude_cycles`, and the recording that it belongs to."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gaitdrift.errors import did_you_mean
from gaitdrift.io.recording import Recording
from gaitdrift.phrases import listed

BY_HAND = "left out by hand"  # begins the reason of each cycle that an entry names


class Entry(NamedTuple):
    """One row. It names the cycle that holds `time_s` or, with `end_s`, every cycle that overlaps that stretch.

    Where cycles have no times, it names one by its number, or all the cycles of a trial.
    """

    subject: str
    condition: str
    time_s: float | None = None
    reason: str = ""
    trial: str = ""
    side: str = ""
    end_s: float | None = None
    plate: str = ""
    cycle: int | None = None

    @property
    def full_reason(self) -> str:
        """As the column `reason` of measures.csv gives it."""
        return f"{BY_HAND}: {self.reason}" if self.reason else BY_HAND

    @property
    def recording(self) -> Recording:
        return Recording(self.subject, self.condition, self.trial)

    def in_words(self) -> str:
        """As in "002 / T25 at 3.41 s (left foot)"."""
        words = self.recording.label
        if self.time_s is not None:
            start = f"{self.time_s:.10g}"
            words += f" at {start} s" if self.end_s is None else f" from {start} to {self.end_s:.10g} s"
        elif self.cycle is not None:
            words += f", cycle {self.cycle}"
        narrowed = [f"{name} {value}" for name, value in (("side", self.side), ("plate", self.plate)) if value]
        return f"{words} ({', '.join(narrowed)})" if narrowed else words


def entries_of(given: Iterable[Mapping[str, Any]]) -> list[Entry]:
    """From the plain data that a job is given."""
    return [Entry(**each) for each in given]


@dataclass
class LeftOut:
    """A dataset's entries: those of each recording, and those that belong to none, each with the cause and the cure."""

    by_recording: dict[Recording, list[Entry]] = field(default_factory=dict)
    strays: list[tuple[Entry, str]] = field(default_factory=list)

    def as_data(self) -> list[dict[str, Any]]:
        """The entries of all recordings, as a job is given them."""
        return [entry._asdict() for own in self.by_recording.values() for entry in own]

    def strays_as_data(self) -> list[tuple[dict[str, Any], str]]:
        return [(entry._asdict(), cause) for entry, cause in self.strays]


def _why_stray(entry: Entry, recordings: Collection[Recording]) -> str:
    conditions = {each.condition for each in recordings if each.subject == entry.subject}
    if not conditions:
        return f'There is no subject "{entry.subject}". {did_you_mean(entry.subject, {r.subject for r in recordings})}'
    if entry.condition not in conditions:
        return f'This subject has no condition "{entry.condition}". {did_you_mean(entry.condition, conditions)}'
    trials = [each.trial for each in recordings if (each.subject, each.condition) == entry[:2]]
    return f"This subject has the trials {listed(trials, 8)} in this condition. Give one of them in the column trial."


def hand_out(entries: Iterable[Entry], recordings: Collection[Recording], excluded: Iterable[Recording]) -> LeftOut:
    """Give each recording its own entries, so that a new entry reruns no other recording's jobs.

    An entry may stay in the table while its whole recording is among the `excluded`.
    """
    found, gone = LeftOut(), {label for each in excluded for label in (each, Recording(each.subject, each.condition))}
    for entry in dict.fromkeys(entries):
        own = [each for each in recordings if (each.subject, each.condition) == entry[:2]]
        # A recording without a trial of its own may hold several, as a table of curves does.
        named = [each for each in own if each.trial == entry.trial or not (each.trial and entry.trial)]
        if len(named) == 1:
            found.by_recording.setdefault(named[0], []).append(entry)
        elif named or entry.recording not in gone:
            found.strays.append((entry, _why_stray(entry, recordings)))
    return found
