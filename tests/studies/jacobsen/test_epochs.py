"""The real split-belt events, against a plain computation of each block's first and last strides."""

import pandas as pd
import pytest

from gaitdrift.cycles.model import as_table
from gaitdrift.events.cycles import event_cycles
from gaitdrift.studies.jacobsen import claims
from gaitdrift.studies.jacobsen.readers import read_block
from running import datasets_of


@pytest.fixture(scope="module")
def plain(expected):
    return pd.read_csv(expected / "jacobsen2023_epochs.csv").query("epoch != 'all'")


def test_the_cohorts_epochs_agree_with_the_plain_computation(mirror, plain, tmp_path):
    (dataset,) = datasets_of("reproduce", tmp_path, datasets=["jacobsen2023"], mirror=mirror).chosen()
    assert (len(dataset.recordings), dataset.coverage, dataset.has_blocks) == (210, "", True)
    rows = []
    for each, reading in dataset.recordings.items():
        feet = as_table(event_cycles(read_block(reading.files[0], each.condition)[0])).query("accepted").groupby("side")
        for epoch, own in (("first", feet.head(5)), ("last", feet.tail(30))):
            means_s = own.groupby("side")[["stride_time_s", "double_support_s"]].mean()
            asymmetry_s = means_s.double_support_s["right"] - means_s.double_support_s["left"]
            rows.append((each.condition, epoch, means_s.stride_time_s.mean(), asymmetry_s))
    columns = ["block", "epoch", *plain.columns[-2:]]
    found, wanted = (each[columns].groupby(columns[:2]).mean() for each in (pd.DataFrame(rows, columns=columns), plain))
    assert ((found - wanted).abs() <= [0.01, 0.005]).all(axis=None)


def test_the_claims_hold_the_plain_computations_values_and_can_fail(plain):
    names = dict(zip(plain.columns[-2:], (claims.STRIDE_TIME, claims.ASYMMETRY), strict=True))
    epochs = plain.rename(columns=names | {"block": "condition"})
    epochs = epochs.melt(["condition", "epoch"], list(names.values()), "measure", "mean").assign(baseline=float("nan"))
    fit = {"subject": "", "measure": claims.STRIDE_TIME, "condition": "SB1", "tau_cycles": 90}
    test = {"measure": claims.STRIDE_TIME, "condition": "B3", "against_condition": "B3", "difference": 0.1, "p": 0.01}
    courses = pd.DataFrame([fit | {"tau_low": 80, "tau_high": 99}])
    found = claims.jacobsen_section(epochs, pd.DataFrame([test]), courses, "", 0.05).claims
    assert [each.verdict for each in found[:4]] == ["differs"] * 4
    assert [each.obtained for each in found[4:]] == pytest.approx([each.published for each in found[4:]], abs=1e-5)
