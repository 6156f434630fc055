"""Run by `c3d.py` as `python c3d_worker.py IN.c3d OUT.npz`, with limits on its time and memory."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np


def _limit_resources(file_bytes: int) -> None:
    with suppress(ImportError, OSError, ValueError):  # not every system has them
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (15 + file_bytes // 10**6,) * 2)
        resource.setrlimit(resource.RLIMIT_DATA, (2 * 10**9 + 100 * file_bytes,) * 2)


def _listed(group: Any, name: str) -> list[str]:
    """A list of more than 255 entries goes on in LABELS2, LABELS3, ..."""
    keys = [name, *(f"{name}{number}" for number in range(2, 20))]
    return [str(each) for key in keys if key in group for each in group[key]["value"]]


def extract(path: str) -> dict[str, Any]:
    import ezc3d

    fault = ""
    try:
        trial = ezc3d.c3d(path, extract_forceplat_data=True)
    except (ValueError, RuntimeError) as error:
        trial, fault = ezc3d.c3d(path), str(error)
    analogs, group = trial["data"]["analogs"][0], trial["parameters"]["ANALOG"]
    plates = [] if fault else trial["data"]["platform"]
    channels = trial["parameters"]["FORCE_PLATFORM"]["CHANNEL"]["value"] if plates else []
    return {
        "rate_hz": trial["header"]["analogs"]["frame_rate"],
        "frames": trial["data"]["points"].shape[-1],
        "forces": np.array([plate["force"] for plate in plates]),
        "force_units": np.array([plate["unit_force"] for plate in plates], dtype=str),
        "analogs": analogs,
        "labels": np.array(_listed(group, "LABELS"), dtype=str),
        "units": np.array(_listed(group, "UNITS") + [""] * len(analogs), dtype=str),
        "of_plate": np.isin(np.arange(len(analogs)) + 1, channels),
        "plate_fault": fault,
    }


if __name__ == "__main__":
    _limit_resources(Path(sys.argv[1]).stat().st_size)
    np.savez(sys.argv[2], **extract(sys.argv[1]))
