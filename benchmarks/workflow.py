"""Time the workflow on a simulated cohort, beside a plain loop over the same jobs.

    python benchmarks/workflow.py            the 328 trials: loop, cold run, run with nothing to do, `script:` jobs
    python benchmarks/workflow.py --tenfold  ten times the cohort against once, both with lighter settings
    python benchmarks/workflow.py --rules    each rule's time and memory in the demo and the reproduction

The cold run downloads the cohort from a loopback server, as `reproduce` would the real one.
"""

import argparse
import json
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from gaitdrift.engine.datasets import mirror_folder
from gaitdrift.engine.workers import WORKER_ENVIRONMENT, Task, run_here

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from figshare import Figshare
from running import COMMAND, datasets_of, environment, jobs_of_last_run, snakemake_here

# For --tenfold: less arithmetic, so the scheduler, which is what could grow faster than the cohort, weighs more.
LIGHT = {"drift": "none", "force_checks": {"shuffles": 20, "runs": 100}}
SCRIPT_SAMPLE = 24
SCRIPT = """\
import pickle
from pathlib import Path
from gaitdrift.engine.workers import run_here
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


def peak_mb(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return max((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), default=0)


def measured(*command: object, cwd: Path | None = None) -> Cost:
    """Wall time, and the peak resident memory of the process and of its largest child."""
    began, main_mb, worker_mb = time.perf_counter(), 0.0, 0.0
    options = {"env": environment(**WORKER_ENVIRONMENT), "cwd": cwd, "stdout": subprocess.DEVNULL}
    with subprocess.Popen(list(map(str, command)), **options) as run:
        while run.poll() is None:
            try:
                main_mb = max(main_mb, peak_mb(run.pid))
                worker_mb = max([worker_mb, *(peak_mb(child.pid) for child in psutil.Process(run.pid).children())])
                run.wait(0.5)
            except (psutil.Error, OSError, subprocess.TimeoutExpired):
                continue
    if run.returncode:
        raise SystemExit(f"failed: {command}")
    return Cost(time.perf_counter() - began, main_mb, worker_mb)


def tasks_of(mirror: Path, out: Path) -> list[Task]:
    """The walking study's tasks in an order that works, without running any."""
    tasks = []

    def keep(task: Task) -> None:
        tasks.append(replace(task, out=out))
        for path in task.outputs.values():
            (task.out / path).touch()

    with tempfile.TemporaryDirectory() as empty:
        snakemake_here(datasets_of("reproduce", empty, datasets=["fukuchi2018"], mirror=mirror), run_task=keep)
    return tasks


def loop(tasks: Path) -> None:
    """The peer: the same jobs in one process, with no Snakemake."""
    for task in pickle.loads(tasks.read_bytes()):
        run_here(task)


def cohort(folder: Path, subjects: int) -> Path:
    measured(*COMMAND, "simulate", folder / f"cohort{subjects}", "--subjects", subjects)
    return folder / f"cohort{subjects}"


def cold_run(folder: Path, files: Path, settings: dict[str, object]) -> Cost:
    """Time a first run, and a second with nothing to do."""
    folder.mkdir()
    with Figshare({file.name: file.read_bytes() for file in files.iterdir()}) as server:
        (folder / "served.yaml").write_text(json.dumps({"downloads": server.pins()} | settings))
        command = [*COMMAND, "reproduce", "fukuchi2018", "--study", "served.yaml", "--cores", 2]
        cold, jobs = measured(*command, cwd=folder), len(jobs_of_last_run(folder / "results"))
        idle = measured(*command, cwd=folder)
    print(f"cold, {jobs} jobs: {cold.seconds:.0f} s; scheduler {cold.main_mb:.0f} MB, worker {cold.worker_mb:.0f} MB")
    print(f"nothing to do: {idle.seconds:.1f} s, {idle.seconds / cold.seconds:.3f} of the cold run", flush=True)
    return cold


def script_ratio(tasks: list[Task], folder: Path) -> float:
    """A sample of filter jobs as `script:` jobs on two cores, against the same jobs in a warm loop."""
    sample = [task for task in tasks if task.script.stem == "filter_force"][:SCRIPT_SAMPLE]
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


def tenfold(folder: Path, small: Path, large: Path) -> None:
    seconds = [cold_run(folder / f"{files.name}_run", files, LIGHT).seconds for files in (small, large)]
    print(f"ten times the cohort takes {seconds[1] / seconds[0]:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--tenfold", action="store_true")
    parser.add_argument("--rules", action="store_true")
    parser.add_argument("--loop", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.loop:
        return loop(args.loop)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if args.rules:
            return rule_costs(folder)
        small = cohort(folder, 42)
        if args.tenfold:
            return tenfold(folder, small, cohort(folder, 420))
        cold = cold_run(folder / "cold", small, {})
        (folder / "tasks").write_bytes(pickle.dumps(tasks := tasks_of(small, folder / "loop")))
        plain = measured(sys.executable, Path(__file__).resolve(), "--loop", folder / "tasks")
        print(f"plain loop: {plain.seconds:.0f} s; the cold run takes {cold.seconds / plain.seconds:.2f} of that")
        print(f"`script:` jobs take {script_ratio(tasks, folder / 'scripts'):.0f} times their loop")


if __name__ == "__main__":
    main()
