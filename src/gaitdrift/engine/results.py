"""All that a target yields: the files that it asks for, and those that a grid and the report gather."""

import os
from functools import cache
from typing import Any, NamedTuple

from gaitdrift.engine import folder
from gaitdrift.engine.dataset import Dataset
from gaitdrift.engine.rules import InputFunction, Place, Rules, Step
from gaitdrift.errors import InputError

REPORT = ["report.html", "reproduction.csv"]
_TARGET = "GAITDRIFT_TARGET"  # tells the processes that Snakemake starts, which get a job and no target


class Result(NamedTuple):
    """The files of one job."""

    step: Step
    place: Place
    paths: list[str]


class Results:
    def __init__(self, rules: Rules, *, is_main_process: bool) -> None:
        self._rules, self._datasets = rules, rules.datasets
        self._asked = False
        self.of = cache(self._of)
        if not is_main_process:
            self._datasets.target = os.environ.get(_TARGET, self._datasets.target)

    def _at(self, point: str, steps: list[Step]) -> list[Result]:
        rules, found = self._rules, []
        for step in steps:
            patterns = list(step.outputs.values())
            for place in rules.places(patterns[0], Place(point)):
                home = rules.home(step, place)
                found.append(Result(step, home, [rules.path(pattern, home) for pattern in patterns]))
        return found

    def _grid_steps(self, point: str) -> list[Step]:
        return [step for step in self._rules.steps(point) if step.in_grid(self._datasets[point])]

    def _of(self, name: str) -> list[Result]:
        """The results of a dataset and of its grid, each once."""
        found = self._at(name, self._rules.steps(name))
        for point in self._datasets.points(name):
            found += self._at(point, self._grid_steps(point))
        return list({result.paths[0]: result for result in found}.values())

    def paths(self) -> list[str]:
        results = (result for dataset in self._datasets.chosen() for result in self.of(dataset.name))
        return [*(path for result in results for path in result.paths), *REPORT]

    def _ends(self) -> list[str]:
        """The files of the rules that no other rule reads from. Asking for every file would slow Snakemake down."""
        ends = []
        for dataset in self._datasets.chosen():
            results = self.of(dataset.name)
            examples = {result.step: result for result in reversed(results)}.values()
            read = {path for each in examples for path in each.step.inputs(each.place)}
            unread = {each.step for each in examples if read.isdisjoint(each.paths)}
            ends += [each.paths[0] for each in results if each.step in unread]
        return ends

    def target(self, name: str) -> InputFunction:
        """A target's input. It also tells the report which datasets to show."""

        def files(_: Any) -> list[str]:
            try:
                if self._asked and name != self._datasets.target:
                    raise InputError(f"{name} and {self._datasets.target} both write report.html. Run one at a time.")
                self._asked, self._datasets.target, os.environ[_TARGET] = True, name, name
                # Snakemake would not make a lost file again while all that came of it is there, however old.
                lost = folder.lost(self._datasets.out, self.paths())
                return list(dict.fromkeys([*REPORT, *self._ends(), *lost]))
            except InputError as error:
                raise SystemExit(f"error: {error}") from None

        return files

    def downloads(self, _: Any) -> list[str]:
        if self._datasets.target not in ("analyze", "sensitivity"):
            self._datasets.target = "reproduce"
        self._datasets.chosen()
        return list(self._datasets.downloads())

    def prepare_folder(self) -> None:
        """Before the first job: take the output folder, and clear it of what this run no longer makes."""
        try:
            folder.lock(self._datasets.out)
        except InputError as error:
            raise SystemExit(f"error: {error}") from None
        if self._asked:
            folder.remove_stale_outputs(self._datasets.out, self.paths())

    def gathered(self, stage: str, ending: str) -> InputFunction:
        """Such as every `sections/*.json` of the target's datasets."""
        return lambda _: [path for path in self.paths() if path.split("/")[1:-1] == [stage] and path.endswith(ending)]

    def headlines(self, wildcards: Any) -> list[list[str]]:
        """For each point of a dataset's grid, its rules' outputs of the name `headlines`."""
        found = []
        for point in self._datasets.points(wildcards.dataset):
            patterns = [step.outputs["headlines"] for step in self._grid_steps(point) if "headlines" in step.outputs]
            found.append([self._rules.path(pattern, Place(point)) for pattern in patterns])
        return found

    def description(self, dataset: Dataset) -> dict[str, Any]:
        """What the report and the methods say of a dataset beside its results."""
        used = {key for step in self._rules.steps(dataset.name) for key in step.options.keys}
        return {
            "name": dataset.name,
            "title": dataset.settings.title or dataset.name,
            "recordings": len(dataset.recordings),
            "parameters": {key: dataset.settings.lookup(key) for key in sorted(used)},
        } | {key: getattr(dataset, key) for key in ("simulated", "coverage", "excluded", "no_data", "about", "paper")}

    def descriptions(self, _: Any) -> list[dict[str, Any]]:
        return [self.description(dataset) for dataset in self._datasets.chosen()]

    def claim_owners(self, _: Any) -> dict[str, list[Any]]:
        return {each.name: each.claim_owner for each in self._datasets.chosen()}
