"""Limits on users' files, well above real use. Past one, a file is refused before it can fill the memory."""

from gaitdrift.errors import InputError

MAX_FILE_BYTES = 4 * 10**9  # an hour of two plates at 1000 Hz is 0.4 GB of text
MAX_UNPACKED_BYTES = 2 * 10**9  # of an Excel, MATLAB or netCDF file
MAX_CELLS = 50 * 10**6  # of a worksheet
MAX_SAMPLES = 100 * 10**6  # of one signal, gaps included
MAX_COLUMNS = 100_000
MAX_LINE_CHARACTERS = 4 * 10**6
MAX_DEPTH = 20  # of structs, cells and groups
MAX_VARIABLES = 500_000
MAX_FILES = 50_000  # in a folder that `init` looks at


def enforce(place: object, amount: float, limit: int, what: str) -> None:
    """Refuse a file that has more than `limit` of `what`."""
    if amount > limit:
        raise InputError(
            f"{place}: more than {limit:,} {what}, which is the limit. Export each recording to its own file."
        )
