"""Open a table of any format. The first bytes tell the format, since endings often lie."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from gaitdrift.errors import InputError
from gaitdrift.io.formats.c3d import read_c3d
from gaitdrift.io.formats.c3d_events import read_c3d_events
from gaitdrift.io.formats.c3d_points import read_c3d_points
from gaitdrift.io.formats.delimited import read_delimited
from gaitdrift.io.formats.excel import read_excel
from gaitdrift.io.formats.excel_xml import is_markup
from gaitdrift.io.formats.matlab import read_matlab
from gaitdrift.io.formats.netcdf import read_netcdf
from gaitdrift.io.formats.table import Hints, Table
from gaitdrift.io.formats.vicon import read_model_outputs, read_vicon_events
from gaitdrift.io.formats.wearables import maker_of, read_wearable
from gaitdrift.io.readers import limits
from gaitdrift.options.settings import ReadOptions

Reader = Callable[[Path, Hints], Table]


def hints_from(options: ReadOptions, dataset: str = "", **more: Any) -> Hints:
    """The hints in a dataset's settings."""
    missing = tuple(options.missing_values)
    return Hints(dataset, options.table, options.encoding, options.decimal_mark, missing, **more)


def stamp_of(path: Path) -> object:
    """A value that changes whenever the file does, for the key of a cache."""
    status = path.stat() if path.is_file() else None
    return status and (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)


def _format_of(path: Path) -> tuple[str, Reader]:
    with path.open("rb") as file:
        start = file.read(512)
    if maker := maker_of(path):
        return f"a file of {maker}", read_wearable
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x04\x06\x00")):
        return "an Excel workbook", read_excel
    if is_markup(path):
        return "an XML workbook", read_excel
    is_hdf5 = start.startswith(b"\x89HDF")
    if (start.startswith(b"MATLAB") and start[126:128] in (b"IM", b"MI")) or (is_hdf5 and path.suffix == ".mat"):
        return "a MATLAB file", read_matlab
    if is_hdf5 or start[:4] in (b"CDF\x01", b"CDF\x02", b"CDF\x05"):
        return "netCDF", read_netcdf
    if start[1:2] == b"P" and start.count(0) > 16 and start[0] < 32:
        return "C3D", read_c3d
    if start.startswith(b"File_Type:") and b"Analog R/C ASCII" in start:
        cause = "a Cortex analog file, whose channels are raw counts. Only Cortex's calibration file makes them forces"
        raise InputError(f"{path}: {cause}. Export the trial as .forces or C3D.")
    return "text", read_delimited


def _guarded(name: str, reader: Reader, path: Path, hints: Hints) -> Table:
    try:
        return reader(path, hints)
    except InputError:
        raise
    except Exception as error:  # the formats' libraries raise all sorts on a damaged file
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"{path}: cannot be read as {name} ({cause}). Export it again, or exclude it.") from None


def read_table(path: Path, hints: Hints | None = None, *, model: bool = False, events: bool = False) -> Table:
    """Open delimited text, Excel, MATLAB, C3D or netCDF. Any fault of the file is an `InputError`.

    With `model`, a C3D file gives its points and a Vicon export its model outputs, and not their analog channels.
    With `events`, both give a row for each event that they mark.
    """
    hints = hints or Hints()
    try:
        if not path.is_file():
            raise InputError(f"{path}: {'not a file' if path.exists() else 'no such file'}. Check its name.")
        limits.enforce(path, path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
        name, reader = _format_of(path)
        if model and reader is read_delimited and (outputs := read_model_outputs(path, hints)):
            return outputs
        if events and reader is read_delimited and (marked := read_vicon_events(path, hints)):
            return marked
        reader = read_c3d_points if model and reader is read_c3d else reader
        reader = read_c3d_events if events and reader is read_c3d else reader
        return reader(path, hints) if reader is read_delimited else _guarded(name, reader, path, hints)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}. Put that right, or exclude the file.") from None
