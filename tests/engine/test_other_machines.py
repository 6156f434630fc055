"""What is known to break on Windows or on a mixed cluster, as far as Linux can show it."""

import ntpath
import os
import subprocess
import sys
import time
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import netCDF4
import numpy as np
import psutil
import pytest
import xarray as xr

from gaitdrift.engine.tasks import Task
from gaitdrift.engine.workers import Workers
from gaitdrift.io import files
from gaitdrift.io.artifacts import read_artifact, text_variable, variable, write_artifact
from gaitdrift.io.formats.netcdf import read_netcdf
from gaitdrift.io.formats.table import Hints
from gaitdrift.io.readers.pattern import match_files
from lab import write_lab
from running import environment, gaitdrift


@pytest.mark.parametrize(
    ("path", "way"),
    [
        (r"C:\lab\data\a.csv", "data/a.csv"),
        (r"c:\other\a.csv", "../other/a.csv"),
        (r"D:\data\a.csv", "D:/data/a.csv"),
        (r"\\server\share\a.csv", "//server/share/a.csv"),
    ],
)
def test_a_windows_path_is_named_from_the_study_even_on_another_drive(monkeypatch, path, way):
    monkeypatch.setattr(files, "os", SimpleNamespace(path=ntpath))
    assert files.relative(PureWindowsPath(path), PureWindowsPath(r"C:\lab")) == way
    assert ntpath.normpath(ntpath.join(r"C:\lab", way)).lower() == path.lower()


def test_a_pattern_may_have_backslashes_and_be_absolute(tmp_path):
    write_lab(tmp_path, [("a", 4)])
    found = {tmp_path / "data/a_4.csv": {"subject": "a", "condition": "4"}}
    assert match_files(tmp_path, r"data\{subject}_{condition}.csv") == found
    assert match_files(Path("elsewhere"), str(PureWindowsPath(tmp_path, "data/{subject}_{condition}.csv"))) == found


@pytest.mark.parametrize("folder", ["Müller 歩行", os.fsdecode(b"M\xfcller")], ids=["UTF-8", "Latin-1"])
def test_netcdf_is_never_given_a_path_that_is_not_ascii(tmp_path, monkeypatch, folder):
    def as_on_windows(path, *arguments, **options):
        assert str(path).isascii()
        return netCDF4.Dataset(path, *arguments, **options)

    monkeypatch.setattr("gaitdrift.io.netcdf.reading.netCDF4", SimpleNamespace(Dataset=as_on_windows))
    force, sides = variable("time", [1.5, 2.5], "N", "force"), text_variable("time", ["links", "右"], "side")
    artifact, here = xr.Dataset({"vertical": force, "side": sides}), Path.cwd()
    (tmp_path / folder).mkdir()
    for place in (tmp_path, tmp_path / folder):
        write_artifact(artifact, place / "a.nc", {})
    assert Path.cwd() == here
    assert (tmp_path / folder / "a.nc").read_bytes() == (tmp_path / "a.nc").read_bytes()
    own = (tmp_path / folder / "a.nc").rename(tmp_path / folder / "Jörg.nc")
    xr.testing.assert_equal(read_artifact(own), artifact)
    np.testing.assert_array_equal(read_netcdf(own, Hints()).numbers([0]), [[1.5, 2.5]])


def test_output_in_a_code_page_escapes_the_letters_that_it_lacks(tmp_path):
    write_lab(tmp_path / "歩", [("a", 4)])
    assert r"\u6b69" in gaitdrift("init", tmp_path / "歩/data", env={"PYTHONIOENCODING": "ascii"}).stdout


WATCHED = """
import os, time
from gaitdrift.engine.processes import _start_worker
os.getppid = lambda: {parent}  # as on Windows, where it never changes
_start_worker({parent})
print("watching", flush=True)
time.sleep(120)
"""


def test_a_worker_ends_with_its_run_whatever_getppid_says():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as run:
        command = [sys.executable, "-c", WATCHED.format(parent=run.pid)]
        with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as worker:
            assert worker.stdout.readline() == "watching\n"
            time.sleep(0.5)
            assert worker.poll() is None
            run.kill()
            assert worker.wait(timeout=30) == 1


@pytest.mark.parametrize(("name", "cause"), [("SIGILL", "crash in compiled code (SIGILL)"), ("SIGKILL", "of memory")])
def test_a_crash_is_not_called_a_lack_of_memory(tmp_path, name, cause):
    no_dump = "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))"
    (tmp_path / "die.py").write_text(f"import resource, signal\n{no_dump}\nsignal.raise_signal(signal.{name})")
    assert cause in Workers(1).run(Task(tmp_path / "die.py", {}, outputs={"a": "a.nc"}, out=tmp_path)).message


@pytest.mark.slow
def test_each_kind_of_processor_has_its_own_compiled_files(tmp_path):
    source = "from gaitdrift.stats.compiled import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
    (tmp_path / "loop.py").write_text(source + "print(twice(2), sum(twice.stats.cache_hits.values()))")

    def run(**processor):
        env = environment(NUMBA_CACHE_DIR=str(tmp_path / "cache"), **processor)
        return subprocess.check_output([sys.executable, "-c", "import loop"], cwd=tmp_path, env=env, text=True).split()

    assert [run(), run(NUMBA_CPU_NAME="generic"), run()] == [["4", "0"], ["4", "0"], ["4", "1"]]
    assert len(list(tmp_path.rglob("*.nbi"))) == 2
