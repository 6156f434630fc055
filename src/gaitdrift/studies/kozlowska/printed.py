"""The paper's tables, as printed."""

import pandas as pd

from gaitdrift.stats.estimators import ESTIMATORS

# The data that each printed speed (% of the preferred one) came from, and the speed that it really is.
SOURCE_OF_LABEL = {"80": "SPD5", "90": "SPD3", "100": "SPD1", "110": "SPD2", "120": "SPD4", "all": "all"}
TRUE_PERCENT = {"SPD1": "80", "SPD2": "90", "SPD3": "100", "SPD4": "110", "SPD5": "120", "all": "all"}
AT_PWS = SOURCE_OF_LABEL["100"]

# DFA1, DFA2, DFA3 and the madogram of the raw series, then of the residuals. A dagger is "smaller than 0.5".
_TABLE_1 = """
SL 80  0.73±0.12  0.69±0.12  0.68±0.13  0.71±0.10  0.45±0.07† 0.49±0.08  0.52±0.08  0.49±0.07
SL 90  0.70±0.11  0.67±0.11  0.66±0.10  0.67±0.10  0.49±0.08  0.52±0.07  0.54±0.07  0.49±0.07
SL 100 0.77±0.14  0.70±0.13  0.68±0.14  0.69±0.12  0.46±0.08† 0.48±0.06† 0.51±0.07  0.46±0.06†
SL 110 0.75±0.15  0.70±0.16  0.67±0.15  0.69±0.11  0.43±0.06† 0.47±0.05† 0.49±0.05  0.45±0.05†
SL 120 0.76±0.14  0.71±0.13  0.69±0.12  0.71±0.11  0.44±0.07† 0.48±0.07† 0.51±0.07  0.49±0.07
SL all 0.74±0.13  0.70±0.13  0.68±0.13  0.69±0.11  0.45±0.07† 0.49±0.07† 0.51±0.07  0.48±0.07†
ST 80  0.81±0.16  0.73±0.16  0.70±0.16  0.75±0.12  0.44±0.07† 0.47±0.09† 0.50±0.09  0.47±0.08†
ST 90  0.79±0.11  0.75±0.13  0.71±0.13  0.71±0.12  0.47±0.08† 0.51±0.08  0.54±0.08  0.48±0.08
ST 100 0.85±0.14  0.78±0.15  0.76±0.16  0.75±0.12  0.45±0.08† 0.50±0.07  0.52±0.07  0.48±0.06†
ST 110 0.81±0.13  0.74±0.16  0.70±0.16  0.74±0.12  0.46±0.07† 0.50±0.07  0.52±0.07  0.49±0.10
ST 120 0.82±0.14  0.74±0.16  0.72±0.16  0.75±0.13  0.45±0.07† 0.49±0.07  0.52±0.07  0.49±0.09
ST all 0.82±0.14  0.75±0.15  0.72±0.15  0.74±0.12  0.45±0.08† 0.49±0.08  0.52±0.08  0.48±0.08†
SS 80  0.48±0.07  0.50±0.08  0.51±0.09  0.46±0.07† 0.47±0.07† 0.48±0.07† 0.49±0.08  0.45±0.07†
SS 90  0.47±0.07† 0.48±0.07  0.49±0.07  0.43±0.09† 0.45±0.06† 0.47±0.07† 0.48±0.07  0.42±0.09†
SS 100 0.44±0.08† 0.44±0.07† 0.45±0.07† 0.40±0.09† 0.42±0.06† 0.43±0.06† 0.44±0.06† 0.39±0.09†
SS 110 0.46±0.07† 0.46±0.08† 0.47±0.09  0.40±0.11† 0.43±0.07† 0.45±0.08† 0.46±0.09† 0.39±0.11†
SS 120 0.48±0.07  0.49±0.09  0.50±0.09  0.47±0.10† 0.45±0.06† 0.47±0.07† 0.48±0.08  0.44±0.08†
SS all 0.47±0.07† 0.47±0.08† 0.49±0.09† 0.43±0.10† 0.44±0.07† 0.46±0.07† 0.47±0.08† 0.42±0.09†
"""

# Subject 2's series without a MARS trend: parameter, printed speed, trial, madogram.
TABLE_2 = (
    ("SL", "80", "1", 0.58),
    ("SL", "90", "1", 0.61),
    ("SL", "100", "2", 0.54),
    ("SL", "110", "2", 0.46),
    ("ST", "100", "2", 0.60),
    ("ST", "110", "1", 0.46),
)

# The caption of Figure 5: the four raw exponents of trial 2 "at the preferred speed".
FIGURE_5 = {
    ("YH06", "SL"): (1.02, 0.84, 0.78, 0.89),
    ("YH06", "ST"): (1.02, 0.91, 0.87, 0.88),
    ("YH01", "SL"): (0.63, 0.67, 0.69, 0.61),
    ("YH01", "ST"): (0.64, 0.57, 0.56, 0.51),
}


def table_1() -> pd.DataFrame:
    columns = [(series, name) for series in ("raw", "residual") for name in ESTIMATORS]
    rows = []
    for line in _TABLE_1.strip().splitlines():
        parameter, label, *cells = line.split()
        for column, cell in zip(columns, cells, strict=True):
            mean, sd = map(float, cell.removesuffix("†").split("±"))
            rows.append((parameter, label, SOURCE_OF_LABEL[label], *column, mean, sd, cell.endswith("†")))
    labels = ["parameter", "printed_label", "condition", "series", "estimator"]
    return pd.DataFrame(rows, columns=[*labels, "printed_mean", "printed_sd", "printed_below_half"])
