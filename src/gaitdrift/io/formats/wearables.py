"""The binary files of Axivity, ActiGraph and GENEActiv, through actfast, which is an optional extra."""

import zipfile
from pathlib import Path

from gaitdrift.errors import InputError
from gaitdrift.io.formats.table import ArrayTable, Hints, Table
from gaitdrift.io.readers import limits

_EXPORTS = {
    "Axivity": "with Export Raw CSV in OmGui",
    "ActiGraph": "as raw CSV in ActiLife, not as counts an epoch",
    "GENEActiv": "with the Data Convertor of its PC software",
}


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


def read_wearable(path: Path, hints: Hints) -> Table:
    """The time and the three accelerations."""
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
    series = next((each for each in found if len(each.get("acceleration", ()))), None)
    if series is None:
        raise InputError(f"{path}: no raw acceleration was found in it. Try to {export}.")
    columns = [(series["datetime"] - series["datetime"][0]) / 1e9, *series["acceleration"].T]
    return ArrayTable(path, hints, ["Time", "Acc X", "Acc Y", "Acc Z"], ["s", "g", "g", "g"], columns=columns)
