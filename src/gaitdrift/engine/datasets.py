"""The datasets of a run, by the wildcard `dataset`. A point of a sensitivity grid is a dataset too."""

import itertools
import math
import os
import pickle
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gaitdrift.engine.conditions import in_order
from gaitdrift.engine.dataset import Dataset, Source
from gaitdrift.engine.fingerprint import Checksums, digest
from gaitdrift.engine.speeds import with_speed_labels
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.io.files import replacing
from gaitdrift.layout import STATE
from gaitdrift.options.checking import check_options
from gaitdrift.options.loading import DATASET_LISTS, load_study
from gaitdrift.options.settings import Settings, nested
from gaitdrift.options.yaml_text import typed_overrides

MAX_POINTS = 2000
GRID = "/sensitivity/"  # between a dataset's name and the codes of a point's settings
PUT_BACK = "put_back"  # the code of the point that keeps the cycles which `exclude_cycles` leaves out
SAVED = f"{STATE}/datasets.pickle"
QUICK = "answers"  # the target of `analyze --quick`
# Each target's command, and whether it runs the sensitivity grids.
TARGETS = {
    "demo": ("demo", True),
    "analyze": ("analyze", True),
    QUICK: ("analyze", False),
    "reproduce": ("reproduce", False),
    "sensitivity": ("reproduce", True),
}

# Set by the gaitdrift command, which runs Snakemake in its own process.
prepared: "Datasets | None" = None


def mirror_folder(given: str | Path | None) -> Path | None:
    """The mirror from the command line or else from GAITDRIFT_MIRROR."""
    chosen = given or os.environ.get("GAITDRIFT_MIRROR")
    if chosen and not Path(chosen).is_dir():
        raise InputError(f"The mirror {chosen} is not a folder. Check --mirror and GAITDRIFT_MIRROR.")
    return Path(chosen).resolve() if chosen else None


def _check_baseline(dataset: Dataset) -> None:
    """`baseline` must name a condition or, where the files have conditions of their own, a block or a level."""
    if not (baseline := dataset.settings.baseline) or not dataset.recordings:
        return
    levels = {level for each in dataset.recordings.values() for level in each.facts.get("factors", {}).values()}
    known = levels | {each.condition for each in dataset.recordings}
    if baseline not in known:
        cause = f'there is no block or condition "{baseline}" among the recordings that are analysed'
        raise InputError(f"datasets.{dataset.name}.baseline: {cause}. {did_you_mean(baseline, known)}")


def describe(dataset: Dataset, sources: Mapping[str, Source]) -> Dataset:
    """Let the dataset's source list its recordings."""
    if (name := dataset.settings.source) not in sources:
        raise InputError(f'{dataset.name}: there is no source "{name}". For your own data, leave it out.')
    if name != "files" and (dataset.settings.window_s or dataset.settings.subjects):
        raise InputError(f"{dataset.name}: `window_s` and `subjects` are for your own files. Leave them out here.")
    if name != "files" and dataset.settings.blocks:
        raise InputError(f"{dataset.name}: this built-in dataset cannot be cut into `blocks`. Leave them out here.")
    dataset.override(kind=sources[name].kind or dataset.kind)
    dataset.paper = sources[name].paper
    sources[name].describe(dataset)
    _check_baseline(dataset)
    if dataset.kind == "waveforms":
        # These two options are force's. A recording's curves are all compared, in every group of subjects.
        dataset.override(group="all", compare=dataset.settings.compare.replaced(cycles=None))
        dataset.has_strides &= dataset.cut_by != "none"
        ordered = in_order(dataset.recordings, dataset.settings.conditions)
        dataset.recordings = {each: dataset.recordings[each] for each in ordered}
    dataset.read_left_out()
    dataset.override(labels=with_speed_labels(dataset))
    return dataset


