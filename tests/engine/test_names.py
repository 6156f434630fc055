"""Labels from users' files stay text, wherever they go."""

import io
import re

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from gaitdrift.engine.conditions import adjacent_pairs, ordered_conditions
from gaitdrift.io.recording import Recording, safe_name
from gaitdrift.io.tables import read_table, write_table
from gaitdrift.report.page import render
from gaitdrift.report.section import Section
from gaitdrift.report.style import new_figure, plain
from lab import write_lab
from running import datasets_of, planned

AWKWARD = ["007", "NA", "Müller", "P_01 b", "=1+1", "+x", "-5", "-5 deg", "@a", "'=b", "1e5", 'a,"b"', "True"]


@given(st.text(min_size=1), st.text(min_size=1))
def test_a_file_name_stays_in_its_folder_and_is_its_own(one, other):
    assert re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9.-]*", safe_name(one))
    assert (safe_name(one) == safe_name(other)) == (one == other)


def test_underscores_cannot_make_two_recordings_one():
    assert Recording("a_b", "c").name != Recording("a", "b_c").name


def test_tables_give_labels_back_and_hold_no_formula(tmp_path):
    write_table(pd.DataFrame({"subject": AWKWARD, "value": -1.5}), tmp_path / "t.csv")
    assert list(read_table(tmp_path / "t.csv").subject) == AWKWARD
    cells = pd.read_csv(tmp_path / "t.csv", dtype=str, keep_default_na=False).subject
    assert [cell for cell in cells if cell[0] in "=+-@"] == ["-5"]


def test_the_report_shows_markup_as_text():
    markup = "<b>Müller</b>"
    section = Section(markup, findings=[markup], exclusions=[(markup, markup)], citations=[markup])
    section.table(pd.DataFrame({markup: [markup]}), markup)
    dataset = {"name": "a", "title": markup, "simulated": False, "coverage": "", "excluded": [markup]}
    dataset |= {"parameters": {"title": markup}, "sections": {"a": section}, "paper": "", "figures": {}}
    dataset |= {"about": markup, "no_data": [markup, markup], "recordings": 1, "files": []}
    page = "".join(render([dataset], pd.DataFrame(columns=["paper"]), {}))
    assert "<b>" not in page
    assert page.count("&lt;b&gt;") >= 10


def test_a_label_is_not_read_as_tex():
    figure, ax = new_figure(size=(2, 1))
    ax.set_title(plain(r"$\nosuchcommand$"))
    figure.savefig(picture := io.BytesIO(), format="png")
    assert picture.getvalue().startswith(b"\x89PNG")


def test_conditions_go_by_list_then_speed_then_naturally():
    assert ordered_conditions(["10", "2", "1.5", "1.25", "-5"], [], {}) == ["-5", "1.25", "1.5", "2", "10"]
    assert ordered_conditions(["fast", "slow"], [], {"fast": 2.0, "slow": 1.0}) == ["slow", "fast"]
    assert ordered_conditions(["a", "b"], ["b", "a"], {"a": 1.0, "b": 2.0}) == ["b", "a"]


def test_an_excluded_condition_is_never_bridged(tmp_path):
    study = write_lab(tmp_path, [("a", speed) for speed in (3, 4, 5, 6)], "exclude: a/5\n")
    jobs = planned(datasets_of("analyze", tmp_path / "out", study=study))
    assert [job.place.name for job in jobs if job.rule == "compare_conditions"] == ["a_3_vs_4"]


def test_a_missing_speed_is_never_bridged():
    recordings = [Recording("1", "T1"), Recording("1", "T3"), Recording("1", "T4"), Recording("2", "T2")]
    assert adjacent_pairs(recordings, ["T1", "T2", "T3", "T4"]) == [(recordings[1], recordings[2])]
