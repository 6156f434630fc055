"""Group jobs into cluster submissions, and say what each should ask for.

A submission runs its jobs one after another on one core, so it asks for the memory of its largest job. Snakemake
would add up their times too, each rounded up to a minute. So the members ask for none, and a closing job, which
waits for them all, asks for the whole group's time.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from gaitdrift.engine.graph import Node, Stage
from gaitdrift.layout import STATE
from gaitdrift.recording import safe_name

CLOSE = Stage("close_group", {"marker": f"{STATE}/groups/{{name}}"})

SNAKEMAKE_MB = 400  # its two processes on the node
START_S = 120  # starting them and a worker, from a slow shared disk
TIME_MARGIN = 3
# What a recording far larger than the typical one adds, for each MB of its file.
MB_PER_FILE_MB, SECONDS_PER_FILE_MB = 5, 0.2
SECONDS_PER_INPUT = 0.02


@dataclass(frozen=True)
class Need:
    """A job's group, and what it asks for at the first attempt."""

    group: str | None
    mem_mb: int
    minutes: int


def _groups(nodes: list[Node], stages: dict[str, Stage], part_of: dict[str, str]) -> dict[str, list[Node]]:
    """A group for each subject, and one for each dataset's summaries.

    A group cannot wait for a job that waits for it. So where subjects' jobs need a summary of earlier ones, they
    form a later round.
    """
    place_of: dict[str, tuple[tuple[str, str], int]] = {}
    groups = defaultdict(list)
    for node in nodes:
        if not stages[node.rule].local:
            owner = part_of.get(node.dataset, node.dataset), node.identity.get("subject", "")
            earlier = [place_of[path] for path in node.artifact_inputs() if path in place_of]
            round_ = max((number + (other != owner) for other, number in earlier), default=0)
            place_of |= dict.fromkeys(node.outputs.values(), (owner, round_))
            groups[".".join(filter(None, [owner[0], owner[1] and safe_name(owner[1]), f"round{round_}"]))].append(node)
    return groups


def _file_mb(node: Node) -> float:
    # An archive is read a member at a time.
    paths = [Path(path) for path in node.checksums if not path.endswith(".zip")]
    return max((path.stat().st_size / 1e6 for path in paths if path.is_file()), default=0)


def plan_groups(
    nodes: list[Node], stages: dict[str, Stage], part_of: dict[str, str]
) -> tuple[list[Node], dict[str, Need]]:
    """The closing jobs, and every grouped job's needs by its first output. A part shares its dataset's groups."""
    closers, needs = [], {}
    for name, members in _groups(nodes, stages, part_of).items():
        sizes_mb = [_file_mb(node) for node in members]
        for node in members:
            memory = SNAKEMAKE_MB + stages[node.rule].mem_mb + MB_PER_FILE_MB * max(sizes_mb)
            needs[node.path] = Need(name, math.ceil(memory), 0)
        seconds = sum(stages[node.rule].seconds + SECONDS_PER_INPUT * len(node.input_paths()) for node in members)
        seconds += SECONDS_PER_FILE_MB * sum(sizes_mb)
        marker = CLOSE.outputs["marker"].format(name=name)
        inputs = {"members": [node.path for node in members]}
        closers.append(Node(CLOSE.rule, "", "", name, {}, inputs, {"marker": marker}, {}))
        needs[marker] = Need(name, SNAKEMAKE_MB + CLOSE.mem_mb, math.ceil((START_S + TIME_MARGIN * seconds) / 60))
    return closers, needs


def mark_groups_closed(nodes: list[Node], out: Path) -> None:
    """Renew the markers before a run, so that a group is submitted only if one of its members has work to do."""
    for node in nodes:
        if node.rule == CLOSE.rule:
            (out / node.path).parent.mkdir(parents=True, exist_ok=True)
            (out / node.path).touch()
