"""Group jobs into cluster submissions, and say what each should ask for.

A submission runs its jobs one after another on one core. Snakemake would add up their times, each rounded up to a
minute. So the members ask for none, and a closing job, which waits for them all, asks for the whole submission's.
"""

import math
from collections import defaultdict
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from gaitdrift.engine.results import REPORT, Results
from gaitdrift.engine.rules import Place, Rules, Step
from gaitdrift.io.recording import safe_name
from gaitdrift.layout import STATE

MARKER = f"{STATE}/groups/{{submission}}"
MEMORY_MB = 1400  # Snakemake's two processes on the node, and a warm worker
START_S = 120  # starting them, from a slow shared disk
TIME_MARGIN = 3
SECONDS_PER_JOB, SECONDS_PER_SUMMARY, SECONDS_PER_INPUT = 0.25, 15, 0.05
# What a recording far larger than the typical one adds, for each MB of its file.
MB_PER_FILE_MB, SECONDS_PER_FILE_MB = 5, 0.2
# Snakemake does not pass --force-use-threads on to a group on a node, and starts a new Python for each of its jobs.
# `Cluster.members` sets that option from within, on the one version that this was tested with.
KEEPS_WORKERS_WARM = version("snakemake").startswith("9.27.")
SECONDS_PER_NEW_PYTHON = 8


class Cluster:
    """A submission for each subject, one for each dataset's summaries, and one for the report."""

    def __init__(self, rules: Rules, results: Results, workflow: Any) -> None:
        self._rules, self._results, self._workflow = rules, results, workflow

    def submission(self, wildcards: Any, *, first: bool = False) -> str:
        """A group cannot wait for a job that waits for it. So where subjects' jobs need a summary of their `first`
        ones, such as a reference curve, they form a second round."""
        place = Place.of(wildcards)
        dataset = self._rules.datasets[place.dataset]
        owner, labels = dataset.settings.part_of or dataset.name, place.labels(dataset)
        if not labels:
            return f"{owner}.{'first' if first else 'summary'}"
        return f"{owner}.{safe_name(labels['subject'])}.round{int(not first and dataset.name in self._in_two_rounds)}"

    def first_submission(self, wildcards: Any) -> str:
        return self.submission(wildcards, first=True)

    def _is_first(self, step: Step) -> bool:
        return step.proxy.rule.group == self.first_submission

    @cached_property
    def _in_two_rounds(self) -> set[str]:
        results = (result for dataset in self._rules.datasets.chosen() for result in self._results.of(dataset.name))
        return {
            each.place.dataset.partition("/")[0]
            for each in results
            if self._is_first(each.step) and not each.place.name
        }

    @cached_property
    def jobs(self) -> dict[str, dict[str, Place]]:
        """Each submission's jobs, by their first outputs."""
        jobs: dict[str, dict[str, Place]] = defaultdict(dict, report={REPORT[0]: Place()})
        for dataset in self._rules.datasets.chosen():
            for step, place, paths in self._results.of(dataset.name):
                if place.name or not step.options.reads:  # a subject table is read on the login node
                    jobs[self.submission(place, first=self._is_first(step))][paths[0]] = place
        return jobs

    def markers(self, _: Any) -> list[str]:
        """On a cluster, the closing jobs' outputs; renewed, so that only a group with work to do is submitted."""
        if self._workflow.local_exec:
            return []
        markers = [MARKER.format(submission=name) for name in self.jobs]
        Path(MARKER).parent.mkdir(parents=True, exist_ok=True)
        for marker in markers:
            Path(marker).touch()
        return markers

    def members(self, wildcards: Any) -> list[str]:
        if KEEPS_WORKERS_WARM and self._workflow.execution_settings:
            self._workflow.execution_settings.use_threads = True
        return list(self.jobs[wildcards.submission])

    def _files_mb(self, name: str) -> list[float]:
        places = {place for place in self.jobs[name].values() if place.recording}
        places = {each for each in places if self._rules.is_read(each)}
        files = [self._rules.datasets.out / file for place in places for file in self._rules.reading_of(place).files]
        # An archive is read a member at a time.
        return [file.stat().st_size / 1e6 for file in files if file.suffix != ".zip" and file.is_file()]

    def memory_mb(self, wildcards: Any, attempt: int) -> int:
        largest_mb = max(self._files_mb(wildcards.submission), default=0)
        return math.ceil(MEMORY_MB + MB_PER_FILE_MB * largest_mb) * 2 ** (attempt - 1)

    def minutes(self, wildcards: Any, attempt: int) -> int:
        datasets, places = self._rules.datasets, self.jobs[wildcards.submission].values()
        seconds = SECONDS_PER_FILE_MB * sum(self._files_mb(wildcards.submission))
        for place in places:
            inputs = len(datasets[place.dataset].recordings) if place.dataset else 0
            seconds += SECONDS_PER_JOB if place.name else SECONDS_PER_SUMMARY + SECONDS_PER_INPUT * inputs
            seconds += 0 if KEEPS_WORKERS_WARM else SECONDS_PER_NEW_PYTHON
        return math.ceil((START_S + TIME_MARGIN * seconds) / 60) * 2 ** (attempt - 1)
