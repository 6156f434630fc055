"""Variables' names that netCDF cannot store. A measure is named after a user's column, so its name may be any text.

Such a variable is stored under a plain name, and the file's attribute `true_names` says what it was called.
"""

import re
import unicodedata
from collections.abc import Collection

TRUE_NAMES = "true_names"  # JSON, from the stored name to the true one
# netCDF allows a space within a name, but the attribute `coordinates` is a list of names with spaces between them.
_STORABLE = re.compile(r"[^\W_][^/\s\x00-\x1f\x7f]*")
_MOST_CHARACTERS = 60  # of up to four bytes each; netCDF allows 256 bytes


def _is_storable(name: str) -> bool:
    return bool(_STORABLE.fullmatch(name)) and len(name) <= _MOST_CHARACTERS and unicodedata.is_normalized("NFC", name)


def stored_names(names: Collection[str], dimensions: Collection[str]) -> dict[str, str]:
    """A stand-in for each name that needs one: `Flex/Ext` is stored as `Flex_Ext`, unless that is taken."""
    taken = {*names, *dimensions}
    found = {}
    for name in names:
        if not _is_storable(name):
            plain = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:_MOST_CHARACTERS] or "variable"
            while plain in taken:
                plain = f"{plain.partition('__')[0]}__{int(plain.partition('__')[2] or 1) + 1}"
            taken.add(plain)
            found[name] = plain
    return found
