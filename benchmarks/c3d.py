"""Read a simulated two-plate C3D at 1000 Hz: five minutes beside ezc3d, and an hour for its memory."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from gaitdrift.io.readers.recordings import read_recording
from gaitdrift.options.settings import ReadOptions
from gaitdrift.studies.demo.walking import walking_trial

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from c3d_files import write_c3d


def written(path: Path, minutes: int) -> Path:
    samples, analogs = np.arange(60_000) * 0.3, np.zeros((2, 6, 60_000), dtype=np.float32)
    for channels, (shear_n, load_n, side_n) in zip(analogs, walking_trial(0, 3, 5, 60).force_n, strict=True):
        channels[:3] = [np.interp(samples, np.arange(load_n.size), each) for each in (shear_n, side_n, -load_n)]
    return write_c3d(path, np.tile(analogs.reshape(12, -1), minutes), [2, 2], 1000)


def cpu_s(reader: str, path: Path) -> float:
    """In a process of its own, so that its peak memory is its own."""
    seconds, peak_mb = map(float, subprocess.check_output([sys.executable, __file__, reader, path]).split())
    print(f"{reader}, {path.stem} minutes: {seconds:.2f} s, {peak_mb:.0f} MB")
    return seconds


def read(reader: str, path: str) -> None:
    import ezc3d

    began = time.process_time()
    if reader == "ezc3d":
        ezc3d.c3d(path, extract_forceplat_data=True)
    else:
        read_recording("force", [Path(path)], ReadOptions())
    print(time.process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


if sys.argv[1:]:
    read(*sys.argv[1:])
else:
    with tempfile.TemporaryDirectory() as folder:
        short = written(Path(folder) / "5.c3d", 5)
        print(f"ezc3d takes {cpu_s('ezc3d', short) / cpu_s('gaitdrift', short):.0f} times as long")
        cpu_s("gaitdrift", written(Path(folder) / "60.c3d", 60))
