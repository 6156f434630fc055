"""The report's one answer on whether conditions differ, beside the paper's own test."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from gaitdrift.io.artifacts import variable
from gaitdrift.io.recording import Recording
from gaitdrift.report.section import Section
from gaitdrift.studies.kozlowska.tests_section import trends_section
from running import UNDRAWN, given, snakemake_here


def said(cohort_p, paper_p, trials=("",), effect="condition"):
    """The text and the tables of the section, for six subjects in two conditions."""
    recordings = pd.MultiIndex.from_product(
        [list("uvwxyz"), ["a", "b"], trials], names=["subject", "condition", "trial"]
    )
    paper = {"measure": "dfa1", "parameter": "ST", "series": "residual", "condition": "all", "n": 12, "p": paper_p}
    cohort = {"measure": "ST_dfa1_residual", "effect": effect, "contrast": "", "variant": "none", "n_subjects": 6}
    tables = dict.fromkeys(["trend_distributions", "stride_coupling", "surrogate_tests"], pd.DataFrame()) | {
        "exponents": recordings.to_frame(index=False).assign(flag=np.nan, parameter="ST", n=300),
        "stride_tests": pd.DataFrame(paper | {"comparison": ["conditions", "a vs b"], "test": ["ANOVA", "Tukey"]}),
        "cohort_tests": pd.DataFrame(
            [cohort | {"p": cohort_p, "p_adjusted": cohort_p, "significant": cohort_p and cohort_p < 0.05}]
        ),
    }
    blocks = trends_section(tables, 0.05, "").blocks
    return " ".join(each.get("text", "") for each in blocks), [row for each in blocks for row in each.get("rows", [])]


@pytest.mark.parametrize(
    ("cohort_p", "paper_p", "answer"), [(0.01, 0.3, "yes"), (0.3, 0.01, "no"), (None, 0.01, "cannot tell")]
)
def test_where_the_tests_disagree_the_answer_is_that_across_subjects(cohort_p, paper_p, answer):
    text, rows = said(cohort_p, paper_p)
    assert [row[:2] for row in rows] == [["ST_dfa1_residual", answer]]
    assert "another answer for 1 exponent" in text
    assert "does not pair" in text
    assert "repeated trials" not in text
    assert "repeated trials" in said(cohort_p, paper_p, trials=("1", "2"))[0]


@pytest.mark.parametrize(("effect", "compared"), [("condition", True), ("shoe", False)])
def test_the_papers_test_of_conditions_is_never_listed_as_a_difference(effect, compared):
    text, rows = said(0.01, 0.01, effect=effect)
    assert not rows
    assert "tables/cohort_tests.csv" in text
    assert ("the same answer" in text) == compared


@pytest.mark.slow
def test_a_labs_own_strides_get_the_papers_tables_and_one_answer(tmp_path):
    """Subjects differ much in persistence, and each is a little more persistent in b. Only a paired test sees that."""
    artifacts, rng = {}, np.random.default_rng(0)
    for subject, persistence in enumerate(np.linspace(0, 0.8, 6)):
        noise = rng.standard_normal(128)
        for condition, more in (("a", 0), ("b", 0.05)):
            times_s = 1 + 0.02 * np.convolve(noise, (persistence + more) ** np.arange(40))[:128]
            artifacts[Recording(str(subject), condition)] = xr.Dataset({"ST": variable("stride", times_s, "s", "ST")})
    quick = {"surrogates": {"count": 3, "trend_shuffles": 3}}
    snakemake_here(given(tmp_path, "strides", artifacts, ["a", "b"], **quick), *UNDRAWN)
    tables = {path.stem: pd.read_csv(path) for path in tmp_path.glob("lab/tables/*.csv")}
    for stem in ("trend_segments", "trend_distributions", "stride_windows", "stride_tests", "surrogate_tests"):
        assert len(tables[stem]), stem
    raw = tables["exponents"].query("series == 'raw' and estimator == 'madogram'")
    a, b = raw.pivot_table("alpha", "subject", "condition").to_numpy().T
    blocks = Section.load(tmp_path / "lab/sections/stride_tests.json").blocks
    [row] = [row for block in blocks for row in block.get("rows", []) if row[0] == "ST_madogram"]
    assert row[1] == "yes"
    assert [float(row[2]), float(row[6])] == pytest.approx(
        [stats.ttest_rel(a, b)[1], stats.f_oneway(a, b)[1]], rel=0.01
    )
