"""docs/tutorial.md, followed as it is written, on all 28 real runners. What it quotes must be in the results."""

import re
import shlex

import numpy as np
import pytest
from PIL import Image
from scipy.stats import ttest_rel

from gaitdrift.io.tables import read_table
from gaitdrift.layout import ROOT
from reading import Page
from running import gaitdrift, jobs_of_last_run

pytestmark = pytest.mark.slow
TEXT = (ROOT / "docs/tutorial.md").read_text()


def missing(quoted, printed):
    """The passages of a quotation that were not printed. Three dots stand for what the page leaves out."""
    passages = (" ".join(each.split()) for each in quoted.split("..."))
    return [each for each in passages if each not in " ".join(printed.split())]


def test_the_tutorial_gives_the_answers_table_figure_and_methods_that_it_shows(mirror, tmp_path):
    (tmp_path / "runners").mkdir()
    for file in (mirror / "fukuchi2017").iterdir():
        (tmp_path / "runners" / file.name).symlink_to(file)
    printed, wrong = "", []
    for language, text in re.findall(r"```(\w*)\n(.*?)```", TEXT, re.DOTALL):
        if language == "sh":
            printed = gaitdrift(*shlex.split(text)[1:], cwd=tmp_path).stdout
        elif language == "yaml":
            with (tmp_path / "runners/study.yaml").open("a") as study:
                study.write(text)
        elif not language:
            wrong += missing(text, printed)
    out, folder = tmp_path / "results", tmp_path / "results/force"
    wrong += missing(" ".join(re.findall(r"^> ?(.*)", TEXT, re.MULTILINE)), (folder / "methods.md").read_text())
    assert not wrong
    assert not [name for _, name in jobs_of_last_run(out) if name]  # the second run went back to no recording

    table = read_table(folder / "tables/paper_table.csv", as_text=True).fillna("")
    shown = [[cell.strip() for cell in row.split("|")] for row in re.findall(r"^\| (.*)\|$", TEXT, re.MULTILINE)]
    assert shown == [list(table), *table.to_numpy().tolist()]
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
