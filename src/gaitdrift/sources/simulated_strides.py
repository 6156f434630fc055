"""A simulated cohort of stride series: one condition with planted trends, and one of fractal noise without any."""

from gaitdrift.engine.graph import Graph, Stage, table_outputs
from gaitdrift.paths import strides
from gaitdrift.recording import Recording
from gaitdrift.sources.selection import included

SUBJECTS = ("S1", "S2", "S3")
CONDITIONS = ("trendless", "trends")

SIMULATE = Stage("simulate_strides", {"strides": "read/{name}.nc", "planted": "planted/{name}.nc"}, ("seed",))
RECOVERY = Stage("score_planted_strides", {"section": "sections/planted.json", **table_outputs("planted")})


def plan(graph: Graph) -> None:
    graph.simulated = True
    listed = [(Recording(subject, condition), "") for subject in SUBJECTS for condition in CONDITIONS]
    read = {
        each: graph.add(SIMULATE, each, params={"with_trends": each.condition == "trends"})
        for each in included(graph, listed)
    }
    jobs = strides.plan(graph, read, CONDITIONS, details=True)
    graph.add(
        RECOVERY,
        planted=[node.outputs["planted"] for node in read.values()],
        trends=list(jobs.trends.values()),
        exponents=jobs.tables["exponents"],
        noise=jobs.tables["trendless_noise"],
    )
