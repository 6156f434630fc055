"""Whatever happens to a run, the same command ends with the results of an undisturbed one, to the byte."""

import os
import resource
import signal
import subprocess
import time

import psutil
import pytest

from lab import assert_same_results, results, write_lab, write_recording
from running import COMMAND, environment, gaitdrift

pytestmark = pytest.mark.slow
RECORDINGS = (("a", 4), ("a", 5))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_lab(tmp_path_factory.mktemp("a lab {1}"), RECORDINGS)


@pytest.fixture(scope="module")
def undisturbed(study):
    gaitdrift("analyze", study, "--out", study.parent / "calm", "--cores", 2)
    return study.parent / "calm"


def started(study, out, **options):
    command = [*COMMAND, "analyze", str(study), "--out", str(out), "--cores", "1"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen(command, env=environment(), start_new_session=True, **pipes, **options)


def wait_for(run, out, pattern):
    while not any(out.glob(pattern)):
        assert run.poll() is None, run.stdout.read()
        time.sleep(0.002)


def test_kills_at_several_points_and_a_dead_worker_on_one_core(study, undisturbed, tmp_path):
    inputs = results(study.parent / "data")
    with started(study, tmp_path) as run:
        wait_for(run, tmp_path, "lab/read/*.nc")
        os.killpg(run.pid, signal.SIGINT)
        assert run.stdout.read().strip() == "Stopped. The same command carries on from here."
    assert run.returncode == 130
    with started(study, tmp_path) as run:
        wait_for(run, tmp_path, "lab/segment/*.nc")
        run.terminate()  # the main process alone; its output ends only once its worker has ended too
        assert run.stdout.read().strip().endswith("Stopped. The same command carries on from here.")
    assert (run.returncode, (tmp_path / "report.html").exists()) == (143, False)
    for moment in ("lab/detrend/*.nc", "lab/figures/.*.part"):
        with started(study, tmp_path) as run:
            wait_for(run, tmp_path, moment)
            os.killpg(run.pid, signal.SIGKILL)
    with started(study, tmp_path) as run:
        assert "stale lock" in run.stdout.readline()
        assert "another run" in gaitdrift("analyze", study, "--out", tmp_path, status=2).stderr
        wait_for(run, tmp_path, "lab/figures/.*.part")
        (worker,) = [
            child for child in psutil.Process(run.pid).children() if "LokyProcess" in " ".join(child.cmdline())
        ]
        worker.kill()
        said = run.stdout.read()
    assert run.returncode == 0, said
    assert_same_results(tmp_path, undisturbed)
    assert results(study.parent / "data") == inputs


def test_a_full_disk(study, undisturbed, tmp_path):
    def no_room_past_60_kb():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    with started(study, tmp_path, preexec_fn=no_room_past_60_kb) as run:
        said = run.stdout.read()
    assert run.returncode == 1
    assert "full" in said
    assert "Traceback" not in said
    gaitdrift("analyze", study, "--out", tmp_path)
    assert_same_results(tmp_path, undisturbed)


def test_an_unreadable_file_stops_only_itself_until_it_is_excluded(tmp_path):
    study = write_lab(tmp_path, RECORDINGS[:1])
    lines = (broken := write_recording(tmp_path, "b", 4)).read_text().splitlines()
    broken.write_text("\n".join([*lines[:99], "1.5,twelve", *lines[100:]]))
    said = gaitdrift("analyze", study, cwd=tmp_path, status=1).stderr
    assert "b_4.csv, line 100" in said
    assert 'exclude: ["b/4"]' in said
    assert (tmp_path / "results/lab/trends/a_4.nc").exists()

    study.write_text(study.read_text() + '    exclude: ["b/4"]\n')
    gaitdrift("analyze", study, cwd=tmp_path)
    assert "<td>b / 4</td>" in (tmp_path / "results/report.html").read_text()
