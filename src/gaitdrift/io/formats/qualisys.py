"""The force plates in a MATLAB export of Qualisys Track Manager."""

from pathlib import Path
from typing import Any

import numpy as np

from gaitdrift.io.formats.table import ArrayTable, Hints, Table


def plates_table(path: Path, hints: Hints, content: dict[str, Any]) -> Table | None:
    """The trial's struct `Force` has an element a plate. None for a file of any other layout."""
    trials = [each["Force"] for each in content.values() if isinstance(each, dict) and "Force" in each]
    if len(trials) != 1 or not isinstance(trials[0], dict):
        return None
    plates = [trials[0]] if "Force" in trials[0] else list(trials[0].values())
    if not all(
        isinstance(each, dict) and np.shape(each.get("Force", []))[:1] == (3,) and "Frequency" in each
        for each in plates
    ):
        return None
    if len({(each["Force"].shape, each["Frequency"].item()) for each in plates}) != 1:
        return None
    table = ArrayTable(path, hints, [], rate_hz=float(plates[0]["Frequency"].item()))
    for number, plate in enumerate(plates, 1):
        for name, unit in (("Force", "N"), ("COP", "mm")):
            if np.shape(plate.get(name, [])) == plate["Force"].shape:
                table.names += [f"{name}_{axis}" for axis in "XYZ"]
                table.stated_units += [unit] * 3
                table.devices += [plate.get("ForcePlateName") or str(number)] * 3
                table.columns += list(plate[name])
    return table
