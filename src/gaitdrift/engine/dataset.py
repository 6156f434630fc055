"""A dataset: its settings, and the table of its recordings that the rules expand."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from gaitdrift.engine.conditions import adjacent_pairs
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.left_out import LeftOut, hand_out
from gaitdrift.io.recording import Recording, safe_name
from gaitdrift.options.settings import Settings

# A file of the lab's or the mirror's; or, as text, the path of a download in the output folder.
File = Path | str


@dataclass
class Reading:
    """What a read job gets beside the dataset's settings: its files, and the facts of its own recording."""

    files: list[File] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)


@dataclass
class Dataset:
    """A source fills in all that follows `mirror`, and puts the conditions' order into the settings."""

    name: str
    settings: Settings
    study_folder: Path  # where the study file's relative paths start
    out: Path
    mirror: Path | None = None
    recordings: dict[Recording, Reading] = field(default_factory=dict)
    subject_table: Reading = field(default_factory=Reading)
    downloads: dict[str, dict[str, Any]] = field(default_factory=dict)  # the url and checksum of each path
    simulated: bool = False
    coverage: str = ""  # such as "4 of 328 trials", when a part of the dataset is missing
    excluded: list[str] = field(default_factory=list)  # what `exclude:` left out, for the report
    left_out: LeftOut = field(default_factory=LeftOut)  # the entries of `exclude_cycles`
    no_data: list[str] = field(default_factory=list)  # a published claim that cannot be tested, and why
    about: str = ""  # whose data it is, for the report
    paper: str = ""  # whose claims it tests
    segmented: bool = False  # its force comes filtered and cut into stances
    pooled: bool = False  # a subject's trials in a condition make one series of cycles
    cut_by: str = "none"  # or how its continuous curves are cut into cycles: events, force or period
    has_strides: bool = True  # its recordings are long enough to follow from stride to stride

    @property
    def kind(self) -> str:
        return self.settings.kind or ""

    @property
    def has_blocks(self) -> bool:
        """Whether its recordings are blocks, which were cut from longer ones."""
        return any("block" in reading.facts for reading in self.recordings.values())

    @property
    def subjects(self) -> list[str]:
        return list(dict.fromkeys(each.subject for each in self.recordings))

    @property
    def claim_owner(self) -> list[Any]:
        """The dataset that its claims are listed under, their paper, and the claim for which it lacks the data."""
        return [self.settings.part_of or self.name, self.paper, self.no_data]

    def override(self, **settings: Any) -> None:
        self.settings = self.settings.replaced(**settings)

    def included(self, recordings: Iterable[tuple[Recording, str]]) -> list[Recording]:
        """Those that `exclude:` leaves, of the recordings found with their files' names."""
        entries = set(self.settings.exclude)
        known: set[str] = set()
        kept = []
        for each, file_name in recordings:
            spellings = {*each.entries, each.name, file_name} - {""}
            known |= spellings
            if entries & spellings:
                self.excluded.append(each.label)
            else:
                kept.append(each)
        for entry in sorted(entries - known):
            cure = did_you_mean(entry, known)
            if "/" in (whole := entry.rpartition("/")[0]) and whole in known:
                cure += " To leave out a single step or stride, use `exclude_cycles`."
            raise InputError(f'{self.name}: exclude: "{entry}" matches no recording. {cure}')
        if entries and not kept:
            raise InputError(f"{self.name}: exclude: leaves no recording. Exclude fewer.")
        return kept

    @property
    def left_out_table(self) -> Path:
        """The file that `exclude_cycles` names."""
        return self.study_folder / (self.settings.exclude_cycles or "").replace("\\", "/")

    def read_left_out(self) -> None:
        """Hand the entries of `exclude_cycles` out to the recordings."""
        if self.settings.exclude_cycles:
            from gaitdrift.io.readers.left_out import read_entries  # the readers are slow to import

            entries = read_entries(self.left_out_table, self.settings)
            excluded = [Recording(*label.split(" / ", 2)) for label in self.excluded]
            self.left_out = hand_out(entries, self.recordings, excluded)

    def take(
        self,
        found: dict[Recording, Reading],
        conditions: Iterable[str],
        published: int = 0,
        file_name: Callable[[Recording], str] = lambda _: "",
    ) -> None:
        """Analyse what `exclude:` leaves of a built-in dataset, which has `published` recordings when whole."""
        self.recordings = {each: found[each] for each in self.included((each, file_name(each)) for each in found)}
        self.override(conditions=list(conditions))
        if len(self.recordings) < published:
            self.coverage = f"{len(self.recordings)} of {published} trials"

    @cached_property
    def series(self) -> dict[Recording, list[Recording]]:
        """The recordings behind each series of cycles."""
        series: dict[Recording, list[Recording]] = {}
        for each in self.recordings:
            series.setdefault(replace(each, trial="") if self.pooled else each, []).append(each)
        return series

    @cached_property
    def pairs(self) -> dict[str, tuple[Recording, Recording]]:
        """The recordings that are compared, by the name of their files."""
        pairs = adjacent_pairs(self.series, self.settings.conditions)
        return {f"{a.name}_vs{b.name.removeprefix(safe_name(b.subject))}": (a, b) for a, b in pairs}

    @cached_property
    def wildcards(self) -> dict[str, dict[str, dict[str, str]]]:
        """The values of the wildcards `recording`, `pair` and `subject`, and the true labels behind each."""
        recordings = {each.name: vars(each) for each in self.recordings}
        if len(recordings) < len(self.recordings):
            raise InputError(f"{self.name}: two recordings would share a file name. Give each labels of its own.")
        return {
            "recording": recordings | {each.name: vars(each) for each in self.series},
            "pair": {name: {"subject": a.subject} for name, (a, _) in self.pairs.items()},
            "subject": {safe_name(each.subject): {"subject": each.subject} for each in self.recordings},
        }


@dataclass(frozen=True)
class Source:
    """What `source:` names. Without a `kind`, the settings give it."""

    describe: Callable[[Dataset], None]
    kind: str = ""
    paper: str = ""
