"""The sheet, the subjects' table and the labels in a table of recordings follow one set of rules."""

import numpy as np
import pytest

from gaitdrift.cli import main
from gaitdrift.cohort.labels import listed_design
from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings
from gaitdrift.sources import own_files
from lab_files import curve, save, strides, study_file, text_of

ST = strides(30)[0]
SUBJECTS = ["01", "02", "03", "04"]


def listing(folder, **settings):
    dataset = Dataset("lab", Settings.model_validate(settings), folder, folder)
    own_files.describe(dataset)
    return dataset


def facts(dataset, name):
    return {each.name: reading.facts.get(name) for each, reading in dataset.recordings.items()}


@pytest.fixture(params=["subjects", "sheet", "measures"])
def described(request, tmp_path):
    """Lists a study whose subjects are described by some columns, in each of the tables that can hold them."""

    def build(columns, **settings):
        columns = {"subject": SUBJECTS} | columns
        for subject in SUBJECTS:
            save(tmp_path / f"data/{subject}.csv", {"ST": ST})
        if request.param == "subjects":
            settings |= {"kind": "strides", "files": "data/{subject}.csv", "subjects": "table.csv"}
        elif request.param == "sheet":
            columns["file"] = [f"data/{subject}.csv" for subject in SUBJECTS]
            settings |= {"kind": "strides", "sheet": "table.csv"}
        else:
            columns = {name: np.repeat(cells, 30).tolist() for name, cells in columns.items()}
            columns["peak"] = np.tile(ST, 4)
            settings |= {"kind": "measures", "files": "table.csv"}
        save(tmp_path / "table.csv", text_of(columns, ";", ","))
        dataset = listing(tmp_path, **settings)
        return dataset, " ".join(own_files.read(dataset, next(iter(dataset.recordings.values())))[1])

    return build


@pytest.mark.parametrize("groups", [["None", "None", "ACL", "ACL"], ["-", "-", "+", "+"], ["0", "0", "1", "1"]])
def test_a_group_may_have_any_name(described, groups):
    dataset, notes = described({"group": groups}, missing_values=[0])
    assert list(facts(dataset, "group").values()) == groups
    assert "missing" not in notes


def test_a_missing_group_is_said(described):
    dataset, notes = described({"group": ["A", "NA", "B", "B"]})
    assert list(facts(dataset, "group").values()) == ["A", None, "B", "B"]
    assert '"NA" was taken as missing, for 02' in notes


@pytest.mark.parametrize("missing", ["-9999", "-9999,0", "", "n/a", "None"])
def test_a_covariate_is_read_as_any_number_is(described, missing):
    ages = ["22,5", "30", missing, "1.050,25"]
    dataset, _ = described({"Age (years)": ages}, design={"covariates": ["age"]}, missing_values=[-9999])
    np.testing.assert_array_equal(listed_design(dataset).covariates["age"], [22.5, 30, np.nan, 1050.25])


def test_a_covariate_that_changes_within_a_recording_is_named(tmp_path):
    save(tmp_path / "a.csv", {"subject": ["a"] * 30, "age": ["n/a"] + [22] * 29, "peak": ST})
    with pytest.raises(InputError, match='age of "a" is both "n/a" and "22"'):
        listing(tmp_path, kind="measures", files="a.csv", design={"covariates": ["age"]})


def with_subjects(folder, table, **settings):
    for shift, subject in enumerate(SUBJECTS):
        save(folder / f"data/{subject}.csv", {"ST": np.roll(ST, shift)})
    save(folder / "subjects.csv", {"subject": SUBJECTS} | table)
    return {"kind": "strides", "files": "data/{subject}.csv", "subjects": "subjects.csv"} | settings


def test_a_code_that_is_not_declared_is_noted(tmp_path):
    settings = with_subjects(tmp_path, {"age": [22, 30, 999, 50]}, design={"covariates": ["age"]})
    assert '"age" holds 999, far from' in facts(listing(tmp_path, **settings), "notes")["01_all"][0]


@pytest.mark.parametrize(("heading", "kg"), [("Weight (pounds)", 45.359237), ("Masse (kg)", 100), ("Gewicht", 100)])
def test_headings_of_mass(tmp_path, heading, kg):
    settings = with_subjects(tmp_path, {heading: [100, 100, -99, 100]}, missing_values=[-99])
    assert list(facts(listing(tmp_path, **settings), "mass_kg").values()) == pytest.approx([kg, kg, None, kg])


def test_check_lists_the_unused_columns(tmp_path, capsys):
    table = {"age": [22, 30, 41, 50], "Waga": [60, 70, 80, 90], "sex": list("fmfm")}
    study = study_file(tmp_path, **with_subjects(tmp_path, table, design={"covariates": ["age"]}))
    assert main(["check", str(study)]) == 0
    assert 'subjects.csv: Columns that are not used: "Waga", "sex".' in capsys.readouterr().out


