"""docs/tutorial.md, followed as it is written, on all 28 real runners. What it quotes must be in the results."""

import numpy as np
import pytest
from PIL import Image
from scipy.stats import ttest_rel

from gaitdrift.io.tables import read_table
from gaitdrift.layout import ROOT
from reading import Page
from running import jobs_of_last_run
from tutorials import follow, table_in

pytestmark = pytest.mark.slow
TEXT = (ROOT / "docs/tutorial.md").read_text()


def test_the_tutorial_gives_the_answers_table_figure_and_methods_that_it_shows(mirror, tmp_path):
    assert not follow(TEXT, mirror / "fukuchi2017", tmp_path / "runners")
    out, folder = tmp_path / "results", tmp_path / "results/force"
    assert not [name for _, name in jobs_of_last_run(out) if name]  # the second run went back to no recording

    table = read_table(folder / "tables/paper_table.csv", as_text=True).fillna("")
    assert table_in(TEXT) == [list(table), *table.to_numpy().tolist()]
    by_foot = read_table(folder / "tables/measures.csv").groupby(["condition", "subject", "side"]).loading_rate.mean()
    slow, fast = (by_foot[speed].groupby("subject").mean() for speed in ("T25", "T45"))
    low, high = ttest_rel(fast, slow).confidence_interval(1 - 0.05 / 3)
    assert table["Difference (95 % CI)"][2] == f"{np.mean(fast - slow):.1f} ({low:.1f} to {high:.1f})"

    with Image.open(folder / "figures/cohort_means.png") as figure:
        assert np.divide(figure.size, figure.info["dpi"]) * 2.54 == pytest.approx([17, 7], abs=0.03)
    vector = (folder / "figures/cohort_means.svg").read_text()
    assert all(words in vector for words in (">Vertical loading rate", ">2.5 m/s</text>", "#56b4e9"))
    assert len(Page(out / "report.html").words) < 1000
    assert (out / "report.html").stat().st_size < 5e6
