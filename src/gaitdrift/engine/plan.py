"""From a study to the list of all its jobs."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path

from gaitdrift.config.study import Study
from gaitdrift.engine.fingerprint import Checksums, code_checksum
from gaitdrift.engine.graph import Graph, Node, Stage
from gaitdrift.engine.sensitivity import plan_grid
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
    code: dict[str, str] = field(default_factory=dict)  # a checksum for each stage

    @cached_property
    def jobs(self) -> dict[tuple[str, str, str], Node]:
        """Jobs by their rule and wildcards."""
        named = {rule for rule, stage in self.stages.items() if "{name}" in next(iter(stage.outputs.values()))}
        return {(node.rule, node.folder, node.name if node.rule in named else ""): node for node in self.nodes}

    @cached_property
    def targets(self) -> list[str]:
        """The outputs that no job reads. Asking for them asks for all."""
        read = {path for node in self.nodes for path in node.input_paths()}
        return [path for node in self.nodes for path in node.outputs.values() if path not in read]

    @property
    def downloads(self) -> list[str]:
        return [node.path for node in self.nodes if node.rule == DOWNLOAD.rule]

    def to_json(self) -> str:
        stages = [vars(stage) for stage in self.stages.values()]
        return json.dumps({"stages": stages, "nodes": [vars(node) for node in self.nodes], "code": self.code})

    def save(self) -> None:
        """Keep the plan for cluster jobs, which must see the same graph as the run that submitted them."""
        write_text(self.out / STATE / "plan.json", self.to_json())

    @classmethod
    def load(cls, out: Path) -> "Plan":
        saved = json.loads((out / STATE / "plan.json").read_text())
        stages = {stage["rule"]: Stage(**stage) for stage in saved["stages"]}
        return cls(out, stages, [Node(**node) for node in saved["nodes"]], saved["code"])


def plan_dataset(graph: Graph) -> None:
    """Let the dataset's source add its jobs."""
    import_module(f"gaitdrift.sources.{graph.settings['source']}").plan(graph)


def _add_checksums(nodes: Iterable[Node], out: Path) -> None:
    checksums = Checksums(out / STATE / "checksums.json")
    for node in nodes:
        node.checksums = {path: checksums.of(path) for path in node.input_paths() if path.startswith("/")}
    if (out / STATE).is_dir():  # a dry run in a new folder leaves nothing behind
        checksums.save()


def make_plan(study: Study, out: Path, mirror: Path | None = None, *, sensitivity: bool = False) -> Plan:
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
    return Plan(out, stages, nodes, code)
