"""Visual3D's text export: what its columns are, and which of its clocks times them."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from gaitdrift.io.formats.table import Table
from gaitdrift.io.readers.names import key_of

_CLOCKS = ("time", "analogtime", "derivedtime")  # at the rate of points, of analog channels, and of derived signals
_PLATE_TYPES = {"FORCE": "Force", "COFP": "COP", "FREEMOMENT": "Moment"}
_AXES = {"0": "X", "1": "Y", "2": "Z"}


def recording_names(rows: Sequence[Sequence[str]]) -> tuple[list[str], list[str]]:
    """The names and the devices of a sensor's columns, from the rows of files, signals, types, folders and components.

    A plate's force, centre of pressure and free moment are all called `FP1`, and differ in their type. A signal of one
    component has only its own name: the X below it is no axis.
    """
    columns = list(zip(*([*row, *[""] * len(rows[-1])][: len(rows[-1])] for row in rows), strict=True))
    components = Counter(column[:4] for column in columns)
    first_folders: dict[tuple[str, ...], str] = {}
    names, devices = [], []
    for file, signal, kind, folder, component in columns:
        # A processed copy of a signal is not another plate. It goes by its folder, and is read only if it is named.
        is_copy = first_folders.setdefault((file, signal, kind), folder) != folder
        if components[file, signal, kind, folder] == 1 and kind.upper() not in _PLATE_TYPES:
            name, device = signal or component, ""
        else:
            name, device = f"{_PLATE_TYPES.get(kind.upper(), '')} {_AXES.get(component, component)}".strip(), signal
        names.append(name)
        devices.append(f"{device} {folder} copy".strip() if is_copy else device)
    return names, devices


def clocks_of(table: Table, signals: Collection[int]) -> dict[str, int]:
    """For each trial, the column of times that belongs to these signals; without signals, its fastest.

    Signals of several rates stand side by side, and the slower ones end sooner. So a signal's clock is the shortest
    that is as long as it is.
    """
    clocks = [column for column, name in enumerate(table.names) if key_of(table.device(column) or name) in _CLOCKS]
    if not clocks:
        return {}
    columns = sorted({*clocks, *signals})
    rows = [np.flatnonzero(np.isfinite(each)).max(initial=-1) + 1 for each in table.numbers(columns)]
    lengths, found = dict(zip(columns, rows, strict=True)), {}
    for trial in dict.fromkeys(table.trials[column] for column in signals or clocks):
        own = sorted((column for column in clocks if table.trials[column] == trial), key=lengths.__getitem__)
        longest = max(lengths[column] for column in signals or own if table.trials[column] == trial)
        if fitting := [column for column in own if lengths[column] >= longest]:
            found[trial] = fitting[0]
    return found
