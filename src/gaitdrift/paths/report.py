"""The end of all paths: the scorecard of published claims, and the report."""

from collections.abc import Sequence
from typing import Any

from gaitdrift.config.study import lookup
from gaitdrift.engine.graph import Graph, Stage

SCORE = Stage("score_claims", {"table": "reproduction.csv"})
REPORT = Stage(
    "write_report",
    {"page": "report.html"},
    mem_mb=800,
    seconds=5,
    assets=("templates/report.html", "templates/report.css"),
)
NO_DATA = Stage("note_no_data", {"section": "sections/no_data.json"})


def no_data(graph: Graph, claim: str, reason: str) -> None:
    """Plan a published dataset of which nothing is at hand."""
    graph.add(NO_DATA, params={"claim": claim, "reason": reason})


def _outputs(graph: Graph, folder: str, ending: str) -> list[str]:
    prefix = f"{graph.dataset}/{folder}/"
    paths = (path for node in graph.nodes.values() for path in node.outputs.values())
    return [path for path in paths if path.startswith(prefix) and path.endswith(ending)]


def _description(graph: Graph) -> dict[str, Any]:
    used = sorted({key for stage in graph.stages.values() for key in stage.settings})
    return {
        "name": graph.dataset,
        "title": graph.settings["title"] or graph.dataset,
        "simulated": graph.simulated,
        "coverage": graph.coverage,
        "excluded": graph.excluded,
        "parameters": {key: lookup(graph.settings, key) for key in used},
    }


def plan(top: Graph, graphs: Sequence[Graph]) -> None:
    """Gather every `sections/*.json` and `figures/*.png` of the datasets."""
    sections = [path for graph in graphs for path in _outputs(graph, "sections", ".json")]
    figures = [path for graph in graphs for path in _outputs(graph, "figures", ".png")]
    parts = {graph.dataset: graph.settings["part_of"] for graph in graphs if graph.settings["part_of"]}
    scorecard = top.add(SCORE, params={"parts": parts}, sections=sections)
    datasets = [_description(graph) for graph in graphs]
    top.add(REPORT, params={"datasets": datasets}, sections=sections, figures=figures, scorecard=scorecard)
