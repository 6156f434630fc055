"""One simulated runner at two speeds, on a plate with planted nonlinear drift."""

from gaitdrift.engine.graph import Graph, Stage
from gaitdrift.paths import aerial, force
from gaitdrift.recording import Recording
from gaitdrift.sources.selection import included

SIMULATE = Stage("simulate_running", {"signal": "read/{name}.nc", "planted": "planted/{name}.nc"}, ("seed",))
TRIALS = {
    Recording("01", "slow"): {"speed_m_s": 2.8, "shape": "exponential", "size_n": -120},
    Recording("01", "fast"): {"speed_m_s": 3.2, "shape": "sinusoidal", "size_n": 25},
}


def plan(graph: Graph) -> None:
    graph.simulated = True
    recordings = included(graph, [(each, "") for each in TRIALS])
    read = {each: graph.add(SIMULATE, each, params=TRIALS[each]) for each in recordings}
    jobs = force.plan(graph, read, [each.condition for each in TRIALS])
    if jobs.corrected:
        aerial.plan_recovery(graph, [node.outputs["planted"] for node in read.values()], jobs.corrected)
