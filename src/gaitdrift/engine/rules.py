"""What workflow/rules/stages.smk needs to turn a stage into a Snakemake rule."""

import re
from pathlib import Path
from typing import Any

from gaitdrift.engine import workers
from gaitdrift.engine.graph import Node, digest
from gaitdrift.engine.plan import Plan
from gaitdrift.files import write_text


class StageFailed(Exception):
    """A job failed, and its log says why."""


def log_path(rule: str, folder: str, name: str) -> str:
    return "/".join(filter(None, ["logs", folder, rule, name])) + ".log"


class StageRule:
    """The directives of one rule. Those that are methods take Snakemake's wildcards."""

    def __init__(self, plan: Plan, name: str, workflow: Any) -> None:
        self.name = name
        self._plan = plan
        self._stage = plan.stages[name]
        self._workflow = workflow
        self.local = self._stage.local

    def _datasets(self) -> list[str]:
        return sorted({node.dataset for node in self._plan.nodes if node.rule == self.name} - {""})

    def _is_named(self) -> bool:
        return any("{name}" in pattern for pattern in self._stage.outputs.values())

    @property
    def outputs(self) -> dict[str, str]:
        prefix = "{folder}/" if self._datasets() else ""
        # Snakemake reserves some names, such as `index` and `sort`.
        return {f"{key}_file": prefix + pattern for key, pattern in self._stage.outputs.items()}

    @property
    def log(self) -> str:
        return log_path(self.name, "{folder}" if self._datasets() else "", "{name}" if self._is_named() else "")

    @property
    def constraints(self) -> dict[str, str]:
        """Tie the rule to its datasets: each kind of recording has its own rule for `read/{name}.nc`."""
        datasets = "|".join(map(re.escape, self._datasets()))
        return {"folder": f"(?:{datasets})(?:/sensitivity/[0-9a-f]+)?", "name": "[^/]+"}

    def node(self, wildcards: Any) -> Node:
        return self._plan.jobs[self.name, wildcards.get("folder", ""), wildcards.get("name", "")]

    def inputs(self, wildcards: Any) -> list[str]:
        return self.node(wildcards).artifact_inputs()

    def settings(self, wildcards: Any) -> str:
        node = self.node(wildcards)
        return (
            f"settings: {[node.params, node.identity, node.simulated, node.coverage, digest(self.inputs(wildcards))]}"
        )

    def checksums(self, wildcards: Any) -> str:
        """Users' files count by their content, so touching or moving one reruns nothing."""
        return f"files: {[(Path(path).name, checksum) for path, checksum in self.node(wildcards).checksums.items()]}"

    def execute(self, wildcards: Any, log: str) -> None:
        log_file = self._plan.out / log
        log_file.unlink(missing_ok=True)
        cores = self._workflow.resource_settings.cores or 1
        failure = workers.run(self.node(wildcards), self._plan.out, cores)
        if failure:
            write_text(log_file, f"{failure.message}\n\n{failure.details}".strip() + "\n")
            raise StageFailed(failure.message)