@dataclass
class Datasets:
    """Each dataset is listed when it is first asked for."""

    lists: dict[str, dict[str, Settings]]  # by command and name; of two with one name, the later counts
    sources: Mapping[str, Source]
    study_folder: Path
    out: Path
    mirror: Path | None = None
    target: str = "demo"
    workers: int = 0  # as many as Snakemake has cores, if 0
    checksums: dict[Path, str] = field(default_factory=dict)
    listed: dict[str, Dataset] = field(default_factory=dict)
    study_file: Path | None = None

    @property
    def settings(self) -> dict[str, Settings]:
        return {name: settings for datasets in self.lists.values() for name, settings in datasets.items()}

    @property
    def command(self) -> str:
        return TARGETS[self.target][0]

    @property
    def is_quick(self) -> bool:
        return self.target == QUICK

    def __getitem__(self, folder: str) -> Dataset:
        if folder not in self.listed:
            name, _, codes = folder.partition(GRID)
            settings = self.settings[name]
            if codes:
                choices = {code: override for axis in self._axes(name) for code, override in axis}
                choices[PUT_BACK] = {"exclude_cycles": None}
                settings = settings.changed(*(choices[code] for code in codes.split("-")))
            mirror = self.mirror if name in self.lists.get("reproduce", {}) else None
            self.add(folder, describe(Dataset(name, settings, self.study_folder, self.out, mirror), self.sources))
        return self.listed[folder]

    def unlisted(self) -> Iterator[Dataset]:
        """Every dataset with its source and kind, and no recordings yet."""
        for name, settings in self.settings.items():
            source = self.sources.get(settings.source)
            kind = (source and source.kind) or settings.kind
            yield Dataset(name, settings.replaced(kind=kind), self.study_folder, self.out)

    def add(self, folder: str, dataset: Dataset) -> None:
        readings = [dataset.subject_table, *dataset.recordings.values()]
        files = {file for reading in readings for file in reading.files if isinstance(file, Path)}
        if new := files - self.checksums.keys():
            self.checksums |= Checksums(self.out / STATE / "checksums.json").of(new)
        self.listed[folder] = dataset

    def _axes(self, name: str) -> Iterator[list[tuple[str, dict[str, Any]]]]:
        """For each option of the grid, its values as overrides with a code. The dataset's own value has no code."""
        settings = self.settings[name]
        for key, values in settings.sensitivity.items():
            overrides = [check_options(nested({key: value}))[0] for value in values]
            yield [(digest(each)[:10] if settings.changed(each) != settings else "", each) for each in overrides]

    def points(self, name: str) -> list[str]:
        """The folder of each point of a dataset's grid, if the target runs it."""
        axes = [[code for code, _ in axis] for axis in self._axes(name)]
        if not (axes and TARGETS[self.target][1]):
            return []
        if math.prod(map(len, axes)) > MAX_POINTS:
            raise InputError(f"{name}: the sensitivity grid has over {MAX_POINTS} points. List fewer values.")
        return [_point(name, list(codes)) for codes in itertools.product(*axes)]

    def chosen(self) -> list[Dataset]:
        """The target's datasets. All that is wrong with their listing, at any point of a grid, is raised here."""
        wanted = self.lists[self.command]
        if not wanted:
            raise InputError(
                "No `datasets:` to run. Give --config study=FILE. `gaitdrift init DIR` writes such a file."
            )
        for name, settings in wanted.items():
            if self.settings[name] is not settings:
                raise InputError(f"datasets.{name}: a dataset of `{self.target}` has this name too. Rename yours.")
            for folder in (name, *self.points(name)):
                self[folder].wildcards  # noqa: B018
        return [self[name] for name in wanted]

    def downloads(self) -> dict[str, dict[str, str]]:
        return {path: pin for dataset in self.listed.values() for path, pin in dataset.downloads.items()}

    def pin(self, path: str) -> dict[str, str]:
        """A download's path, url and checksum."""
        if path not in self.downloads():  # in a process that was started for this job alone
            self.chosen()
        return {"path": path} | self.downloads()[path]

    def save(self) -> None:
        """For cluster jobs, which must see what the run that submitted them saw."""
        with replacing(self.out / SAVED) as temporary:
            temporary.write_bytes(pickle.dumps(self))


def _point(name: str, codes: list[str]) -> str:
    return name + GRID + "-".join(filter(None, codes)) if any(codes) else name


def nearer_points(folder: str) -> Iterator[str]:
    """The points that have the dataset's own value for one more option."""
    name, _, joined = folder.partition(GRID)
    codes = joined.split("-") if joined else []
    return (_point(name, codes[:index] + codes[index + 1 :]) for index in range(len(codes)))


def open_datasets(config: Mapping[str, Any], sources: Mapping[str, Source], out: Path) -> Datasets:
    """What the Snakefile runs on: as the gaitdrift command prepared it, or else by Snakemake's config."""
    if prepared:
        return prepared
    overrides = dict(config)
    if overrides.pop("prepared", False):
        return pickle.loads(Path(SAVED).read_bytes())
    file, mirror = overrides.pop("study", None), overrides.pop("mirror", None)
    try:
        studies = {
            command: load_study(command, file and Path(file), overrides=typed_overrides(overrides), may_be_empty=True)
            for command in DATASET_LISTS
        }
        lists = {command: study.datasets for command, study in studies.items()}
        return Datasets(
            lists, sources, studies["analyze"].folder, out, mirror_folder(mirror), study_file=studies["analyze"].file
        )
    except InputError as error:
        raise SystemExit(f"error: {error}") from None
