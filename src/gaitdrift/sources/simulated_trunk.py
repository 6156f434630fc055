"""A simulated session of running and walking with stops, read by an accelerometer on the trunk."""

from gaitdrift.engine.graph import Graph, Stage
from gaitdrift.paths import accelerometer
from gaitdrift.recording import Recording
from gaitdrift.sources.selection import included

SIMULATE = Stage("simulate_trunk", {"signal": "read/{name}.nc", "reference": "planted/{name}.nc"}, ("seed",))
RECOVERY = Stage("score_planted_steps", {"section": "sections/planted_steps.json"})


def plan(graph: Graph) -> None:
    graph.simulated = True
    session = Recording("01", "session")
    read = {each: graph.add(SIMULATE, each) for each in included(graph, [(session, "")])}
    errors = accelerometer.plan_matching(graph, accelerometer.plan(graph, read, [session.condition]), read)
    graph.add(RECOVERY, errors=errors)
