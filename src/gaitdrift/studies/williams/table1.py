"""Set one outdoor run beside Table 1 of Williams et al., whose own recordings are not at hand."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.signal import find_peaks

from gaitdrift.accelerometer.intervals import UNITS
from gaitdrift.accelerometer.smoothing import gaussian
from gaitdrift.report.section import Claim, Section, judge

# Williams et al., Table 1: magnitude (s or m), CV (%) and FSI, as means over 12 players.
TABLE_1 = {
    "contact_time": (0.2673, 3.32, 0.682),
    "step_time": (0.35956, 4.35, 0.702),
    "stride_time": (0.7192, 3.28, 0.802),
    "step_length": (1.00, 2.82, 0.851),
    "stride_length": (1.99, 3.04, 0.875),
}
COLUMNS = {"mean": "magnitude", "cv_percent": "CV (%)", "alpha": "FSI"}
SHUFFLED_FSI = 0.501  # Williams et al., Results
STEADY_SPANS_S = ((4, 294), (520, 742), (1015, 1191))
KARAS = "Karas, Urbanek, Harezlak and Fadel, the R package adeptdata: the recording."


def _step_counts(steps: xr.Dataset, ankle: xr.Dataset) -> pd.DataFrame:
    """The ankle's acceleration has one main peak a stride, which counts the steps independently."""
    rate_hz = ankle.sampling_rate_hz
    peaks, _ = find_peaks(gaussian(ankle.magnitude.values, rate_hz, 0.12), distance=0.5 * rate_hz, prominence=0.2)
    rows = []
    for start_s, end_s in STEADY_SPANS_S:
        strides, found = (
            np.count_nonzero((times_s >= start_s) & (times_s < end_s))
            for times_s in (peaks / rate_hz, steps.initial_contact.values)
        )
        rows.append((f"{start_s} to {end_s}", strides, found, 100 * (found / (2 * strides) - 1)))
    return pd.DataFrame(rows, columns=["Span (s)", "Strides at the ankle", "Steps at the hip", "Difference (%)"])


def run_section(variability: pd.DataFrame, steps: xr.Dataset, ankle: xr.Dataset) -> Section:
    running = variability.query("gait == 'running'").set_index("parameter").reindex(list(TABLE_1))
    section = Section("Williams et al.'s figures and table, remade on another run", citations=[KARAS])
    rows = []
    for name, values in TABLE_1.items():
        row: dict[str, object] = {"Variable": f"{name.replace('_', ' ')} ({UNITS[name]})"}
        for (column, words), published in zip(COLUMNS.items(), values, strict=True):
            here = running.loc[name, column]
            row |= {f"{words}, paper": published, f"{words}, this run": here}
            unit = f" ({UNITS[name]})" if column == "mean" else ""
            note = "The paper's recordings are not available." + f" Another runner gives {here:.3g}." * pd.notna(here)
            section.claims.append(
                Claim(f"Table 1: {name.replace('_', ' ')}, {words}{unit}", published, None, "no data", note)
            )
        rows.append(row)
    shuffled = running.shuffled_alpha.mean()
    note = "Williams et al., Results. Any shuffled series should give this value, so another run can test it."
    section.claims.append(judge("Mean FSI of shuffled series", SHUFFLED_FSI, shuffled, 0.05, note=note))

    counts = _step_counts(steps, ankle)
    section.findings += [
        "The paper's own recordings are not available, so its Table 1 is not reproduced: the method is run on one "
        "other runner, with a sensor on the left hip and no speed.",
        f"The number of steps found is within {counts['Difference (%)'].abs().max():.1f} % of the count from a second "
        f"sensor on the ankle. In random order the series have a mean DFA exponent of {shuffled:.2f}, where "
        "independent values should give about 0.5.",
    ]
    section.conclusion = "Its recordings are not available, so its conclusions on variability cannot be tested."
    section.table(pd.DataFrame(rows), "Table 1: the paper's 12 players beside this run. FSI is the DFA exponent α.")
    section.figure("figure1", "Figure 1. The running steps' variables. Lengths need a speed, which this run lacks.")
    section.figure("figure2", "Figure 2. DFA's fluctuation against window length, over all bouts of running.")
    section.figure("figure3", "Figure 3. Contact time, in order and shuffled within each bout.")
    section.table(counts, "Steps in three spans of steady running, against a second sensor on the ankle.")
    return section
