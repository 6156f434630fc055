"""The report's sentences on strides say what the tables hold."""

import pandas as pd

from gaitdrift.options.settings import Settings
from gaitdrift.strides.noise_report import noise_section
from gaitdrift.strides.noise_tables import noise_means
from gaitdrift.strides.section import scaling_section

LABELS = pd.DataFrame({"subject": ["a", "b", "c"], "condition": "walk", "trial": "", "parameter": "ST", "n": 200})


def test_the_exponents_in_words():
    raw = LABELS.assign(series="raw", alpha=[0.9, 0.6, 0.3], ci_low=[0.8, 0.45, 0.2], ci_high=[1.0, 0.7, 0.4])
    exponents = pd.concat([raw, raw.assign(series="residual", alpha=0.45)]).assign(estimator="dfa1", flag=None)
    means = raw.assign(estimator="dfa1", recordings=3, mean=0.6, sd=0.3)
    series = LABELS.assign(unit="s", mean=1.1, cv_percent=2.0, flag="")
    (said,) = scaling_section(exponents, means, series, "", Settings(kind="strides")).findings
    assert "DFA exponent of stride time is 0.60 ± 0.30 (mean ± SD), and 0.45 after its slow trend" in said
    assert "in 1 of 3 recordings, and anti-persistent (below 0.5) in 1." in said


def test_both_estimators_are_compared_with_noise_in_words():
    shared = {"raw_alpha": 0.8, "residual_alpha": [0.44, 0.45, 0.46], "noise_low": 0.3, "noise_high": 0.7}
    rows = LABELS.assign(**shared, knots=9, noise_knots=10, simulation_se=0.001)
    table = pd.concat(
        [rows.assign(estimator=name, noise_alpha=alpha) for name, alpha in (("dfa1", 0.45), ("madogram", 0.6))]
    )
    said = noise_section(table, noise_means(table), "").findings[0]
    assert "DFA exponent is not significantly different (0.45, against 0.45 in the noise)" in said
    assert "madogram exponent is significantly lower (0.45, against 0.60 in the noise)" in said
