"""One runner's sacral acceleration with the force measured at the same time: the test of the contact detectors."""

from gaitdrift.engine.graph import Graph, Stage, table_outputs
from gaitdrift.paths import accelerometer, report
from gaitdrift.recording import Recording
from gaitdrift.sources.remote import github, obtain
from gaitdrift.sources.selection import included

_PLACE = ("alcantarar/Recurrent_GRF_Prediction", "8f21836746b4e791e8e9314d041bb8e09641dd1d")
_CHECKSUMS = {
    "Accelerometer": "ad98276be65f9532897fb79e745d8fec4250f9d42002560b66e2ac93930c00a3",
    "GRF": "10d28b67584625f6e59b8ffe9882d726954bed7ed8dab1b3664df836202e0382",
    "Sub_Info": "48888f0f142395395ea1e85ce38e6dccdbc6195840fc30b694e0aa0f5843acef",
}
FILES = [github(*_PLACE, f"data/{stem}_one_sub.csv", checksum) for stem, checksum in _CHECKSUMS.items()]
# The source names no conditions, so each is its row's number in the files.
TRIALS = [Recording("2", f"{row:02d}") for row in range(1, 32)]

READ = Stage("read_alcantara2022", {"signal": "read/{name}.nc", "reference": "reference/{name}.nc"})
CLAIMS = Stage("score_detectors", {"section": "sections/detectors.json", **table_outputs("detectors")}, headlines=True)


def plan(graph: Graph) -> None:
    files = obtain(graph, FILES)
    if len(files) < len(FILES):
        report.no_data(graph, "Williams et al.: the detector against force", "The mirror lacks one of its three files.")
        return
    trials = included(graph, [(each, "") for each in TRIALS])
    if len(trials) < len(TRIALS):
        graph.coverage = f"{len(trials)} of {len(TRIALS)} trials"
    acceleration, force, info = files.values()
    read = {each: graph.add(READ, each, acceleration=acceleration, force=force, info=info) for each in trials}
    errors = accelerometer.plan_matching(graph, accelerometer.plan_events(graph, read), read)
    graph.add(CLAIMS, errors=errors)
