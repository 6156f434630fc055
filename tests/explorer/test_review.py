"""The Review tab and the tabs of curves, driven through their widgets, on a study that was not run."""

import re

import numpy as np
import pandas as pd
import pytest

from gaitdrift.commands.check import check_dataset
from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.explorer.review_edits import entry_for
from gaitdrift.explorer.review_plots import ReviewPlots
from gaitdrift.io.left_out import Entry
from gaitdrift.io.readers.left_out import read_entries
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings
from gaitdrift.review.edits import change_table, name_in_study
from gaitdrift.review.signals import Channel, Signal
from pages import Page
from review_lab import STUDY, write_review_lab


@pytest.fixture
def study(tmp_path):
    return write_review_lab(tmp_path)


def test_every_cycle_of_every_kind_gets_an_entry_that_names_it_alone(study):
    for name, source in Page(study).catalogue.reviews.items():
        opened = source.open(next(iter(source.listing)))
        assert bool(opened.signals) == (name in ("lab", "vest", "angles", "marks"))
        rows = list(range(0, len(opened.cycles), 3))
        matched = opened.match([entry_for(opened, row, "slip") for row in rows])
        assert np.flatnonzero(matched.is_out).tolist() == rows != []


def test_the_recording_with_a_gap_comes_first_and_opens_at_its_rejected_cycle(study):
    table = pd.read_csv(path := study.parent / "angles/b_4.csv")
    table.loc[table.time.between(8.3, 8.6), ["knee_angle_r", "hip_flexion_r"]] = np.nan
    table.to_csv(path, index=False)
    page = Page(study)
    page.open("Review")
    page.widget("Dataset to review").value = "angles"
    assert page.widget("Recordings, the most doubtful first").labels[0].startswith("b / 4: 1 of 11 rejected")
    start_s, end_s = map(float, re.search(r"from (\S+) to (\S+) s. It is rejected: \w", page.words).groups())
    assert start_s < 8.3 < 8.6 < end_s


def test_a_stretch_is_left_out_saved_and_put_back(study):
    page = Page(study)
    page.open("Review")
    page.widget("Dataset to review").value = "marks"
    page.widget("Recordings, the most doubtful first").value = recording = page.widget(
        "Recordings, the most doubtful first"
    ).values[0]
    page.widget("From (s)").value, page.widget("To (s)").value = "5", "7"
    page.click("Leave out stretch")
    assert "Type a reason first" in page.words
    page.widget("Reason").value = "talked, then laughed"
    page.click("Leave out stretch")
    cycles = page.catalogue.reviews["marks"].open(recording).cycles
    assert f"Left out {((cycles.end_s > 5) & (cycles.start_s < 7)).sum()} cycles" in page.words
    page.click("Save left-out cycles (1 change)")
    table = study.parent / load_study("analyze", study).datasets["marks"].exclude_cycles
    assert read_entries(table, Settings()) == [Entry("a", "early", 5, "talked, then laughed", end_s=7)]

    page = Page(study)
    page.open("Review")
    page.widget("Dataset to review").value = "marks"
    page.click("Put back")
    page.click("Save left-out cycles (1 change)")
    assert table.read_text() == "subject,condition,time_s,reason\n"


def test_saving_keeps_the_rows_and_columns_that_were_typed(tmp_path):
    (path := tmp_path / "out.csv").write_text(
        "subject;condition;time_s;reason;seen by\n007;a;1,5;slip;Jo\n007;a;2;x;Al\n"
    )
    change_table(path, [Entry("Müller", "a", 3.25, "trip", side="left")], [Entry("007", "a", 2, "x")], Settings())
    rows = ["subject,condition,side,time_s,reason,seen by", "007,a,,1.5,slip,Jo", "Müller,a,left,3.25,trip,"]
    assert path.read_text("utf-8-sig").splitlines() == rows


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (STUDY, "utf-8"),
        ("\ufeff" + STUDY.replace("\n", "\r\n").replace("Our", "Müller's"), "utf-16-le"),
        (STUDY.replace("Our", "Müller's"), "cp1252"),
        ("\ufeffdatasets: {lab: {kind: force, files: a.csv}, b: {kind: force}}  # one line", "utf-8"),
        ("datasets:\n  lab:\n    kind: force\n    exclude_cycles:  # none yet\n", "utf-8"),
        ("datasets:\n  lab: &usual\n    # first\n    kind: force\n  b:\n    <<: *usual\n", "utf-8"),
    ],
)
def test_a_study_file_keeps_its_comments_and_all_else(tmp_path, text, encoding):
    (path := tmp_path / "study.yaml").write_bytes(text.encode(encoding))
    name_in_study(path, "lab", "out.csv")
    tables = {name: each.exclude_cycles for name, each in load_study("analyze", path).datasets.items()}
    assert tables == dict.fromkeys(tables) | {"lab": "out.csv"}
    added = r"^ *exclude_cycles: (out.csv|null)\r?\n|exclude_cycles: out.csv, | out.csv"
    assert re.sub(added, "", path.read_bytes().decode(encoding), flags=re.MULTILINE) == text