def test_the_cases(cases):
    def of(name):
        return listing(cases / name, **load_study("analyze", cases / name / "study.yaml").datasets["d"].model_dump())

    assert listed_design(of("group-named-none")).factors[0].levels == ["ACL", "None"]
    ages = listed_design(of("covariate-missing-code")).covariates["age"]
    np.testing.assert_array_equal(ages, [22, 30, np.nan, 50, 63, 72])
    assert facts(of("mass-header-not-recognised"), "mass_kg")["01_all"] == pytest.approx(71.49, abs=0.01)


def with_sheet(folder, **columns):
    rows = {"file": list("abcd"), "subject": list("1122"), "condition": list("xyxy")}
    save(folder / "sheet.csv", rows | columns)
    return listing(folder, kind="strides", sheet="sheet.csv")


@pytest.mark.parametrize(
    "starts",
    [
        [0, 600, 90, 0],
        ["10:00:00", "10:10:00", "14:01:30", "14:00:00"],
        ["2024-03-01 23:55:00", "2024-03-02 00:05:00", "2024-04-01T09:01:30", "2024-04-01T09:00:00"],
        ["31.03.2024 23:55", "01.04.2024 00:05", "02.04.2024 09:01:30", "02.04.2024 09:00"],
        ["3/1/2024 11:55 AM", "3/1/2024 12:05 PM", "4/1/2024 9:01:30 AM", "4/1/2024 9:00 AM"],
        ["1 Mar 2024 10:00:00", "1 Mar 2024 10:10:00", '"April 2, 2024, 9:01:30"', '"April 2, 2024, 9:00:00"'],
        ["0:00", "10:00", "1:30", "0:00"],
    ],
)
def test_starts_and_periods_in_a_sheet(tmp_path, starts):
    dataset = with_sheet(tmp_path, period=[1, 2, 2, 1], start_s=starts)
    assert facts(dataset, "start_s") == {"1_x": 0, "1_y": 600, "2_x": 90, "2_y": 0}
    assert facts(dataset, "period") == {"1_x": 1, "1_y": 2, "2_x": 2, "2_y": 1}


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"period": [0, 1, 1, 0]}, "line 2: 0 cannot be a period"),
        ({"start_s": [0, -5, 1, 0]}, "line 3: -5 cannot be start_s"),
        ({"start_s": ["01/02/2024 10:00", "02/02/2024 10:00"] * 2}, "the day or the month first"),
        ({"start_s": [45365.41, 45365.43, 45366.5, 45366.48]}, "day numbers"),
    ],
)
def test_an_impossible_order_is_refused(tmp_path, columns, cause):
    with pytest.raises(InputError, match=cause):
        with_sheet(tmp_path, **columns)


def test_decimal_mark_settles_a_number_in_a_sheet(tmp_path):
    save(tmp_path / "sheet.csv", 'file,subject,speed_m_s,sampling_rate_hz\na.csv,a,1.25,"1,000"\n')
    with pytest.raises(InputError, match="Set decimal_mark"):
        listing(tmp_path, kind="strides", sheet="sheet.csv")
    dataset = listing(tmp_path, kind="strides", sheet="sheet.csv", decimal_mark=".")
    assert facts(dataset, "sampling_rate_hz") == {"a_all": 1000}


def test_a_period_in_the_names(tmp_path):
    for name in ("a_1_slow", "a_2_fast", "a_3_fast", "b_01_fast", "b_02_slow"):
        save(tmp_path / f"{name}.csv", {"ST": ST})
    dataset = listing(tmp_path, kind="strides", files="{subject}_{period}_{condition}.csv")
    assert facts(dataset, "period") == {"a_slow": 1, "a_fast_2": 2, "a_fast_3": 3, "b_fast": 1, "b_slow": 2}
    assert not any(facts(dataset, "factors").values())


def test_a_period_in_words_is_a_factor(tmp_path):
    for name in ("a_pre", "a_post"):
        save(tmp_path / f"{name}.csv", {"ST": ST})
    dataset = listing(tmp_path, kind="strides", files="{subject}_{period}.csv")
    assert facts(dataset, "factors") == {"a_pre": {"period": "pre"}, "a_post": {"period": "post"}}


@pytest.mark.parametrize("kind", ["strides", "measures", "waveforms"])
def test_a_period_in_a_table(tmp_path, kind):
    names = [f"t{n}" for n in range(30)] if kind == "waveforms" else ["ST"]
    rows = [
        [subject, condition, period, *(curve(30) + value if kind == "waveforms" else [value])]
        for subject, order in (("a", "xy"), ("b", "yx"))
        for period, condition in enumerate(order, 1)
        for value in ST
    ]
    save(tmp_path / "a.csv", [["subject", "condition", "period", *names], *rows])
    dataset = listing(tmp_path, kind=kind, files="a.csv")
    assert facts(dataset, "period") == {"a_x": 1, "a_y": 2, "b_x": 2, "b_y": 1}
    assert not any(facts(dataset, "factors").values())
    recording = own_files.read(dataset, next(iter(dataset.recordings.values())))[0]
    assert "period" not in recording
    assert set(recording.sizes.values()) == {30}
