"""Time gaitdrift on a simulated cohort of ten-minute recordings, beside the script that a user would write instead.

    python benchmarks/long_cohort.py WRITER SCRIPT

WRITER writes the cohort and its study.yaml into the folder that it is given, and SCRIPT analyses that folder.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from workflow import COMMAND, measured, say, written_mb

IN_MEMORY = """
import sys, pathlib, pandas as pd, gaitdrift
parts = []
for path in sorted(pathlib.Path(sys.argv[1]).glob("s*_*.csv")):
    table, (subject, condition) = pd.read_csv(path), path.stem.split("_")
    for belt in "12":
        force = {"vertical_n": table[f"Fz{belt}"], "anteroposterior_n": table[f"Fy{belt}"], "sampling_rate_hz": 1000}
        parts.append(gaitdrift.force_cycles(**force, subject=subject, condition=condition, trial=belt))
print(gaitdrift.compare(parts).answers)
"""


def main(writer: Path, script: Path, lab: Path) -> None:
    measured(sys.executable, writer, lab)
    peer_s = measured(sys.executable, script, lab).seconds
    print(f"The script takes {peer_s:.1f} s.")

    def timed(what: str, target: float, *command: object) -> float:
        cost = measured(*command, cwd=lab)
        say(what, cost.seconds, "s", cost.seconds / peer_s, "the script", target)
        print(f"  The largest process took {max(cost.main_mb, cost.worker_mb):.0f} MB.")
        return cost.seconds

    analyze = [*COMMAND, "analyze", "study.yaml", "--cores", 2]
    timed("in one process", 0.8, sys.executable, "-c", IN_MEMORY, lab)
    timed("check", 1.2, *COMMAND, "check", "study.yaml")
    first_s = timed("analyze --quick", 2, *analyze, "--quick")
    (lab / "out.csv").write_text("subject,condition,time_s,reason\ns01,a,100,stumble\n")
    plain = (study := lab / "study.yaml").read_text()
    study.write_text(plain.replace("kind: force", "kind: force, exclude_cycles: out.csv"))
    again_s = measured(*analyze, "--quick", cwd=lab).seconds
    say("one cycle left out", again_s, "s", again_s / first_s, "--quick", 1 / 3)
    study.write_text(plain)
    shutil.rmtree(lab / "results")
    timed("analyze", 4, *analyze)
    say("written", written_mb(lab), "MB", written_mb(lab) / 400, "400 MB", 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(*(Path(each).resolve() for each in sys.argv[1:3]), Path(folder))
