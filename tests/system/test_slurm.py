"""On a real SLURM, which `tests/slurm.sh start` sets up on loopback."""

import os
import subprocess
import time
from pathlib import Path

import pytest

from lab import assert_same_results, write_lab
from running import COMMAND, environment, gaitdrift

pytestmark = pytest.mark.system
CONFIGURATION = Path("/etc/slurm/slurm.conf")


@pytest.fixture(autouse=True)
def our_slurm():
    """Never a real cluster: these tests cancel jobs."""
    if not (CONFIGURATION.exists() and "gaitdrift's tests/slurm.sh" in CONFIGURATION.read_text()):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the test SLURM: sudo tests/slurm.sh start")


def submissions(after=0):
    """Each one's number, state, cores, memory in MB, minutes, and group."""
    listed = subprocess.check_output(["squeue", "-h", "-t", "all", "-S", "i", "-o", "%i %T %C %m %l %k"], text=True)
    rows = [line.split()[:6] for line in listed.splitlines()]
    rows = [(int(i), state, int(c), int(m.removesuffix("M")), int(t.split(":")[0]), k) for i, state, c, m, t, k in rows]
    return [row for row in rows if row[0] > after]


def test_slurm_gives_the_local_results_and_retries_a_cancelled_job(tmp_path):
    study, before = write_lab(tmp_path), max(submissions(), default=[0])[0]
    arguments = ["analyze", study, "--out", tmp_path / "cluster", "--profile", "slurm", "--", "--slurm-no-account"]
    arguments += ["--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "2"]
    with subprocess.Popen([*COMMAND, *map(str, arguments)], env=environment()) as run:
        while not any((tmp_path / "cluster").glob("lab/filter/a_*.nc")):
            assert run.poll() is None
            time.sleep(0.05)
        (cancelled,) = [row for row in submissions(before) if "lab.a.round0" in row[5]]
        subprocess.run(["scancel", str(cancelled[0])], check=True)
    assert run.returncode == 0

    done = submissions(before)
    first, second = (row for row in done if "lab.a.round0" in row[5])
    assert (first[1], second[1]) == ("CANCELLED", "COMPLETED")
    assert second[3:5] == (2 * first[3], 2 * first[4])
    assert len(done) == 5  # two subjects, the retry, the summaries and the report
    assert {row[2] for row in done} == {1}
    assert first[3] < 2000
    assert first[4] <= 5

    assert "Nothing to do" in gaitdrift(*arguments).stdout
    assert submissions(before) == done
    for cores in (1, 2):
        gaitdrift("analyze", study, "--out", tmp_path / f"local{cores}", "--cores", cores)
        assert_same_results(tmp_path / "cluster", tmp_path / f"local{cores}")


def test_the_script_leaves_another_slurm_alone():
    script = Path(__file__).parents[1] / "slurm.sh"
    before = CONFIGURATION.stat().st_mtime_ns
    done = subprocess.run(
        [script, "start"], env=environment(SLURM_CONF="elsewhere.conf"), capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "Nothing was changed" in done.stderr
    assert CONFIGURATION.stat().st_mtime_ns == before
