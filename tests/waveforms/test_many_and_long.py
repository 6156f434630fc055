"""Many measures, measures with awkward names, and long curves."""

import re

import numpy as np
import pandas as pd
import pytest

import gaitdrift
from gaitdrift.checks.designs import simulated_fwhm
from gaitdrift.checks.null_rates import SeriesDesign, trend_test_rates
from gaitdrift.checks.scenarios import MOST_NODES, OWN_CORRELATION
from gaitdrift.errors import InputError
from gaitdrift.io.tables import read_table
from gaitdrift.waveforms.curves import Curves
from gaitdrift.waveforms.cycles import curve_cycles
from running import run_jobs

NAMES = ["knee", "knee_max", "Flex/Ext", "% gait", "(hip)", "left hip", "ankle"]


@pytest.mark.slow
def test_seven_measures_of_any_name_reach_the_report_and_two_pages_of_a_pdf(tmp_path):
    rng, times_s = np.random.default_rng(0), np.arange(600) / 50
    knee = 15 * np.exp(-(((times_s % 1 - 0.15) / 0.08) ** 2)) + 55 * np.exp(-(((times_s % 1 - 0.72) / 0.13) ** 2))
    angles = {name: knee + 10 * number + rng.normal(0, 0.2, knee.size) for number, name in enumerate(NAMES)}
    pd.DataFrame({"time": times_s} | angles).to_csv(tmp_path / "a.csv", index=False)
    lab = f"kind: waveforms, files: a.csv, columns: {{curve: {NAMES}}}"
    (tmp_path / "study.yaml").write_text(f"force_checks: {{shuffles: 20, runs: 100}}\ndatasets: {{lab: {{{lab}}}}}")
    out = run_jobs("analyze", tmp_path / "out", study=tmp_path / "study.yaml", figures=True)
    cycles = gaitdrift.load(out)["lab"].cycles
    assert [float(cycles[name].max()) for name in NAMES] == pytest.approx(55 + 10 * np.arange(7), abs=2)
    for stem in ("stages", "means"):
        pdf = (out / f"lab/figures/waveform_{stem}.pdf").read_bytes()
        assert (len(re.findall(rb"/Type /Page\b", pdf)), b"/Subtype /Image" in pdf) == (2, False)


def test_a_curve_keeps_its_name_beside_a_number_that_would_have_it():
    values = np.random.default_rng(0).normal(size=(2, 20))
    cycles = curve_cycles(Curves(values, pd.DataFrame({"measure": ["knee", "knee_max"], "trial": "1", "reason": ""})))
    np.testing.assert_array_equal(cycles.knee_max, values[1:])
    assert (cycles.knee_max_value.item(), cycles.knee_max_max.item()) == tuple(values.max(axis=1))


@pytest.mark.parametrize("name", ["side", "node", "cycle", "time_s", "stride_time_s", "knee_aerial"])
def test_a_curve_cannot_take_a_name_that_means_something_else(name):
    facts = pd.DataFrame({"measure": ["knee", name], "trial": "1", "reason": ""})
    with pytest.raises(InputError, match=f'cannot be called "{name}".*Rename the column'):
        curve_cycles(Curves(np.random.default_rng(0).normal(size=(2, 20)), facts))


def test_fewer_nodes_give_a_smooth_curves_error_rate():
    def rate(nodes, fwhm):
        designs, rng = [SeriesDesign(12, fwhm, correlation=0.4)], np.random.default_rng(0)
        tally = trend_test_rates(designs, 1000, rng, nodes=nodes, scenarios=[OWN_CORRELATION])
        return tally.rejections[OWN_CORRELATION, "cycle"] / 1000

    assert rate(MOST_NODES, simulated_fwhm(90, 901)) == pytest.approx(rate(901, 90), abs=0.05)
    assert [simulated_fwhm(*each) for each in ((0.5, 101), (500, 5001), (10, 5001), (1, 5001))] == [0.5, 30, 3, 1]


@pytest.mark.slow
def test_curves_of_5000_nodes_get_their_checks(cases, tmp_path):
    out = run_jobs("analyze", tmp_path, study=cases / "long-curves/study.yaml")
    rates = read_table(out / "d/tables/null_rates.csv").query("scenario == 'no trend' and variant == 'none'")
    assert rates.rejection_rate.item() == pytest.approx(0.05, abs=0.015)
