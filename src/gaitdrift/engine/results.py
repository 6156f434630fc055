"""All that a target yields: the files that it asks for, and those that a grid and the report gather."""

import json
import os
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

from gaitdrift.engine import folder, origin, outdated
from gaitdrift.engine.dataset import Dataset
from gaitdrift.engine.datasets import QUICK
from gaitdrift.engine.fingerprint import digest
from gaitdrift.engine.rules import InputFunction, Place, Rules, Step
from gaitdrift.errors import InputError
from gaitdrift.io.files import write_text
from gaitdrift.layout import STATE

REPORT = [outdated.PAGE, "reproduction.csv", outdated.STAMP]
_TARGET = "GAITDRIFT_TARGET"  # tells the processes that Snakemake starts, which get a job and no target
Ends = Callable[[Dataset], Iterable[Any]]  # gives Snakemake's `rules.<name>`
_RECIPES = f"{STATE}/recipes.json"


class Result(NamedTuple):
    """The files of one job."""

    step: Step
    place: Place
    paths: list[str]


class Results:
    """`ends` gives a dataset's last rules, and `quick_ends` those of a quick run. All others are found by following
    their inputs back. `headline_ends` are those that a sensitivity grid follows."""

    def __init__(
        self, rules: Rules, ends: Ends, quick_ends: Ends, headline_ends: Ends, *, is_main_process: bool
    ) -> None:
        self._rules, self._datasets, self._headline_ends = rules, rules.datasets, headline_ends
        self._full_ends, self._quick_ends = ends, quick_ends
        self._asked = False
        self.of = cache(self._of)
        if not is_main_process:
            self._datasets.target = os.environ.get(_TARGET, self._datasets.target)

    def _end_paths(self, name: str, *, in_full: bool = False) -> list[str]:
        """One file of each of a dataset's last jobs."""
        dataset, rules = self._datasets[name], self._rules
        ends = self._quick_ends if self._datasets.is_quick and not in_full else self._full_ends
        patterns = [str(rule.output[0]) for rule in ends(dataset)] if dataset.recordings else []
        return [rules.path(pattern, place) for pattern in patterns for place in rules.places(pattern, Place(name))]

    def _of(self, name: str, *, in_full: bool = False) -> list[Result]:
        """The jobs of a dataset and of its grid, each once, and each after those that it reads from."""
        found: dict[tuple[Step, Place], Result] = {}

        def add(path: str) -> None:
            if (job := self._rules.maker(path)) and job not in found:
                step, place = job
                for each in step.inputs(place):
                    add(each)
                found[job] = Result(step, place, [self._rules.path(each, place) for each in step.outputs.values()])

        for path in self._end_paths(name, in_full=in_full):
            add(path)
        return list(found.values())

    def paths(self) -> list[str]:
        results = (result for dataset in self._datasets.chosen() for result in self.of(dataset.name))
        return [*(path for result in results for path in result.paths), *REPORT]

    def target(self, name: str) -> InputFunction:
        """A target's input. It also tells the report which datasets to show."""

        def files(_: Any) -> list[str]:
            try:
                if self._asked and name != self._datasets.target:
                    raise InputError(f"{name} and {self._datasets.target} both write report.html. Run one at a time.")
                self._asked, self._datasets.target, os.environ[_TARGET] = True, name, name
                # Snakemake would not make a lost file again while all that came of it is there, however old.
                lost = folder.lost(self._datasets.out, self.paths())
                ends = [path for dataset in self._datasets.chosen() for path in self._end_paths(dataset.name)]
                return list(dict.fromkeys([*REPORT, *ends, *lost]))
            except InputError as error:
                raise SystemExit(f"error: {error}") from None

        return files

    def downloads(self, _: Any) -> list[str]:
        if self._datasets.target not in ("analyze", "sensitivity", QUICK):
            self._datasets.target = "reproduce"
        self._datasets.chosen()
        return list(self._datasets.downloads())

    def _of_a_full_run(self, to_make: set[str]) -> list[str]:
        """What a quick run may keep of an earlier full one: the files whose options and inputs are still the same.

        Snakemake would find the others outdated too, but only in the next full run. Until then they would mislead.
        """
        out, kept = self._datasets.out, []
        recipes = json.loads((out / _RECIPES).read_text()) if (out / _RECIPES).exists() else {}
        if self._datasets.is_quick and not recipes:
            return []
        in_this_run, changing = set(self.paths()), set(to_make)
        for dataset in self._datasets.chosen():
            for step, place, paths in (
                self.of(dataset.name, in_full=True) if self._datasets.is_quick else self.of(dataset.name)
            ):
                inputs = step.inputs(place)
                recipe = digest([inputs, step.options(place)])
                if paths[0] in in_this_run:
                    recipes[paths[0]] = recipe
                elif recipes.get(paths[0]) == recipe and changing.isdisjoint(inputs):
                    kept += paths
                else:
                    changing.update(paths)
        write_text(out / _RECIPES, json.dumps(recipes))
        return kept

    def prepare_folder(self, jobs: Iterable[Any]) -> None:
        """Before Snakemake's `jobs`: take the output folder, and clear it of what this run no longer makes.

        If any result of the report's is to change, the report is marked now, since a killed run could not do so later.
        """
        try:
            folder.lock(self._datasets.out)
        except InputError as error:
            raise SystemExit(f"error: {error}") from None
        to_make = {str(path) for job in jobs for path in job.output}
        if outdated.PAGE in to_make:
            outdated.mark(self._datasets.out)
        if self._asked:
            folder.remove_stale_outputs(self._datasets.out, [*self.paths(), *self._of_a_full_run(to_make)])
            origin.record(self._datasets)

    def gathered(self, stage: str, ending: str) -> InputFunction:
        """Such as every `sections/*.json` of the target's datasets."""
        return lambda _: [path for path in self.paths() if path.split("/")[1:-1] == [stage] and path.endswith(ending)]

    def headlines(self, wildcards: Any) -> list[list[str]]:
        """For each point of a dataset's grid, its rules' outputs of the name `headlines`."""
        found = []
        for point in self._datasets.points(wildcards.dataset):
            patterns = [str(rule.output.headlines) for rule in self._headline_ends(self._datasets[point])]
            found.append([self._rules.path(pattern, Place(point)) for pattern in patterns])
        return found

    def description(self, dataset: Dataset) -> dict[str, Any]:
        """What the report and the methods say of a dataset beside its results."""
        used = {key for result in self.of(dataset.name) for key in result.step.options.keys}
        return {
            "name": dataset.name,
            "title": dataset.settings.title or dataset.name,
            "recordings": len(dataset.recordings),
            "quick": self._datasets.is_quick,
            "parameters": {key: dataset.settings.lookup(key) for key in sorted(used)},
        } | {key: getattr(dataset, key) for key in ("simulated", "coverage", "excluded", "no_data", "about", "paper")}

    def descriptions(self, _: Any) -> list[dict[str, Any]]:
        return [self.description(dataset) for dataset in self._datasets.chosen()]

    def claim_owners(self, _: Any) -> dict[str, list[Any]]:
        return {each.name: each.claim_owner for each in self._datasets.chosen()}
