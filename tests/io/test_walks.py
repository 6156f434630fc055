"""Tables that hold several walks or tests, and the exports of walkways and foot pods."""

import numpy as np
import pandas as pd
import pytest

from gaitdrift.errors import InputError
from gaitdrift.options.settings import Settings
from gaitdrift.sources.own_files import load_recordings
from lab_files import read, save, text_of, walking

MEANS_S = (1.0, 1.15, 1.3)


def walks(means_s=MEANS_S, count=40):
    rng = np.random.default_rng(0)
    parts = [pd.DataFrame({"stride_time": rng.normal(mean_s, 0.01, count).round(3)}) for mean_s in means_s]
    return pd.concat(
        each.assign(walk=number, stride=range(1, count + 1), time=(2 + each.stride_time.cumsum()).round(3))
        for number, each in enumerate(parts, 1)
    ).reset_index(drop=True)


def load(folder, table, kind="strides", files="{subject}_{condition}.csv", name="a_slow.csv", **options):
    if table is not None:
        table.to_csv(folder / name, index=False)
    found = load_recordings(Settings.model_validate({"kind": kind, "files": files, **options}), folder, "lab")[0]
    return {each.name: recording for each, recording in found.items()}


def means(found, name="ST"):
    return {label: float(each[name].mean()) for label, each in found.items()}


@pytest.mark.parametrize(("kind", "name"), [("strides", "ST"), ("measures", "stride_time")])
@pytest.mark.parametrize("sign", ["walk", "stride", "time"])
def test_each_long_walk_is_a_trial(tmp_path, kind, name, sign):
    found = load(tmp_path, walks()[[sign, "stride_time"]], kind)
    assert means(found, name) == pytest.approx({"a_slow_1": 1.0, "a_slow_2": 1.15, "a_slow_3": 1.3}, abs=0.01)


def test_contacts_whose_clock_starts_anew(tmp_path):
    found = load(tmp_path, walks()[["time"]].rename(columns={"time": "heel_strike"}))
    assert list(means(found).values()) == pytest.approx(MEANS_S, abs=0.01)


def test_a_trial_that_holds_two_walks(tmp_path):
    table = walks().assign(trial=lambda table: np.where(table.walk < 3, "A", "B")).drop(columns="walk")
    assert list(load(tmp_path, table)) == ["a_slow_A.1", "a_slow_A.2", "a_slow_B.1"]


ONE_WALK = {
    "foot after foot": walks((1, 1)).assign(side=lambda t: np.where(t.walk == 1, "L", "R")).drop(columns="walk"),
    "numbered bouts": walks().rename(columns={"walk": "bout"}),
    "a misplaced row": walks((1,)).iloc[[*range(20), 30, *range(20, 30), *range(31, 40)]],
    "a duration called time": walks((1,)).assign(time=lambda table: table.stride_time),
    "a remark": walks((1,)).assign(comment=["ok", *[""] * 19, "stumbled", *[""] * 19]),
    "midnight": walks((1,)).assign(time=pd.date_range("2020-01-01 23:59:40", periods=40, freq="1100ms")),
}


@pytest.mark.parametrize("table", ONE_WALK.values(), ids=ONE_WALK)
def test_what_is_one_recording_stays_one(tmp_path, table):
    assert list(load(tmp_path, table)) == ["a_slow"]


def test_a_clock_that_starts_anew_with_each_level_of_a_factor(tmp_path):
    table = walks((1, 1.1)).assign(shoe=lambda t: np.where(t.walk == 1, "hard", "soft")).drop(columns="walk")
    found = load(tmp_path, table, files="{subject}.csv", name="a.csv", design={"factors": ["shoe"]})
    assert means(found) == pytest.approx({"a_hard": 1.0, "a_soft": 1.1}, abs=0.01)


def test_walks_are_joined_on_request_and_never_in_silence(tmp_path):
    [joined] = load(tmp_path, walks(), columns={"trial": "none"}).values()
    assert np.bincount(joined.bout).tolist() == [0, 40, 40, 40]
    with pytest.raises(InputError, match=r"a new walk starts at line 42.* listed as one trial"):
        load(tmp_path, None, files="{subject}_{trial}.csv")


def test_named_tests_are_conditions(tmp_path):
    table = walks().assign(Test=lambda t: t.walk.map({1: "fast", 2: "free", 3: "slow"})).drop(columns="walk")
    found = load(tmp_path, table, files="{subject}_x.csv", name="a_x.csv")
    assert means(found) == pytest.approx({"a_fast": 1.0, "a_free": 1.15, "a_slow": 1.3}, abs=0.01)
    with pytest.raises(InputError, match='"Test" names several tests'):
        load(tmp_path, None)


