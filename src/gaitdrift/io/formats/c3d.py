"""C3D: each force plate's force in the laboratory's axes, and the analog channels."""

import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from gaitdrift.errors import InputError
from gaitdrift.io.formats import c3d_worker
from gaitdrift.io.formats.table import ArrayTable, Hints, Table
from gaitdrift.io.readers.names import key_of

_BLOCK_BYTES = 512
_MIPS = 86  # the processor type whose integers are big-endian
_MOST_FRAMES = 0xFFFF  # in the header; longer trials state their length in a parameter


def _check_whole(path: Path) -> None:
    """ezc3d reads a file that was cut off without a word."""
    with path.open("rb") as file:
        header = file.read(_BLOCK_BYTES)
        file.seek((header[0] - 1) * _BLOCK_BYTES)
        processor = file.read(4)[3]
    order = ">" if processor == _MIPS else "<"
    points, analogs, first, last, _, scale, start = struct.unpack_from(f"{order}5HIH", header, 2)
    is_float = scale & (0x8000 if processor == 85 else 0x80000000)  # a negative scale; DEC swaps its halves
    needed = (start - 1) * _BLOCK_BYTES + (last - first + 1) * (4 * points + analogs) * (4 if is_float else 2)
    if path.stat().st_size < needed:
        raise InputError(f"{path}: cut off at {path.stat().st_size:,} of {needed:,} bytes. Copy or export it again.")


def _extracted(path: Path) -> dict[str, np.ndarray]:
    """A damaged file can crash or hang ezc3d, so it runs in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "c3d.npz"
        done = subprocess.run(
            [sys.executable, "-P", c3d_worker.__file__, path, saved], capture_output=True, text=True, errors="replace"
        )
        if done.returncode:
            raise ValueError((done.stderr.strip().splitlines() or ["it is damaged"])[-1])
        with np.load(saved, allow_pickle=False) as arrays:
            return dict(arrays)


def read_c3d(path: Path, hints: Hints) -> Table:
    """Plate 1 gives the columns Fx1, Fy1 and Fz1, calibrated and turned into the laboratory's axes."""
    _check_whole(path)
    arrays = _extracted(path)
    table = ArrayTable(path, hints, [], rate_hz=float(f"{arrays['rate_hz']:.7g}") or None)
    for number, (forces, unit) in enumerate(zip(arrays["forces"], arrays["force_units"], strict=True), 1):
        table.names += [f"F{axis}{number}" for axis in "xyz"]
        table.stated_units += [str(unit)] * 3
        table.columns += list(forces)
    taken = set(map(key_of, table.names))
    for label, unit, values, of_plate in zip(
        arrays["labels"], arrays["units"], arrays["analogs"], arrays["of_plate"], strict=False
    ):
        if not of_plate and key_of(label) not in taken:
            table.names.append(str(label))
            table.stated_units.append(str(unit))
            table.columns.append(values)
    if not table.columns or not table.columns[0].size:
        raise InputError(f"{path}: no force plates or other analog channels. Export it with them.")
    if arrays["plate_fault"]:
        table.note(f"Its plates could not be calibrated ({arrays['plate_fault']}), so raw channels were read.")
    if arrays["frames"] == _MOST_FRAMES:
        table.note(f"Exactly {_MOST_FRAMES} frames, the most that a C3D header counts. Check that the trial is whole.")
    return table
