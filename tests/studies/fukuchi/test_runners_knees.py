"""The 28 runners' own mean knee curves."""

import numpy as np
import pandas as pd
import pytest
import spm1d

from gaitdrift.cohort.comparisons import compare_measures
from gaitdrift.cohort.design import find_design
from gaitdrift.cohort.families import Key
from gaitdrift.cohort.inference import Inference
from gaitdrift.cohort.splits import split_table
from gaitdrift.cohort.summaries import levels_of, summarise
from gaitdrift.studies.fukuchi.readers import read_knees
from running import datasets_of


@pytest.mark.filterwarnings("ignore")
def test_speed_bends_the_knee_and_random_halves_do_not_differ(mirror, tmp_path):
    (dataset,) = datasets_of("reproduce", tmp_path, datasets=["fukuchi2017_curves"], mirror=mirror).chosen()
    knees = [read_knees(each.files[0], each.facts["speed_m_s"]).curves.values for each in dataset.recordings.values()]
    design = find_design(pd.DataFrame(map(vars, dataset.recordings)))
    measures = {"curve": levels_of([[summarise(None, each)] for each in knees])}
    results = compare_measures(design, measures, Inference())
    speed, fastest = (results[Key("curve", "condition", contrast, "none")] for contrast in ("", "T45 - T25"))
    theirs = spm1d.stats.anova1rm(np.mean(knees, axis=1), np.tile(range(3), 28), np.repeat(range(28), 3))
    np.testing.assert_allclose(speed.curve, theirs.z, rtol=1e-6)
    assert speed.rejected
    assert speed.permuted.p < 0.001
    assert 15 < fastest.difference.max() < 40  # degrees, in swing
    assert 0.01 < split_table(design, measures, 2000, 0.05, 0).rejection_rate[0] < 0.065
