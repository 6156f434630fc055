"""The binary files of Axivity, ActiGraph and GENEActiv, through actfast, which is an optional extra."""

import zipfile
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gaitdrift.arrays import Indices
from gaitdrift.errors import InputError
from gaitdrift.io.formats.block_clock import Blocks, sample_times
from gaitdrift.io.formats.table import ArrayTable, Hints, Table
from gaitdrift.io.readers import limits

_EXPORTS = {
    "Axivity": "with Export Raw CSV in OmGui",
    "ActiGraph": "as raw CSV in ActiLife, not as activity counts",
    "GENEActiv": "with the Data Convertor of its PC software",
}
_GENEACTIV_PAGE_SAMPLES = 300
_CWA_HEADER_BYTES = 1024
# What a block of a .cwa file says about time, as in Open Movement's cwa.h.
_CWA_BLOCK = np.dtype(
    {
        "names": ["fraction", "stamp", "offset", "count"],
        "formats": ["<u2", "<u4", "<i2", "<u2"],
        "offsets": [4, 14, 26, 28],
        "itemsize": 512,
    }
)


@dataclass
class LoggerTable(ArrayTable):
    """`rate_hz` is the rate by the logger's clock, and `nominal_hz` the one that it was set to."""

    nominal_hz: float = field(kw_only=True)


def maker_of(path: Path) -> str:
    """Whose binary file this is, or ""."""
    with path.open("rb") as file:
        start = file.read(16)
    if start.startswith(b"MD\xfc\x03"):
        return "Axivity"
    if start.startswith(b"Device Identity"):
        return "GENEActiv"
    if start.startswith(b"PK"):
        try:
            with zipfile.ZipFile(path) as archive:
                return "ActiGraph" if "info.txt" in archive.namelist() else ""
        except zipfile.BadZipFile:
            return "ActiGraph" if path.suffix.lower() == ".gt3x" else ""
    return ""


def _cwa_seconds(stamps: Indices) -> Indices:
    """Seconds since the first of some stamps, whose bits are YYYYYYMM MMDDDDDh hhhhmmmm mmssssss."""
    months = np.datetime64("2000-01") + (12 * (stamps >> 26) + (stamps >> 22 & 15) - 1).astype("m8[M]")
    days = months.astype("M8[D]").astype(np.int64) + (stamps >> 17 & 31)
    seconds = 86_400 * days + 3600 * (stamps >> 12 & 31) + 60 * (stamps >> 6 & 63) + (stamps & 63)
    return np.asarray(seconds - seconds[0])


def _axivity_blocks(path: Path, count: int, nominal_hz: float) -> Blocks:
    """A block names the sample at which its clock was read. actfast does not pass that on."""
    held = (path.stat().st_size - _CWA_HEADER_BYTES) // _CWA_BLOCK.itemsize
    stored = np.memmap(path, _CWA_BLOCK, "r", _CWA_HEADER_BYTES, held)
    fraction, stamp, offset, counts = (stored[name].astype(np.int64) for name in _CWA_BLOCK.names or ())
    if counts.sum() != count:
        raise ValueError("its blocks do not hold the samples that they count")
    first = np.cumsum(counts) - counts
    # With a fraction of a second, the logger has moved the offset back to the whole second, at the nominal rate.
    fraction_s = np.where(fraction >> 15, fraction & 0x7FFF, 0) / 2**15
    stamped = first + offset + (fraction_s * round(nominal_hz)).astype(np.int64)
    return Blocks(first, stamped, _cwa_seconds(stamp) + fraction_s, nominal_hz)


def _blocks(maker: str, path: Path, times_ns: Indices) -> Blocks:
    """The blocks behind actfast's times, which go on from each block's stamp at the nominal rate."""
    nominal_hz = float(f"{1e9 / np.median(np.diff(times_ns[:1000])):.6g}")
    if maker == "Axivity":
        return _axivity_blocks(path, times_ns.size, nominal_hz)
    if maker == "GENEActiv":
        first = np.arange(0, times_ns.size, _GENEACTIV_PAGE_SAMPLES)
    else:  # a record starts on each whole second, which the record before may reach as well
        first = np.flatnonzero(times_ns % 10**9 == 0)
        first = first[np.append(np.diff(times_ns[first]) != 0, True)]
    return Blocks(first, first, (times_ns[first] - times_ns[0]) / 1e9, nominal_hz)


def read_wearable(path: Path, hints: Hints) -> Table:
    """The three accelerations as they were recorded, and their times by the logger's clock."""
    maker = maker_of(path)
    export = f"export it {_EXPORTS[maker]}"
    try:
        import actfast
    except ImportError:
        raise InputError(f"{path}: a binary file of {maker}. Run `pip install actfast`, or {export}.") from None
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(each.file_size for each in archive.infolist())
        limits.enforce(path, size, limits.MAX_UNPACKED_BYTES, "bytes unpacked")
    try:
        found = actfast.read(path)["timeseries"].values()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise InputError(f"{path}: cannot be read as a file of {maker} ({error}). Try to {export}.") from None
    series = next((each for each in found if len(each.get("acceleration", ())) > 1), None)
    if series is None:
        raise InputError(f"{path}: no raw acceleration was found in it. Try to {export}.")
    blocks = _blocks(maker, path, series["datetime"])
    times_s, rate_hz = sample_times(blocks, series["datetime"].size)
    if (back := np.flatnonzero(np.diff(times_s) <= 0)).size:
        cause = f"the logger's clock jumps back {times_s[back[0]]:.1f} s into the recording"
        raise InputError(f"{path}: {cause}. To use the part before or after the jump, {export}, and cut that file.")
    names, units = ["Time", "Acc X", "Acc Y", "Acc Z"], ["s", "g", "g", "g"]
    table = LoggerTable(path, hints, names, units, rate_hz=float(f"{rate_hz:.6g}"), nominal_hz=blocks.nominal_hz)
    table.columns = [times_s, *series["acceleration"].T]
    if abs(rate_hz / blocks.nominal_hz - 1) > 1e-3:
        table.note(f"The logger was set to {blocks.nominal_hz:g} Hz. Its clock gives {rate_hz:.4g} Hz, which was used.")
    return table