def test_a_pause_beside_stride_times_starts_a_bout(tmp_path):
    table = walks().assign(time=lambda table: table.time + 200 * table.walk)[["time", "stride_time"]]
    assert np.bincount(load(tmp_path, table)["a_slow"].bout).tolist() == [0, 40, 40, 40]


def test_a_restart_without_a_header_is_refused(tmp_path):
    path = save(tmp_path / "a.txt", text_of(walks()[["time", "stride_time"]].values.tolist(), "\t"))
    with pytest.raises(InputError, match="line 41: column 1 starts anew"):
        read("strides", path)


def test_a_signal_with_two_records_is_refused(tmp_path):
    time_s, _, vertical_n, _ = walking()
    with pytest.raises(InputError, match='line 602: "Record" changes'):
        read("force", save(tmp_path / "a.csv", {"time": time_s, "Fz": vertical_n, "Record": 7 + (time_s >= 3)}))


@pytest.mark.parametrize("lines", [None, 163])
def test_gaitrite(cases, tmp_path, lines):
    text = (cases / "gaitrite-walks-as-one-bout/s01.csv").read_text()
    save(tmp_path / "s01.csv", "\n".join(text.splitlines()[:lines]))
    found = load(tmp_path, None, files="{subject}.csv")
    assert means(found) == pytest.approx({"s01_single": 1.15, "s01_dual1": 1.23, "s01_dual2": 1.31}, abs=0.02)
    assert [np.unique(each.bout).size for each in found.values()] == [6, 6, 6]


def test_a_walkway_s_unnamed_tests_and_patients(tmp_path):
    table = walks(np.repeat([1.0, 1.1, 1.2, 1.3], 3), count=5)
    first = table.index % 15 == 0
    table.insert(0, "Test Record #", np.where(first, (table.index // 15 + 1).astype(str), ""))
    table.insert(0, "Pt Record #", np.where(first, (table.index // 30 + 150).astype(str), ""))
    found = load(tmp_path, table, files="a_slow.csv")
    expected = {"150_all_1": 1.0, "150_all_2": 1.1, "151_all_1": 1.2, "151_all_2": 1.3}
    assert means(found) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("case", ["runscribe-second-header", "lengths-alone-too-short"])
def test_runscribe(cases, case):
    recording, _ = read("strides", cases / case / "run1.csv")
    lines = (cases / case / "run1.csv").read_text().splitlines()
    between_s = np.diff([float(line.split(",")[1]) for line in lines if line[:1].isdigit()])
    np.testing.assert_allclose(recording.ST, between_s[between_s < 2.5 * np.median(between_s)])
    assert "SL" in recording


@pytest.mark.parametrize("kind", ["force", "strides", "accelerometer"])
def test_stryd_is_refused_as_a_log(cases, kind):
    with pytest.raises(InputError, match=r"rows are one second apart .*Unix time.*\.kind to measures"):
        read(kind, cases / "stryd-rows-are-seconds/run1.csv")


def test_stryd_reads_as_measures(cases):
    recording, _ = read("measures", cases / "stryd-rows-are-seconds/run1.csv")
    assert recording.time_s[:3].values.tolist() == [0, 1, 2]
    assert recording.Ground_Time.units == "ms"
    assert "Stryd_Distance" not in recording


def test_optogait(cases):
    feet = [read("strides", cases / "optogait-xml-workbook/p1.xml", stride_side=s)[0].ST for s in ("left", "right")]
    assert sum(each.size for each in feet) == 58
    assert float(feet[0].mean()) == pytest.approx(1.10, abs=0.01)


def test_an_xml_workbook_with_skipped_cells_and_a_row_of_text(tmp_path):
    def row(cells):
        kinds = {at: "String" if isinstance(cell, str) else "Number" for at, cell in cells.items()}
        written = (f'<Cell ss:Index="{at}"><Data ss:Type="{kinds[at]}">{cells[at]}</Data></Cell>' for at in cells)
        return f"<Row>{''.join(written)}</Row>"

    times_s, space = walks((1.1,)).stride_time, '"urn:schemas-microsoft-com:office:spreadsheet"'
    rows = [row(dict(enumerate(["Name", "#", "Flight", "StrideTime\\Cycle"], 1))), row({2: "START"})]
    rows += [row({2: number, 4: time_s}) for number, time_s in enumerate(times_s, 1)]
    book = f'<Workbook xmlns={space} xmlns:ss={space}><Worksheet ss:Name="a"><Table>{"".join(rows)}</Table></Worksheet>'
    np.testing.assert_array_equal(read("strides", save(tmp_path / "a.xml", book + "</Workbook>"))[0].ST, times_s)
    for content, message in ((book, "cannot be read as an XML workbook"), ("<html><table>", "as .xlsx or CSV")):
        with pytest.raises(InputError, match=message):
            read("strides", save(tmp_path / "b.xls", content))
