"""What the rule files are written with: a rule's options, and the paths of its inputs."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from inspect import Parameter, Signature
from pathlib import Path
from typing import Any, NamedTuple

from gaitdrift.engine.dataset import Dataset, Reading
from gaitdrift.engine.datasets import GRID, Datasets, nearer_points
from gaitdrift.engine.fingerprint import code_checksum, digest
from gaitdrift.engine.tasks import Task
from gaitdrift.io.recording import Recording
from gaitdrift.layout import SCRIPTS

Condition = Callable[[Dataset], Any]
InputFunction = Callable[[Any], str | list[str]]
_PARTS = ("recording", "pair", "subject")


class Place(NamedTuple):
    """A job's wildcards. With none but `dataset`, it is about the whole dataset."""

    dataset: str = ""
    recording: str = ""
    pair: str = ""
    subject: str = ""

    @classmethod
    def of(cls, wildcards: Any) -> "Place":
        return cls(*(getattr(wildcards, name, "") for name in cls._fields))

    @property
    def name(self) -> str:
        return self.recording or self.pair or self.subject

    def labels(self, dataset: Dataset) -> dict[str, str] | None:
        """None if the dataset has no such recording, pair or subject."""
        part = next((part for part in _PARTS if getattr(self, part)), None)
        return dataset.wildcards[part].get(self.name) if part else {}


class TaskParam(str):
    """A task among a rule's params. Snakemake sees `<name=checksum>` pairs, and reruns the job when one changes."""

    task: Task


@dataclass(eq=False)
class Options:
    """A rule's `params.options`, a function of its wildcards."""

    rules: "Rules"
    keys: tuple[str, ...]
    computed: dict[str, Callable[[Any], Any]]
    reads: bool = False
    overall: bool = False
    _params: dict[Place, TaskParam] = field(default_factory=dict)
    # Snakemake asks for it thrice each time that it calls, and working it out takes longer than the call.
    __signature__ = Signature([Parameter("wildcards", Parameter.POSITIONAL_ONLY)])

    def task(self, wildcards: Any) -> Task:
        script, datasets, place = self.rules.scripts[self], self.rules.datasets, Place.of(wildcards)
        params = {key: compute(wildcards) for key, compute in self.computed.items()}
        if self.overall:
            return Task(script, params)
        dataset = datasets[place.dataset]
        labels, params = place.labels(dataset) or {}, {key: dataset.settings.lookup(key) for key in self.keys} | params
        task = Task(script, params, dataset.name, place.name, labels, dataset.simulated)
        if not self.reads:
            return task if labels else replace(task, coverage=dataset.coverage)
        reading = self.rules.reading_of(place)
        checksums = {file: datasets.checksums[file] for file in reading.files if isinstance(file, Path)}
        return replace(task, params=params | reading.facts, files=reading.files, checksums=checksums)

    def __call__(self, wildcards: Any) -> TaskParam:
        if (place := Place.of(wildcards)) not in self._params or self.overall:
            task = self.task(wildcards)
            pairs = "".join(f"<{key}={digest(value)}>" for key, value in task.facts.items())
            param = TaskParam(f"{pairs}<code={code_checksum(task.script)}>")
            param.task, self._params[place] = task, param
        return self._params[place]


@dataclass(eq=False)
class Step:
    """A rule that has a script. `proxy` is Snakemake's `rules.<name>`."""

    proxy: Any

    @cached_property
    def options(self) -> Options:
        return self.proxy.params.options

    @cached_property
    def outputs(self) -> dict[str, str]:
        return {key: str(pattern) for key, pattern in self.proxy.output.items()}

    def inputs(self, place: Place) -> list[str]:
        given = (each(place) if callable(each) else each.format(**place._asdict()) for each in self.proxy.input)
        return [str(path) for each in given for path in ([each] if isinstance(each, str) else each)]


class _PartOfASeries(LookupError):
    """A rule that pools a subject's trials was asked about one of them alone."""


def _stage(path: str) -> str:
    """The folder that a file lies in, such as `filter`; empty for a file at the top of its dataset's folder."""
    inside = re.sub(rf"^[^/]+(?:{GRID}[^/]+)?/", "", path)
    return inside.rpartition("/")[0]


