"""Plan a dataset again at each point of a grid of settings, sharing every job that a point leaves as it was."""

import itertools
import math
from collections.abc import Callable

from gaitdrift.config.schema import check_options, nested
from gaitdrift.config.study import merged
from gaitdrift.engine.graph import Graph, Node, Stage, figure_outputs, signature
from gaitdrift.errors import InputError

MAX_POINTS = 2000

COLLECT = Stage("collect_sensitivity", {"grid": "sensitivity.nc", "section": "sections/sensitivity.json"})
PLOT = Stage("plot_sensitivity", figure_outputs("sensitivity"), seconds=5)


def _ancestry(graph: Graph, ends: list[Node]) -> list[Node]:
    """The jobs that `ends` need, and themselves, in the order in which they were planned."""
    wanted = {node.path for node in ends}
    kept = []
    for node in reversed(graph.nodes.values()):
        if wanted.intersection(node.outputs.values()):
            wanted.update(node.input_paths())
            kept.append(node)
    return kept[::-1]


def plan_grid(graph: Graph, plan_dataset: Callable[[Graph], None]) -> None:
    """Add the grid's jobs, its netCDF file and its figure to a dataset that is already planned."""
    grid = graph.settings["sensitivity"]
    if math.prod(len(values) for values in grid.values()) > MAX_POINTS:
        raise InputError(f"{graph.dataset}: the sensitivity grid has over {MAX_POINTS} points. List fewer values.")
    shared = {signature(node): node for node in graph.nodes.values()}
    sections = []
    for values in itertools.product(*grid.values()):
        overrides = [check_options(nested(key, value))[0] for key, value in zip(grid, values, strict=True)]
        settings = merged(graph.settings, *overrides)
        point = Graph(graph.dataset, settings, graph.study_folder, graph.out, graph.mirror, shared=shared)
        plan_dataset(point)
        ends = [node for node in point.nodes.values() if point.stages[node.rule].headlines]
        for node in _ancestry(point, ends):
            graph.nodes[node.path] = node
            graph.stages[node.rule] = point.stages[node.rule]
        sections.append([node.outputs["section"] for node in ends])
    if any(sections):
        files = sorted({path for paths in sections for path in paths})
        points = [[files.index(path) for path in paths] for paths in sections]
        collected = graph.add(COLLECT, params={"grid": list(map(list, grid.items())), "points": points}, sections=files)
        graph.add(PLOT, grid=collected)
