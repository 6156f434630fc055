"""Time the workflow on the 84 real trials of fukuchi2017, beside the script that a user would write instead.

    python benchmarks/workflow.py SCRIPT          every ratio, which takes about a quarter of an hour
    python benchmarks/workflow.py SCRIPT --quick  without the tests and the tenfold cohort
    python benchmarks/workflow.py --rules         each rule's time and memory in the demo and the reproduction

SCRIPT takes the folder of the trials, which GAITDRIFT_MIRROR gives.
"""

import argparse
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import psutil

from gaitdrift.engine.datasets import mirror_folder
from gaitdrift.engine.processes import WORKER_ENVIRONMENT
from gaitdrift.engine.tasks import Task, run_here
from gaitdrift.layout import ROOT

sys.path.insert(0, str(ROOT / "tests"))
from running import COMMAND, datasets_of, snakemake_here

STUDY = """\
datasets:
  run: {kind: force, files: "RBDS{subject}run{condition}forces.txt", sampling_rate_hz: 300, gait: running}
"""
SCRIPT_SAMPLE = 6
SCRIPT = """\
import pickle
from pathlib import Path
from gaitdrift.engine.tasks import run_here
run_here(pickle.loads(Path("tasks").read_bytes())[int(snakemake.wildcards.i)])
"""
SCRIPT_RULES = """\
rule all:
    input: expand("{i}.done", i=range(COUNT))
rule job:
    output: touch("{i}.done")
    script: "job.py"
"""


@dataclass
class Cost:
    seconds: float
    main_mb: float
    worker_mb: float
    main_cpu_s: float
    workers_cpu_s: float