class Rules:
    """The helpers of workflow/rules/common.smk. `proxies` is Snakemake's `rules`."""

    def __init__(self, datasets: Datasets, proxies: Any) -> None:
        self.datasets, self._proxies = datasets, proxies
        self.maker, self.home = cache(self._maker), cache(self._home)
        self._signature, self._pools = cache(self._signature_of), cache(self._pools_trials)

    @cached_property
    def scripts(self) -> dict[Options, Path]:
        """A script has its rule's name, which a `use rule ... as` does not change here."""
        included = (script for script in SCRIPTS.rglob("*.py") if self._proxies.has(script.stem))
        return {getattr(self._proxies, script.stem).params.options: script for script in included}

    def options(self, *keys: str, **computed: Callable[[Any], Any]) -> Options:
        """The only options that the rule's script sees, and further values that are computed from the wildcards."""
        return Options(self, keys, computed)

    def reading(self, *keys: str, **computed: Callable[[Any], Any]) -> Options:
        """`options` with the recording's files. They count by content, so touching or moving one reruns nothing."""
        return Options(self, keys, computed, reads=True)

    def overall(self, **computed: Callable[[Any], Any]) -> Options:
        """`options` for a rule that belongs to no one dataset."""
        return Options(self, (), computed, overall=True)

    def left_out(self, wildcards: Any) -> list[dict[str, Any]]:
        """The entries of `exclude_cycles` for the job's recording, as a further value for `options`."""
        dataset = self.datasets[wildcards.dataset]
        if not dataset.left_out.by_recording:
            return []
        labels = dataset.wildcards["recording"].get(wildcards.recording)
        return [each._asdict() for each in dataset.left_out.by_recording.get(Recording(**labels), [])] if labels else []

    def is_read(self, place: Place) -> bool:
        """False for trials that are pooled, which have no file as a whole."""
        dataset = self.datasets[place.dataset]
        return Recording(**dataset.wildcards["recording"][place.recording]) in dataset.recordings

    def reading_of(self, place: Place) -> Reading:
        dataset = self.datasets[place.dataset]
        labels = place.labels(dataset)
        return dataset.recordings[Recording(**labels)] if labels else dataset.subject_table

    def downloaded(self, wildcards: Any) -> list[str]:
        """Those files of a `reading` that `download_file` makes."""
        return [file for file in self.reading_of(Place.of(wildcards)).files if isinstance(file, str)]

    @cached_property
    def _steps_by_stage(self) -> dict[str, list[Step]]:
        """Where a study's rule and a general one both fit a path, the study's comes first, as `ruleorder` says."""
        steps = defaultdict(list)
        for options, script in sorted(self.scripts.items(), key=lambda item: "studies" not in item[1].parts[-3:]):
            if not options.overall:
                step = Step(getattr(self._proxies, script.stem))
                for stage in {_stage(pattern) for pattern in step.outputs.values()}:
                    steps[stage].append(step)
        return steps

    def _maker(self, path: str) -> tuple[Step, Place] | None:
        """The job that Snakemake would run for a path. None for a download, or a file that no rule makes."""
        for step in self._steps_by_stage.get(_stage(path), ()):
            if step.proxy.rule.is_producer(path):
                wildcards = step.proxy.rule.get_wildcards(path)
                return step, Place(*(wildcards.get(name, "") for name in Place._fields))
        return None

    def _trace_back(self, path: str) -> None:
        if (job := self.maker(path)) and job[1].recording:
            for each in job[0].inputs(job[1]):
                self._trace_back(each)

    def _pools_trials(self, pattern: str, folder: str) -> bool:
        """Whether a file is made of a subject's pooled trials, which it is if it cannot be made of one trial."""
        trial = next(each for each in self.datasets[folder].recordings if each.trial)
        try:
            self._trace_back(pattern.format(dataset=folder, recording=trial.name))
        except _PartOfASeries:
            return True
        return False

    def places(self, pattern: str, within: Place) -> Iterator[Place]:
        """Every value of a pattern's wildcards in a dataset, or for one of its subjects."""
        dataset, part = self.datasets[within.dataset], next((part for part in _PARTS if f"{{{part}}}" in pattern), None)
        if part is None:
            yield Place(within.dataset)
            return
        subject = (within.labels(dataset) or {}).get("subject")
        named = dataset.wildcards[part]
        if dataset.pooled and part == "recording":
            by_series = self._pools(pattern, within.dataset)
            named = {each.name: vars(each) for each in (dataset.series if by_series else dataset.recordings)}
        for name, labels in named.items():
            if subject in (None, labels["subject"]):
                yield Place(within.dataset, **{part: name})

    def path(self, pattern: str, place: Place) -> str:
        """Where a dataset's file is. A point of a grid finds it with the nearest point that computes the same."""
        kind = self.datasets[place.dataset].kind
        path = pattern.format(kind=kind, **place._asdict())
        if GRID in place.dataset and (job := self.maker(path)):
            return pattern.format(kind=kind, **self.home(*job)._asdict())
        return path

    def _signature_of(self, step: Step, place: Place) -> str | None:
        if place.labels(self.datasets[place.dataset]) is None:
            return None
        return digest([step.inputs(place), step.options.task(place).facts])

    def _home(self, step: Step, place: Place) -> Place:
        for folder in nearer_points(place.dataset):
            if self._signature(step, nearer := place._replace(dataset=folder)) == self._signature(step, place):
                return self.home(step, nearer)
        return place

    def shared(self, pattern: str) -> InputFunction:
        """An input that the points of a sensitivity grid share, where no varied option reaches it."""
        return lambda wildcards: self.path(str(pattern), Place.of(wildcards))

    def each(self, pattern: str) -> InputFunction:
        """A file for each recording, pair or subject of the job's dataset, or of the job's subject."""
        pattern = str(pattern)
        return lambda wildcards: [self.path(pattern, place) for place in self.places(pattern, Place.of(wildcards))]

    def of_series(self, pattern: str) -> InputFunction:
        """The file of the job's recording, or of each trial that is pooled in it."""

        def paths(wildcards: Any) -> list[str]:
            dataset = self.datasets[wildcards.dataset]
            whole = Recording(**dataset.wildcards["recording"][wildcards.recording])
            if whole not in dataset.series:
                raise _PartOfASeries(whole.label)
            trials = dataset.series[whole]
            return [self.path(str(pattern), Place(wildcards.dataset, each.name)) for each in trials]

        return paths

    def of_pair(self, pattern: str, which: int) -> InputFunction:
        """The file of a pair's first (0) or second (1) recording."""

        def path(wildcards: Any) -> str:
            recording = self.datasets[wildcards.dataset].pairs[wildcards.pair][which]
            return self.path(str(pattern), Place(wildcards.dataset, recording.name))

        return path

    def when(self, holds: Condition, files: InputFunction, otherwise: InputFunction = lambda _: []) -> InputFunction:
        """An input that depends on the dataset."""
        return lambda wildcards: (files if holds(self.datasets[wildcards.dataset]) else otherwise)(wildcards)
