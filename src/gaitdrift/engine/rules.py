"""What workflow/rules/stages.smk needs to turn a stage into a Snakemake rule."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from gaitdrift.engine import workers
from gaitdrift.engine.cluster import Need
from gaitdrift.engine.graph import digest
from gaitdrift.engine.plan import Plan
from gaitdrift.files import write_text


class StageFailed(Exception):
    """A job failed, and its log says why."""


def log_path(rule: str, folder: str, name: str) -> str:
    return "/".join(filter(None, ["logs", folder, rule, name])) + ".log"


class StageRule:
    """The directives of one rule. Those that are methods take Snakemake's wildcards."""

    def __init__(self, plan: Plan, name: str, workflow: Any) -> None:
        self._plan, self._stage, self._workflow = plan, plan.stages[name], workflow
        datasets = sorted({node.dataset for node in plan.nodes if node.rule == name} - {""})
        self._folder = "{folder}" if datasets else ""
        self.name = name
        self.code = f"<code={plan.code[name]}>"
        self.local = self._stage.local
        self.log = log_path(name, self._folder, "{name}" if self._stage.is_named else "")
        # Tied to its datasets, since each kind of recording has its own rule for `read/{name}.nc`.
        self.constraints = {
            "folder": f"(?:{'|'.join(map(re.escape, datasets))})(?:/sensitivity/[0-9a-f]+)?",
            "name": "[^/]+",
        }
        self.group = self._group if plan.needs else None
        self.resources = {"mem_mb": self._mem_mb, "runtime": self._minutes} if plan.needs else {}

    def outputs(self, report: Callable[..., Any]) -> dict[str, Any]:
        """Snakemake's `report` marks what `snakemake --report` shows."""
        outputs = {}
        for key, pattern in self._stage.outputs.items():
            path = f"{self._folder}/{pattern}".lstrip("/")
            shown = pattern.endswith((".png", ".html", "reproduction.csv"))
            # The suffix keeps clear of the names that Snakemake reserves, such as `index`.
            outputs[f"{key}_file"] = report(path, category=self._folder or "Summary") if shown else path
        return outputs

    def inputs(self, wildcards: Any) -> list[str]:
        # Snakemake does not pass --force-use-threads on to a group on a node, and would start a new Python for
        # each of its jobs. Its settings do not exist yet while the Snakefile is read, but they do by now.
        if self._workflow.execution_settings:
            self._workflow.execution_settings.use_threads = True
        return self._plan.job(self.name, wildcards).artifact_inputs()

    def settings(self, wildcards: Any) -> str:
        """As `<key=value>` pairs, from which a dry run tells which ones changed."""
        node = self._plan.job(self.name, wildcards)
        facts = {"labels": [node.identity, node.simulated], "coverage": node.coverage, "inputs": node.artifact_inputs()}
        return "".join(f"<{key}={digest(value)}>" for key, value in (node.params | facts).items())

    def checksums(self, wildcards: Any) -> str:
        """Users' files count by their content, so touching or moving one reruns nothing."""
        files = self._plan.job(self.name, wildcards).checksums
        return f"<file={digest([(Path(path).name, checksum) for path, checksum in files.items()])}>"

    def _need(self, wildcards: Any) -> Need:
        return self._plan.needs.get(self._plan.job(self.name, wildcards).path, Need(None, self._stage.mem_mb, 1))

    def _group(self, wildcards: Any) -> str | None:
        return self._need(wildcards).group

    def _mem_mb(self, wildcards: Any, attempt: int) -> int:
        return self._need(wildcards).mem_mb * 2 ** (attempt - 1)

    def _minutes(self, wildcards: Any, attempt: int) -> int:
        return self._need(wildcards).minutes * 2 ** (attempt - 1)


def execute(plan: Plan, rule: str, wildcards: Any) -> None:
    """Run one job. Its log is written only if it fails."""
    node = plan.job(rule, wildcards)
    log = plan.out / log_path(rule, node.folder, node.name)
    log.unlink(missing_ok=True)
    if failure := workers.run(node, plan.out, plan.workers):
        plan.failures[node.path] = failure.message
        with suppress(OSError):  # the disk may be full
            write_text(log, f"{failure.message}\n\n{failure.details}".strip() + "\n")
        raise StageFailed(failure.message)
