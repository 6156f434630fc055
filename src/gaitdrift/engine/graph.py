"""The graph of jobs: stages are declared once, and each dataset's plan says which jobs of them to run."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gaitdrift.config.study import Settings, lookup
from gaitdrift.errors import InputError
from gaitdrift.recording import Recording, safe_name


@dataclass(frozen=True)
class Stage:
    """A Snakemake rule. `scripts/<rule>.py` does its work."""

    rule: str
    outputs: Mapping[str, str]  # a key for the script, and a path under the dataset's folder that may hold {name}
    settings: Sequence[str] = ()  # the only options that the script sees, and that make it rerun
    mem_mb: int = 500  # peak memory of a warm worker, and time, for one job on a typical recording
    seconds: float = 0.1
    local: bool = False  # on a cluster, run on the login node
    headlines: bool = False  # its section's headline numbers are what a sensitivity grid collects
    assets: Sequence[str] = ()  # files under workflow/ that the script reads

    @property
    def is_named(self) -> bool:
        """Whether a dataset can have several jobs of this stage."""
        return any("{name}" in pattern for pattern in self.outputs.values())


def figure_outputs(*stems: str) -> dict[str, str]:
    """A PNG and a PDF for each figure. The key is the stem, less any `_{name}`."""
    return {
        f"{stem.removesuffix('_{name}')}_{ending}": f"figures/{stem}.{ending}"
        for stem in stems
        for ending in ("png", "pdf")
    }


def table_outputs(*stems: str) -> dict[str, str]:
    """A CSV file for each table. The key is the stem."""
    return {stem: f"tables/{stem}.csv" for stem in stems}


@dataclass
class Node:
    """One job. Paths of artifacts are relative to the output folder; paths of the user's files are absolute."""

    rule: str
    dataset: str
    folder: str
    name: str
    identity: dict[str, str]
    inputs: dict[str, Any]
    outputs: dict[str, str]
    params: dict[str, Any]
    simulated: bool = False
    coverage: str = ""
    checksums: dict[str, str] = field(default_factory=dict)  # of the user's files, by path

    @property
    def path(self) -> str:
        """The first output."""
        return next(iter(self.outputs.values()))

    def input_paths(self) -> list[str]:
        return [path for value in self.inputs.values() for path in (value if isinstance(value, list) else [value])]

    def artifact_inputs(self) -> list[str]:
        return [path for path in self.input_paths() if not path.startswith("/")]


# A job's first output, one of its other outputs (`node.outputs[key]`), or a file that no job makes.
Input = Node | str | Path


def _path(item: Input) -> str:
    if isinstance(item, Node):
        return item.path
    return str(item.absolute()) if isinstance(item, Path) else item


_POINT_ZERO = re.compile(r"(?<=\d)\.0(?=[,}\]]|$)")


def digest(value: Any) -> str:
    """A short, stable hash of anything that JSON can hold. 20.0 is 20."""
    return hashlib.sha256(_POINT_ZERO.sub("", json.dumps(value, sort_keys=True)).encode()).hexdigest()[:16]


@dataclass
class Graph:
    """The jobs of one dataset, while they are being planned."""

    dataset: str
    settings: Settings
    study_folder: Path  # where the study file's relative paths start
    out: Path
    mirror: Path | None = None
    coverage: str = ""  # such as "4 of 328 trials": set it before adding jobs when a part of the dataset is missing
    simulated: bool = False
    excluded: list[str] = field(default_factory=list)  # what `exclude:` left out, for the report
    stages: dict[str, Stage] = field(default_factory=dict)
    nodes: dict[str, Node] = field(default_factory=dict)
    # At a point of a sensitivity grid: all jobs planned so far, by signature, so that equal ones are shared.
    shared: dict[str, Node] | None = None

    def add(
        self,
        stage: Stage,
        of: Recording | str | None = None,
        /,
        *,
        name: str | None = None,
        params: Mapping[str, Any] | None = None,
        **inputs: Input | Sequence[Input],
    ) -> Node:
        """Plan a job for a recording, a subject, or (with neither) the whole dataset.

        `name` replaces the name made from `of`, and must be safe as a file name. `params` reach the script beside
        the stage's settings.
        """
        identity = {"subject": of} if isinstance(of, str) else dict(vars(of)) if of else {}
        if name is None:
            name = safe_name(of) if isinstance(of, str) else of.name if of else ""
        node = Node(
            rule=stage.rule,
            dataset=self.dataset,
            folder=self.dataset,
            name=name,
            identity=identity,
            inputs={
                key: _path(value) if isinstance(value, Input) else [_path(item) for item in value]
                for key, value in inputs.items()
            },
            outputs={},
            params={key: lookup(self.settings, key) for key in stage.settings} | dict(params or {}),
            simulated=self.simulated,
            coverage="" if identity else self.coverage,
        )
        self.stages[stage.rule] = stage
        if self.shared is not None:
            node = self.shared.setdefault(signature(node), node)
            if node.outputs:
                return self.nodes.setdefault(node.path, node)
            # Jobs of one stage with the same settings and ancestry share a folder.
            ancestry = [path.rpartition("/")[0] if identity else path for path in node.input_paths()]
            node.folder += f"/sensitivity/{digest([stage.rule, node.params, ancestry])[:10]}"
        prefix = f"{node.folder}/" if node.folder else ""
        node.outputs = {key: prefix + pattern.format(name=name) for key, pattern in stage.outputs.items()}
        if self.nodes.setdefault(node.path, node) != node:
            raise InputError(f"Two different jobs would write {node.path}. Give each recording labels of its own.")
        return node


def signature(node: Node) -> str:
    """Equal for two jobs that compute the same thing."""
    return digest([node.rule, node.name, node.inputs, node.params])
