"""Initial contacts in real walking: ours beside mobgap's three detectors, against the Mobilise-D reference.

Run as `python benchmarks/contacts.py MIRROR`, after `pip install mobgap`. MIRROR/mobilised_walk holds a `data.mat` of
mobgap's examples for each walker, under any name. mobgap is handed each period of walking, as it expects. Ours has to
find them in the whole recording.

In MIRROR/fukuchi2018, the force of both belts over body weight stands in for a sensor at the centre of mass, and each
belt gives its foot's contacts. Rules were chosen on HA001, HA002 and WBDS04, and on neither WBDS01 nor WBDS42.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from mobgap.initial_contacts import IcdHKLeeImproved, IcdIonescu, IcdShinImproved
from scipy.constants import g
from scipy.io import loadmat

from gaitdrift.accelerometer.level import level
from gaitdrift.accelerometer.scoring import MATCH_S, match_events
from gaitdrift.accelerometer.steps import find_steps
from gaitdrift.arrays import true_runs
from gaitdrift.io.forms import acceleration_dataset
from gaitdrift.io.readers.recordings import read_recording
from gaitdrift.options.settings import ReadOptions, Settings
from gaitdrift.signals.filters import lowpass

RATE_HZ, FORCE_RATE_HZ = 100, 300
AXES = {"vertical": "acc_is", "mediolateral": "acc_ml", "anteroposterior": "acc_pa"}


def from_force(path: Path) -> tuple[np.ndarray, list[dict]]:
    recording, _ = read_recording("force", [path], ReadOptions(sampling_rate_hz=FORCE_RATE_HZ))
    force_n = lowpass(recording.force.sel(component=list(AXES)).values, FORCE_RATE_HZ, 20)
    contacts_s = []
    for belt_n in force_n[:, 0]:
        starts, stops = true_runs(belt_n > np.percentile(belt_n, 15) + 50)
        contacts_s += list(starts[stops - starts > 0.3 * FORCE_RATE_HZ] / FORCE_RATE_HZ)
    total_n = force_n.sum(axis=0)[:, :: FORCE_RATE_HZ // RATE_HZ]
    true_s = np.sort([each for each in contacts_s if 1 < each < total_n.shape[1] / RATE_HZ - 1])
    return total_n.T / total_n[0].mean(), [{"Start": true_s[0], "End": true_s[-1], "InitialContact_Event": true_s}]


def trials(path: Path) -> Iterator[tuple[np.ndarray, list[dict]]]:
    """Each trial's (time, axis) acceleration, and its periods of walking with their true contacts."""
    if path.suffix != ".mat":
        yield from_force(path)
        return
    for test in loadmat(path, simplify_cells=True)["data"]["TimeMeasure1"].values():
        for trial in test.values():
            periods = trial["Standards"].get("INDIP", {}).get("ContinuousWalkingPeriod", [])
            yield trial["SU"]["LowerBack"]["Acc"], [periods] if isinstance(periods, dict) else list(periods)


def ours_s(acceleration_g: np.ndarray) -> np.ndarray:
    signal = level(acceleration_dataset(acceleration_g.T, list(AXES), RATE_HZ, None), (1, 40))
    return find_steps(signal, Settings()).initial_contact.values


def theirs_s(detector: type, acceleration_g: np.ndarray, start_s: float, end_s: float) -> np.ndarray:
    first = max(round(start_s * RATE_HZ), 0)
    data = pd.DataFrame(g * acceleration_g[first : round(end_s * RATE_HZ)], columns=list(AXES.values()))
    data[["gyr_is", "gyr_ml", "gyr_pa"]] = 0.0  # demanded, but not used
    return (first + detector().detect(data, sampling_rate_hz=RATE_HZ).ic_list_["ic"].to_numpy()) / RATE_HZ


def scored_periods(path: Path) -> Iterator[dict]:
    for acceleration_g, periods in trials(path):
        ours = ours_s(acceleration_g)
        for period in periods:
            # A period starts and ends on a contact, which is allowed the same tolerance as the others.
            span_s = period["Start"] - MATCH_S, period["End"] + MATCH_S
            true_s = period["InitialContact_Event"][np.isfinite(period["InitialContact_Event"])]
            found = {"gaitdrift": ours[(ours >= span_s[0]) & (ours <= span_s[1])]}
            for detector in (IcdIonescu, IcdShinImproved, IcdHKLeeImproved):
                found[detector.__name__] = theirs_s(detector, acceleration_g, *span_s)
            for name, found_s in found.items():
                at, true_at = match_events(found_s, true_s, MATCH_S)
                counts = {"true": true_s.size, "found": found_s.size, "matched": at.size}
                error_ms = 1000 * np.abs(found_s[at] - true_s[true_at]).sum()
                yield {"walker": path.stem.partition("walk")[0], "detector": name, **counts, "error_ms": error_ms}


def main() -> None:
    patterns = ("mobilised_walk/*.mat", "fukuchi2018/*.c3d", "fukuchi2018/*grf.txt")
    paths = [path for pattern in patterns for path in sorted(Path(sys.argv[1]).glob(pattern))]
    rows = pd.DataFrame([row for path in paths for row in scored_periods(path)])
    scores = rows.groupby(["walker", "detector"], sort=False).sum()
    scores["error_ms"] /= scores.matched
    scores["f1"] = 2 * scores.matched / (scores.true + scores.found)
    print(scores.round({"error_ms": 0, "f1": 3}).to_string())


if __name__ == "__main__":
    main()
