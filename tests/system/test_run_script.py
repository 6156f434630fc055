"""`./run` with the real pip, on a made-up project whose packages are in a folder."""

import runpy
import shutil
import subprocess
import sys
import zipfile

import pytest

from gaitdrift.layout import ROOT
from running import environment

pytestmark = pytest.mark.system
PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import shutil
from pathlib import Path
def build_editable(folder, *_, **__):
    return Path(shutil.copy("gaitdrift-1-py3-none-any.whl", folder)).name
"""


def write_wheel(folder, name, version, code, *, tag="py3-none-any", requires=""):
    folder.mkdir(exist_ok=True)
    with zipfile.ZipFile(folder / f"{name}-{version}-{tag}.whl", "w") as wheel:
        about = f"{name}-{version}.dist-info"
        wheel.writestr(f"{name}.py", code)
        wheel.writestr(f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{requires}")
        wheel.writestr(f"{about}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        wheel.writestr(f"{about}/RECORD", "")


def test_a_package_without_a_wheel_is_named_and_then_the_ranges_are_taken(tmp_path):
    project, wheels = tmp_path / "a checkout", tmp_path / "wheels"
    code = "import sys, solver; print(solver.VERSION, sys.argv[1:]); sys.exit(3)"
    write_wheel(project, "gaitdrift", 1, code, requires="Requires-Dist: solver>=1\n")
    shutil.copy(ROOT / "run", project)
    (project / "envs").mkdir()
    for name, text in {"envs/base.txt": "solver==2\n", "pyproject.toml": PYPROJECT, "backend.py": BACKEND}.items():
        (project / name).write_text(text)
    write_wheel(wheels, "solver", 2, "VERSION = 2", tag="py3-none-macosx_15_0_arm64")
    (wheels / "solver-2.tar.gz").write_text("a source archive, which must not be built")

    def run():
        env = environment(PIP_NO_INDEX="1", PIP_FIND_LINKS=str(wheels), PYTHONPATH="")
        command = [sys.executable, project / "run", "demo", "a b"]
        return subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)

    assert "in any version allowed, solver has no wheel for Python 3." in run().stderr
    write_wheel(wheels, "solver", 1, "VERSION = 1")
    done = run()
    assert "do not fit: solver has no wheel" in done.stderr
    assert "Taking the ranges of pyproject.toml" in done.stderr
    assert (done.returncode, done.stdout) == (3, "1 ['demo', 'a b']\n")
    assert run().stderr == ""


def test_on_windows_it_finds_the_venv_and_waits_for_the_command(monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(sys, "platform", "win32")
        script = runpy.run_path(str(ROOT / "run"))
    assert script["PYTHON"] == ROOT / ".venv/Scripts/python.exe"
    monkeypatch.delattr("os.execv")
    monkeypatch.setattr("signal.signal", lambda *_: None)
    with pytest.raises(SystemExit) as ended:
        script["hand_over"]([sys.executable, "-c", "import sys; sys.exit(len(sys.argv[1]))", "a b c"])
    assert ended.value.code == len("a b c")
