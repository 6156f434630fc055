"""Aerial-phase drift removal within the force path."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gaitdrift.engine.graph import Graph, Input, Node, Stage, figure_outputs, table_outputs
from gaitdrift.recording import Recording

CORRECT = Stage("remove_drift", {"signal": "drift/{name}.nc"}, ("drift",))
TABLE = Stage("tabulate_drift", table_outputs("drift"), seconds=10)
SUMMARY = Stage("summarise_drift", {"section": "sections/drift.json"}, ("drift.method",), headlines=True)
PLOT = Stage("plot_drift", figure_outputs("drift"), seconds=1)
RECOVERY = Stage("score_known_drift", {"section": "sections/known_drift.json", **table_outputs("known_drift")})
PLOT_RECOVERY = Stage("plot_known_drift", figure_outputs("known_drift"), seconds=1)

Jobs = Mapping[Recording, Node]


def plan_correction(graph: Graph, raw: Jobs, filtered: Jobs) -> dict[Recording, Node]:
    """The jobs whose artifacts hold drift-free force."""
    if graph.settings["drift"]["method"] == "none":
        return {}
    # The drift is read from what the filter was given, because a low-pass filter rings into a short flight.
    return {each: graph.add(CORRECT, each, signal=node, raw=raw[each]) for each, node in filtered.items()}


def plan_summary(graph: Graph, corrected: Jobs, segments: Jobs, corrected_segments: Jobs) -> None:
    """The table, figure and section on drift."""
    if not corrected:
        return
    signals = list(corrected.values())
    before, after = ([jobs[each] for each in corrected] for jobs in (segments, corrected_segments))
    table = graph.add(TABLE, corrected=signals, before=before, after=after)
    # It describes every subject, so it has no number for a point of a grid that counts one group.
    graph.add(replace(SUMMARY, headlines=graph.settings["group"] == "all"), table=table)
    graph.add(PLOT, table=table, corrected=signals)


def plan_recovery(graph: Graph, known: Sequence[Input], corrected: Jobs) -> str:
    """Hold the drift that was found against the drift that was put in, and return the table of errors."""
    signals = list(corrected.values())
    graph.add(PLOT_RECOVERY, known=known, corrected=signals)
    return graph.add(RECOVERY, known=known, corrected=signals).outputs["known_drift"]
