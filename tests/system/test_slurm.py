"""On a real SLURM, which `tests/slurm.sh start` sets up on loopback."""

import os
import re
import subprocess
import time
from pathlib import Path

import pytest

from gaitdrift.io.files import write_text
from lab import assert_same_results, write_lab
from running import COMMAND, environment, gaitdrift

pytestmark = pytest.mark.system
CONFIGURATION = Path("/etc/slurm/slurm.conf")


@pytest.fixture(autouse=True)
def our_slurm():
    """Never a real cluster: these tests cancel jobs."""
    if not (CONFIGURATION.exists() and "gaitdrift's tests/slurm.sh" in CONFIGURATION.read_text()):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the test SLURM: sudo tests/slurm.sh start")


def last_submission():
    return max(map(int, subprocess.check_output(["squeue", "-h", "-t", "all", "-o", "%i"]).split()), default=0)


def submissions(after):
    """Each one's number, state, cores, memory in MB, minutes, and group."""
    listed = subprocess.check_output(["squeue", "-h", "-t", "all", "-S", "i", "-o", "%i %T %C %m %l %k"], text=True)
    rows = [line.split()[:6] for line in listed.splitlines() if int(line.split()[0]) > after]
    return [(int(i), state, int(c), int(m.removesuffix("M")), int(t.split(":")[0]), k) for i, state, c, m, t, k in rows]


def on_slurm(study, out, *options):
    soon = ["--slurm-init-seconds-before-status-checks", "2"]
    return ["analyze", study, "--out", out, "--profile", "slurm", "--", *soon, *options]


@pytest.fixture
def failing(tmp_path):
    """The arguments of a run of one recording, which is not retried."""
    study = write_lab(tmp_path, [("a", 4)])
    return lambda *options: on_slurm(study, tmp_path / "out", "--retries", "0", *options)


def test_slurm_gives_the_local_results_and_retries_a_cancelled_job(tmp_path):
    study, before = write_lab(tmp_path), last_submission()
    # A site's profile may ask for conda, of which there is none here.
    site = ["--default-resources", "slurm_account=lab", "slurm_partition=test", "--sdm", "conda"]
    arguments = on_slurm(study, tmp_path / "cluster", *site)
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

    again = gaitdrift(*arguments)
    assert "Nothing to do" in again.stdout
    assert "--sdm is ignored" in again.stderr
    assert submissions(before) == done
    for cores in (1, 2):
        gaitdrift("analyze", study, "--out", tmp_path / f"local{cores}", "--cores", cores)
        assert_same_results(tmp_path / "cluster", tmp_path / f"local{cores}")


@pytest.mark.parametrize(
    ("resource", "cause"),
    [("slurm_account=lap", 'no account "lap". Did you mean "lab"?'), ("slurm_partition=tset", 'Did you mean "test"?')],
)
def test_a_wrong_account_or_partition_is_refused_before_submitting(failing, resource, cause):
    assert cause in gaitdrift(*failing("--default-resources", resource), status=2).stderr


def test_an_error_while_submitting_ends_the_run(failing):
    said = gaitdrift(*failing("--set-resources", "close_submission:slurm_account=lap"), status=1).stderr
    assert "lab.a.round0 could not be submitted: The given account lap appears to be invalid" in said


def test_a_refusal_is_shown_in_sbatchs_words_and_not_an_earlier_runs(failing, tmp_path):
    write_text(tmp_path / "out/logs/lab/read_force/a_4.log", "a fault that was mended")
    said = gaitdrift(*failing("--default-resources", "slurm_account=full"), status=1).stderr
    assert "lab.a.round0 could not be submitted: sbatch: error: AssocMaxSubmitJobLimit" in said
    assert "mended" not in said
    assert len(said.splitlines()) == 2


def test_a_memory_kill_is_named(failing):
    said = gaitdrift(*failing("--set-resources", "close_submission:mem_mb=30"), status=1).stderr
    assert "lab.a.round0 ran out of memory" in said
    assert "exceeded memory limit" in Path(re.search("Log: (.*)", said)[1]).read_text()


def test_a_time_out_is_named(failing):
    before = last_submission()
    command = [*COMMAND, *map(str, failing("--precommand", "sleep 200"))]
    with subprocess.Popen(command, env=environment(), stderr=subprocess.PIPE, text=True) as run:
        while not (running := [row[0] for row in submissions(before) if row[1] == "RUNNING"]):
            assert run.poll() is None
            time.sleep(0.2)
        subprocess.run(["scontrol", "update", f"JobId={running[0]}", "EndTime=now+1"], check=True)
        assert "lab.a.round0 ran out of time" in run.stderr.read()
    assert run.returncode == 1


def test_a_slurm_without_accounting_that_only_slurm_conf_finds(failing, tmp_path):
    if not os.access(CONFIGURATION, os.W_OK):
        pytest.skip("needs root")
    text = CONFIGURATION.read_text()
    write_text(tmp_path / "a site/slurm.conf", re.sub("(?m)^AccountingStorage.*", "", text))
    with (tmp_path / "data/a_4.csv").open("a") as file:
        file.write("1.5,twelve\n1.5,12\n")
    # Emptied and not removed: without a file, SLURM's commands look for a controller on the network.
    CONFIGURATION.write_text(text.partition("\n")[0] + "\n")
    try:
        assert "SLURM does not answer" in gaitdrift(*failing(), status=2).stderr
        said = gaitdrift(*failing(), status=1, env={"SLURM_CONF": str(tmp_path / "a site/slurm.conf")}).stderr
    finally:
        CONFIGURATION.write_text(text)
    assert "twelve" in said  # which only a job that ran on the node can know
    assert "On the cluster" not in said


def test_the_script_leaves_another_slurm_alone():
    script = Path(__file__).parents[1] / "slurm.sh"
    before = CONFIGURATION.stat().st_mtime_ns
    done = subprocess.run(
        [script, "start"], env=environment(SLURM_CONF="elsewhere.conf"), capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "Nothing was changed" in done.stderr
    assert CONFIGURATION.stat().st_mtime_ns == before