def peak_mb(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return max((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), default=0)


def measured(*command: object, cwd: Path | None = None, **variables: str) -> Cost:
    """Wall time; the peak resident memory of the process and of its largest child; and their processor times."""
    cpu_s: dict[int, float] = {}
    began, main_mb, worker_mb, main_cpu_s = time.perf_counter(), 0.0, 0.0, 0.0
    options = {"env": os.environ | WORKER_ENVIRONMENT | variables, "cwd": cwd, "stdout": subprocess.DEVNULL}
    with subprocess.Popen(list(map(str, command)), **options) as run:
        while run.poll() is None:
            try:
                main_mb, main_cpu_s = max(main_mb, peak_mb(run.pid)), sum(psutil.Process(run.pid).cpu_times()[:2])
                for child in psutil.Process(run.pid).children():
                    worker_mb, cpu_s[child.pid] = max(worker_mb, peak_mb(child.pid)), sum(child.cpu_times()[:2])
                run.wait(0.25)
            except (psutil.Error, OSError, subprocess.TimeoutExpired):
                continue
    if run.returncode:
        raise SystemExit(f"failed: {command}")
    return Cost(time.perf_counter() - began, main_mb, worker_mb, main_cpu_s, sum(cpu_s.values()))


def written_mb(lab: Path) -> float:
    return sum(path.stat().st_size for path in lab.glob("results/**/*") if path.is_file()) / 1e6


def study(folder: Path, trials: Path, copies: int) -> Path:
    """Copies differ in their last line, so that nothing can be shared between them."""
    folder.mkdir()
    for path in trials.glob("*forces.txt"):
        for copy in range(copies):
            (folder / path.name.replace("RBDS", f"RBDS{copy}")).write_bytes(path.read_bytes() + b"\n" * copy)
    (folder / "study.yaml").write_text(STUDY)
    return folder


def filter_tasks(folder: Path) -> list[Task]:
    """Some jobs of a finished study."""
    tasks: list[Task] = []
    for path in sorted(folder.glob("results/run/filter/*.nc"))[:SCRIPT_SAMPLE]:
        path.unlink()

    def keep(task: Task) -> None:
        tasks.append(task)
        run_here(task)

    datasets = datasets_of("analyze", folder / "results", study=folder / "study.yaml")
    snakemake_here(datasets, "--until", "filter_force", run_task=keep)
    return [task for task in tasks if task.script.stem == "filter_force"]


def script_ratio(sample: list[Task], folder: Path) -> float:
    """A sample of filter jobs as `script:` jobs on two cores, against the same jobs in a warm loop."""
    run_here(sample[0])
    began = time.perf_counter()
    for task in sample:
        run_here(task)
    loop_s = time.perf_counter() - began
    folder.mkdir()
    (folder / "tasks").write_bytes(pickle.dumps(sample))
    (folder / "job.py").write_text(SCRIPT)
    (folder / "Snakefile").write_text(f"COUNT = {len(sample)}\n{SCRIPT_RULES}")
    return measured(sys.executable, "-m", "snakemake", "--cores", 2, "--quiet", "all", cwd=folder).seconds / loop_s


def rule_costs(folder: Path) -> None:
    """Each rule's median time and its process's peak memory, from which engine/cluster.py has its figures."""
    costs = defaultdict(list)

    def timed(task: Task) -> None:
        Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
        began = time.thread_time()
        run_here(task)
        costs[task.script.stem].append((time.thread_time() - began, peak_mb(os.getpid())))

    for command in ("demo", "reproduce"):
        snakemake_here(datasets_of(command, folder / command, mirror=mirror_folder(None)), run_task=timed)
    for rule, runs in costs.items():
        times, peaks = zip(*runs, strict=True)
        median = sorted(times)[(len(times) - 1) // 2]
        print(f"{rule:28} {len(runs):4} jobs, {sum(times):5.1f} s; each {median:5.2f} s, {max(peaks):4.0f} MB")


def say(what: str, value: float, unit: str, ratio: float, of: str, target: float) -> None:
    met = "met" if ratio <= target else "MISSED"
    print(f"{what:22}{value:7.1f} {unit:3}{ratio:7.2f} of {of:12} target {target:<5.3g}{met}", flush=True)


def ratios(script: Path, folder: Path, quick: bool) -> None:
    trials, analyze = mirror_folder(None) / "fukuchi2017", [*COMMAND, "analyze", "study.yaml", "--cores", 2]
    lab = study(folder / "lab", trials, 1)
    script_s = [measured(sys.executable, script, trials).seconds]

    def peer_s() -> float:
        """The script's time just before and just after, since a shared machine's speed changes by the minute."""
        script_s.append(measured(sys.executable, script, trials).seconds)
        return (script_s[-2] + script_s[-1]) / 2

    demo = measured(*COMMAND, "demo", "--cores", 2, cwd=folder, NUMBA_CACHE_DIR=str(folder / "numba"))
    say("demo, compiling", demo.seconds, "s", demo.seconds / peer_s(), "the script", 1.5)
    answers = measured(*analyze, "--quick", cwd=lab)
    say("analyze --quick", answers.seconds, "s", answers.seconds / peer_s(), "the script", 1)
    shutil.rmtree(lab / "results")
    cold = measured(*analyze, cwd=lab)
    beside_s = peer_s()
    say("analyze", cold.seconds, "s", cold.seconds / beside_s, "the script", 2)
    print(f"  The script took {beside_s:.1f} s, and the scheduler alone {cold.main_cpu_s / beside_s:.2f} times that")
    say("written", written_mb(lab), "MB", written_mb(lab) / 120, "120 MB", 1)
    check = measured(*COMMAND, "check", "study.yaml", cwd=lab)
    say("check", check.seconds, "s", check.seconds / cold.seconds, "analyze", 1 / 5)
    edited = min(lab.glob("*.txt"))
    edited.write_bytes(b"".join(edited.read_bytes().splitlines(keepends=True)[:-300]))
    again = measured(*analyze, cwd=lab)
    say("after one edit", again.seconds, "s", again.seconds / cold.seconds, "analyze", 1 / 3)
    print(f"`script:` jobs take {script_ratio(filter_tasks(lab), folder / 'scripts'):.0f} times a warm worker's time")
    if quick:
        return
    peer_s()
    tests = measured(sys.executable, ROOT / "run", "test")
    say("./run test", tests.seconds, "s", tests.seconds / peer_s(), "the script", 8)
    shutil.rmtree(lab)
    large = measured(*analyze, cwd=study(lab, trials, 10))
    say("ten times the cohort", large.seconds, "s", large.seconds / cold.seconds, "analyze", 11)
    say("its scheduler", large.main_mb, "MB", large.main_mb / 4000, "4 GB", 1)
    say("its largest worker", large.worker_mb, "MB", large.worker_mb / 2000, "2 GB", 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("script", type=Path, nargs="?")
    what.add_argument("--rules", action="store_true")
    parser.add_argument("--quick", action="store_true")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        return rule_costs(Path(name)) if args.rules else ratios(args.script.resolve(), Path(name), args.quick)


if __name__ == "__main__":
    main()
