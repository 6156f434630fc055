"""The simulated split-belt study holds what it says was planted."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from gaitdrift.cycles.model import as_table
from gaitdrift.events.cycles import event_cycles
from gaitdrift.studies.demo import adaptation


@pytest.mark.parametrize(("block", "measure"), adaptation.PLANTED)
def test_a_plain_fit_finds_the_planted_course_and_each_missed_event_costs_one_stride(block, measure):
    series = []
    for seed in range(10):
        events = adaptation.simulate_block(block, (1.1, 1.3), np.random.default_rng(seed))
        cycles = as_table(event_cycles(events))
        assert (~cycles.accepted).sum() == adaptation.MISSED_EVENTS
        right, left = (cycles[cycles.side == side].set_index("start_s") for side in ("right", "left"))
        asymmetry_s = right.double_support_s - left.double_support_s.reindex(right.index, method="bfill")
        series.append((right.stride_time_s if measure == "stride_time_s" else asymmetry_s).to_numpy()[:150])
    mean_s = np.nanmean(series, axis=0)
    fitted = curve_fit(lambda n, a, tau, c: c + a * np.exp(-n / tau), np.arange(150), mean_s, [0.01, 20, 1])[0]
    start_s, tau = adaptation.PLANTED[block, measure]
    assert fitted[:2] == pytest.approx([start_s, 1.3 * tau], rel=0.1)