def test_a_study_file_that_cannot_be_changed_safely_is_left_alone(tmp_path):
    (path := tmp_path / "study.yaml").write_text(text := "datasets:\n  a: &same\n    kind: force\n  lab: *same\n")
    with pytest.raises(InputError, match="Add the line"):
        name_in_study(path, "lab", "out.csv")
    assert ([each.name for each in tmp_path.iterdir()], path.read_text()) == (["study.yaml"], text)


def test_of_an_hour_the_browser_gets_a_few_thousand_points_with_every_spike():
    force_n = np.zeros(3_600_000)
    force_n[1_234_567] = 900.0
    starts_s = np.arange(0, 3599, 0.36)
    cycles = pd.DataFrame(
        {"start_s": starts_s, "time_s": starts_s + 0.1, "end_s": starts_s + 0.2, "side": "", "reason": ""}
    )
    signal = Signal("N", [Channel("", 0.0, 1000.0, force_n, None, np.ones(len(cycles), dtype=bool))])
    plots = ReviewPlots(print, print)
    plots.show(cycles.assign(accepted=True), np.zeros(len(cycles), dtype=bool), signal, "time_s", "")
    for stretch_s in ((0, 3600), (10, 14), (1234, 1235)):
        plots.look_at(*stretch_s)
        (times_s,), (shown_n,) = (plots.over_time.select_one({"name": "lines"}).data[axis] for axis in ("xs", "ys"))
        assert (times_s.size < 12_000, shown_n.max()) == (True, 900)
    assert times_s[shown_n.argmax()] == pytest.approx(1234.567, abs=1e-9)


def test_a_table_that_is_cut_off_in_mid_row_opens_with_the_note_that_check_gives(study):
    (path := study.parent / "knee.csv").write_text(path.read_text()[:-150])
    settings = Settings(kind="waveforms", files=str(path))
    notes = [
        note
        for note in check_dataset(Dataset("knee", settings, study.parent, study.parent))[1].remarks
        if "shorter than" in note
    ]
    assert notes
    page = Page(study)
    page.open_file(path)
    for tab in ("Curves", "Results"):
        page.open(tab)
        assert all(note.replace("`", "") in page.words for note in notes)


def test_compared_curves_have_labelled_axes_and_each_parameter_its_post_hoc_tests(study):
    study.write_text(study.read_text().replace("files: knee.csv", "files: knee.csv\n    curve_label: Knee flexion"))
    page = Page(study)
    page.widget("Dataset").value = "knee"
    for tab in ("Compare settings", "Results"):
        page.open(tab)
        view = page.explorer._display.view
        assert [(ax.get_xlabel(), ax.get_ylabel()) for ax in view.figure.axes] == [
            ("Cycle (%)", "Knee flexion (°)")
        ] * 2
    tests = next(table for caption, table in view.tables.items() if caption.startswith("Post-hoc"))
    assert tests.parameter.tolist() == ["mean", "max", "min", "unaligned_max_percent"]


def test_curves_that_are_left_out_are_neither_counted_nor_drawn_nor_saved(study):
    table = pd.read_csv(path := study.parent / "knee.csv")
    table.iloc[0, 8:55] = np.nan  # cleaning leaves this one out
    table.to_csv(path, index=False)
    (study.parent / "out.csv").write_text("subject,condition,trial,reason\n2,B,3,slip\n")
    study.write_text(study.read_text().replace("files: knee.csv", "files: knee.csv\n    exclude_cycles: out.csv"))
    page = Page(study)
    page.widget("Dataset").value = "knee"
    assert "28 curves, with" in page.words
    assert len(page.explorer._display.view.figure.axes[0].collections[0].get_segments()) == 28
    page.click("Save data")
    assert len(pd.read_csv(page.catalogue.folder / "explored_aligned.csv")) == 28


def test_the_compare_tab_saves_both_of_its_sides(study):
    page = Page(study)
    page.widget("Dataset").value = "knee"
    page.open("Compare settings")
    page.widget("Right: Nodes").value, page.widget("Right: Subject").value = "31", "2"
    page.click("Save data")
    page.click("Save study file")
    saved = {side: page.catalogue.folder / f"explored_{side}" for side in ("left", "right")}
    assert [pd.read_csv(f"{each}_aligned.csv").shape for each in saved.values()] == [(30, 63), (10, 34)]
    studies = [load_study("analyze", each.with_suffix(".yaml")).datasets["knee"] for each in saved.values()]
    assert [each.curve_nodes for each in studies] == [None, 31]
