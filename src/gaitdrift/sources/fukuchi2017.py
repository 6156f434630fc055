"""One trial of Fukuchi et al.'s running dataset (RBDS), as recorded."""

from gaitdrift.engine.graph import Graph, Stage, table_outputs
from gaitdrift.paths import force, report
from gaitdrift.recording import Recording
from gaitdrift.sources.remote import github, obtain
from gaitdrift.sources.selection import included

FILE = github(
    "regifukuchi/BMC-RIC-running-biomechanics",
    "8970ddf317e28113b5c7dbc2ac0795220bd6aa2a",
    "data/RBDS001runT25forces.txt",
    "aeba42cd0d3e73f890a525c6d3802acb4cefada05998864a678eb643e28bf88a",
)
RECORDING = Recording("001", "T25")

READ = Stage("read_rbds_force", {"signal": "read/{name}.nc"})
CLAIMS = Stage("score_added_drifts", {"section": "sections/added_drifts.json", **table_outputs("added_drifts")})


def plan(graph: Graph) -> None:
    files = obtain(graph, [FILE])
    if not files:
        report.no_data(graph, "Alcantara: drifts of other shapes are removed", f"The mirror lacks {FILE.name}.")
        return
    (recording,) = included(graph, [(RECORDING, FILE.name)])
    read = graph.add(READ, recording, file=files[FILE.name])
    force.plan(graph, {recording: read}, [recording.condition])
    graph.add(CLAIMS, signal=read)
