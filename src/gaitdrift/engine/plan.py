"""From a study to the list of all its jobs."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from gaitdrift.config.study import Study
from gaitdrift.engine.cluster import CLOSE, Need, plan_groups
from gaitdrift.engine.fingerprint import Checksums, code_checksum
from gaitdrift.engine.graph import Graph, Node, Stage
from gaitdrift.engine.sensitivity import plan_grid
from gaitdrift.errors import InputError
from gaitdrift.files import write_text
from gaitdrift.layout import STATE
from gaitdrift.paths import report
from gaitdrift.sources.remote import DOWNLOAD


@dataclass
class Plan:
    """Every job of a run, each after the jobs that it needs."""

    out: Path
    stages: dict[str, Stage]
    nodes: list[Node]
    code: dict[str, str]  # a checksum for each stage
    needs: dict[str, Need] = field(default_factory=dict)  # on a cluster, by each job's first output
    workers: int = 1
    failures: dict[str, str] = field(default_factory=dict)  # messages of the jobs that failed in this process

    @cached_property
    def _jobs(self) -> dict[tuple[str, str, str], Node]:
        named = {rule for rule, stage in self.stages.items() if stage.is_named}
        return {(node.rule, node.folder, node.name if node.rule in named else ""): node for node in self.nodes}

    def job(self, rule: str, wildcards: Mapping[str, str]) -> Node:
        """The job that Snakemake knows by its rule and wildcards."""
        return self._jobs[rule, wildcards.get("folder", ""), wildcards.get("name", "")]

    @cached_property
    def targets(self) -> list[str]:
        """The outputs that no job reads. Asking for them asks for all."""
        read = {path for node in self.nodes for path in node.input_paths()}
        return [path for node in self.nodes for path in node.outputs.values() if path not in read]

    @property
    def downloads(self) -> list[str]:
        return [node.path for node in self.nodes if node.rule == DOWNLOAD.rule]

    def to_json(self) -> str:
        return json.dumps({key: getattr(self, key) for key in ("stages", "nodes", "code", "needs")}, default=vars)

    def save(self) -> None:
        """Keep the plan for cluster jobs, which must see the same graph as the run that submitted them."""
        write_text(self.out / STATE / "plan.json", self.to_json())

    @classmethod
    def load(cls, out: Path) -> "Plan":
        saved = json.loads((out / STATE / "plan.json").read_text())
        stages = {rule: Stage(**stage) for rule, stage in saved["stages"].items()}
        needs = {path: Need(**need) for path, need in saved["needs"].items()}
        return cls(out, stages, [Node(**node) for node in saved["nodes"]], saved["code"], needs)


def plan_dataset(graph: Graph) -> None:
    """Let the dataset's source add its jobs."""
    module = f"gaitdrift.sources.{graph.settings['source']}"
    if not (find_spec(module) and hasattr(source := import_module(module), "plan")):
        raise InputError(
            f'{graph.dataset}: there is no source "{graph.settings["source"]}". For your own data, leave it out.'
        )
    source.plan(graph)


def _add_checksums(nodes: Iterable[Node], out: Path) -> None:
    checksums = Checksums(out / STATE / "checksums.json")
    for node in nodes:
        node.checksums = {path: checksums.of(path) for path in node.input_paths() if path.startswith("/")}
    if (out / STATE).is_dir():  # a dry run in a new folder leaves nothing behind
        checksums.save()


def make_plan(
    study: Study, out: Path, mirror: Path | None = None, *, sensitivity: bool = False, on_cluster: bool = False
) -> Plan:
    """Plan each dataset, its sensitivity grid if asked for, and the report."""
    graphs = []
    for name, settings in study.datasets.items():
        graph = Graph(name, settings, study.folder, out, mirror)
        plan_dataset(graph)
        if sensitivity and settings["sensitivity"]:
            plan_grid(graph, plan_dataset)
        graphs.append(graph)
    top = Graph("", {}, study.folder, out)
    report.plan(top, graphs)
    graphs.append(top)
    stages = {rule: stage for graph in graphs for rule, stage in graph.stages.items()}
    nodes = list({path: node for graph in graphs for path, node in graph.nodes.items()}.values())
    _add_checksums(nodes, out)
    # A checksum pins what a download gives, so new code is no reason to fetch it again.
    code = {rule: "pinned" if stage is DOWNLOAD else code_checksum(stage) for rule, stage in stages.items()}
    if not on_cluster:
        return Plan(out, stages, nodes, code)
    part_of = {name: settings["part_of"] or name for name, settings in study.datasets.items()}
    closers, needs = plan_groups(nodes, stages, part_of)
    return Plan(out, stages | {CLOSE.rule: CLOSE}, nodes + closers, code | {CLOSE.rule: "pinned"}, needs)
