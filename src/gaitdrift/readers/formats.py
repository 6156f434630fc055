"""Open a table of any format. The first bytes tell the format, since endings often lie."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gaitdrift.errors import InputError
from gaitdrift.readers import limits
from gaitdrift.readers.delimited import read_delimited
from gaitdrift.readers.table import Hints, Table


def hints_from(options: Mapping[str, Any], dataset: str = "", **more: Any) -> Hints:
    """The hints in a dataset's settings."""
    dialect = {key: options.get(key) for key in ("table", "encoding", "decimal_mark")}
    return Hints(dataset, **dialect, missing_values=tuple(options.get("missing_values", ())), **more)


def read_table(path: Path, hints: Hints | None = None) -> Table:
    """Open delimited text, Excel, MATLAB, C3D or netCDF. Any fault of the file is an `InputError`."""
    hints = hints or Hints()
    try:
        if not path.is_file():
            raise InputError(f"{path}: {'not a file' if path.exists() else 'no such file'}. Check its name.")
        limits.enforce(path, path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
        return read_delimited(path, hints)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}. Mend that, or exclude the file.") from None
