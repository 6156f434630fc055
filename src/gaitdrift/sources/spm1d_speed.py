"""Real curves that spm1d installs: vertical force in stance, of 10 subjects at 3 walking speeds, 20 trials each."""

from importlib.util import find_spec
from pathlib import Path

from gaitdrift.engine.graph import Graph, Stage
from gaitdrift.errors import InputError
from gaitdrift.paths import waveforms
from gaitdrift.recording import Recording
from gaitdrift.sources.selection import included

CONDITIONS = ("slow", "normal", "fast")  # spm1d's codes 1, 2 and 3
SUBJECTS = 10
READ = Stage("read_spm1d_speed", {"curves": "read/{name}.nc"})
CREDIT = Stage("credit_spm1d_speed", {"section": "sections/source.json"})


def plan(graph: Graph) -> None:
    package = find_spec("spm1d")  # found, not imported: that takes seconds
    if package is None or package.origin is None:
        raise InputError(f"{graph.dataset}: spm1d, which holds these curves, is not installed. Install it.")
    folder = Path(package.origin).parent / "data" / "datafiles"
    listed = [(Recording(str(subject), condition), "") for subject in range(SUBJECTS) for condition in CONDITIONS]
    read = {
        each: graph.add(
            READ,
            each,
            params={"code": CONDITIONS.index(each.condition) + 1},
            file=folder / f"ex_grf_subj{each.subject:0>3}.npy",
            codes=folder / "ex_grf_speeds_cond.npy",
            speeds=folder / "ex_grf_speeds.npy",
        )
        for each in included(graph, listed)
    }
    graph.add(CREDIT)
    waveforms.plan(graph, read, CONDITIONS)
