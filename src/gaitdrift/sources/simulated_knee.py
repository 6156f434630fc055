"""Simulated knee curves in the design of the Giessen report, whose own data is not public."""

from gaitdrift.engine.graph import Graph, Stage, table_outputs
from gaitdrift.paths import waveforms
from gaitdrift.recording import Recording
from gaitdrift.sources.selection import included

CONDITIONS = ("A", "B", "C")
SIMULATE = Stage("simulate_knee", {"curves": "read/{name}.nc"}, ("seed", "knee_cohort.trials"))
RECOVERY = Stage(
    "score_planted_knee", {"section": "sections/waveforms_planted.json", **table_outputs("planted")}, seconds=2
)


def catalogue(subjects: int) -> list[Recording]:
    return [Recording(f"{subject:02}", condition) for subject in range(1, subjects + 1) for condition in CONDITIONS]


def plan(graph: Graph) -> None:
    graph.simulated = True
    recordings = included(graph, [(each, "") for each in catalogue(graph.settings["knee_cohort"]["subjects"])])
    read = {each: graph.add(SIMULATE, each) for each in recordings}
    jobs = waveforms.plan(graph, read, CONDITIONS)
    graph.add(
        RECOVERY,
        planted=list(read.values()),
        cleaned=[jobs.cleaned[each] for each in read],
        curves=jobs.comparison.outputs["curves"],
        trends=[jobs.trends.outputs["trends"]] if jobs.trends else [],
    )
