"""Other labs' studies whose design went untested, and the noise of 28 real runners."""

import numpy as np
import pytest

from gaitdrift.cohort.gathering import gather_cohort
from gaitdrift.cohort.splits import split_table
from gaitdrift.cycles.model import with_identity
from gaitdrift.cycles.scales import in_body_weights
from gaitdrift.errors import InputError
from gaitdrift.force.cycles import stance_cycles
from gaitdrift.force.filtering import filtered
from gaitdrift.force.segments import segment
from gaitdrift.io.tables import read_table
from gaitdrift.options.settings import Settings
from gaitdrift.stats import spm
from gaitdrift.studies.alcantara.readers import read_masses, read_rbds
from running import datasets_of, snakemake_here


def tables_of(case, out):
    snakemake_here(datasets_of("analyze", out, study=case / "study.yaml"), "--until", "compare_cohort")
    return lambda name: read_table(out / f"d/tables/{name}.csv")


def test_a_group_column_is_compared(cases, tmp_path):
    regions = tables_of(cases / "group-column-not-tested", tmp_path)("cohort_clusters")
    (region,) = regions.query("measure == 'curve' and effect == 'group'").itertuples()
    assert (region.start_percent, region.end_percent) == pytest.approx((56, 87), abs=1)
    assert region.compared == "patient - control"
    assert region.ci_low < 10 < region.ci_high


def test_a_second_factor_is_not_pooled(cases, tmp_path):
    with pytest.raises(InputError, match=r"\[condition, joint\]"):
        tables_of(cases / "second-factor-pooled-as-trials", tmp_path)


def test_paired_strides_get_the_paired_test(cases, tmp_path):
    tests = tables_of(cases / "strides-paired-tested-as-independent", tmp_path)("cohort_tests")
    assert tests.query("measure == 'ST_dfa1'").p.item() == pytest.approx(0.0014, abs=5e-5)


@pytest.mark.slow
def test_random_halves_of_the_runners_seldom_differ_though_their_pooled_steps_do(mirror):
    masses_kg = read_masses([mirror / "fukuchi2017/RBDSinfo.xlsx"]).set_index("subject").mass_kg
    running, cycles = Settings(gait="running"), []
    for path in sorted(mirror.glob("fukuchi2017/*T35forces.txt")):
        raw, subject = read_rbds(path), path.name[4:7]
        signal = filtered(raw, running, "").assign_attrs(raw.attrs)
        found = in_body_weights(stance_cycles(segment(signal, running, raw)[0], signal), masses_kg[subject])
        cycles.append(with_identity(found, {"subject": subject, "condition": "run"}))
    cohort = gather_cohort(cycles, settings := Settings())
    rates = split_table(cohort.design(settings.design), cohort.measures, 2000, 0.05, 0).set_index("measure")
    assert (rates.n_subjects == 28).all()
    assert rates.rejection_rate[["anteroposterior", "vertical"]].between(0.01, 0.065).all()

    steps = [each.vertical.values[each.accepted.values] for each in cycles]
    orders = np.random.default_rng(0).permuted(np.tile(range(28), (100, 1)), axis=1)
    halves = [[np.vstack([steps[each] for each in half]) for half in (order[:14], order[14:])] for order in orders]
    assert np.mean([spm.compare(*pair).rejected for pair in halves]) > 0.8
