"""How a study's files become a design."""

from itertools import product

import pandas as pd
import pytest

from gaitdrift.commands.check import check_dataset
from gaitdrift.engine.dataset import Dataset
from gaitdrift.options.settings import Settings
from gaitdrift.sources import own_files

CELLS = [(subject, shoe, speed) for subject in ("p1", "p2", "p3") for shoe in ("A", "B") for speed in ("slow", "fast")]


@pytest.fixture
def lab(tmp_path):
    for cell in CELLS:
        (tmp_path / f"{'_'.join(cell)}.csv").write_text("stride_time\n" + "1.0\n1.1\n1.05\n" * 10)
    rows = "".join(f"{'_'.join(cell)}.csv,{','.join(cell)},{n}\n" for n, cell in enumerate(CELLS))
    (tmp_path / "sheet.txt").write_text(f"file,subject,shoe,condition,trial\n{rows}")
    rows = "".join(f"{','.join(cell)},0.5,1.5,2.5,1.5,0.5\n" for cell in CELLS)
    (tmp_path / "curves.txt").write_text(f"subject,shoe,condition,0,1,2,3,4\n{rows}")
    (tmp_path / "who.csv").write_text("subject,mass_kg,group,age,sex\np1,70,old,71,f\np2,80,old,66,m\np3,,young,20,f\n")

    def dataset(**settings):
        return Dataset("lab", Settings().changed({"kind": "strides"}, settings), tmp_path, tmp_path)

    return dataset


def checked(dataset):
    _, findings = check_dataset(dataset)
    return "\n".join([findings.design, *findings.errors, *findings.remarks])


def test_a_patterns_names_are_factors_and_the_subjects_table_adds_more(lab):
    settings = {"files": "{subject}_{shoe}_{speed}.csv", "subjects": "who.csv", "speed_m_s": {"slow": 1, "fast": 2}}
    assert checked(lab(**settings, design={"covariates": ["age"]})).startswith(
        "3 subjects; shoe within subjects (A, B); speed within subjects (slow, fast); "
        "group between subjects (old, young); adjusted for age"
    )
    own_files.describe(dataset := lab(**settings))
    assert dataset.settings.conditions == ["A_slow", "B_slow", "A_fast", "B_fast"]
    assert [each.facts.get("mass_kg") for each in dataset.recordings.values()][::4] == [70, 80, None]
    assert "shoe is not among design.factors" in checked(lab(**settings, design={"factors": ["speed", "sex"]}))
    assert 'Did you mean "age"' in checked(lab(**settings, design={"covariates": ["aeg"]}))
    assert 'sex of p1 is "f", no number' in checked(lab(**settings, design={"covariates": ["sex"]}))
    assert 'no row of "p1_A"' in checked(lab(files="{subject}_{condition}w.csv", subjects="who.csv"))
    assert 'Did you mean "subject"' in checked(lab(files="{subjet}_{shoe}_{speed}.csv"))


@pytest.mark.parametrize("settings", [{"sheet": "sheet.txt"}, {"kind": "waveforms", "files": "curves.txt"}])
def test_a_column_of_labels_is_a_factor_or_an_error(lab, settings):
    assert '"shoe" (A, B) is not used' in checked(lab(**settings))
    found = checked(lab(**settings, design={"factors": ["condition", "shoe"]}))
    assert found.startswith("3 subjects; condition within subjects (fast, slow); shoe within subjects (A, B)")
    assert "A, B are taken together" in checked(lab(**settings, design={"factors": ["condition"]}))


CURVE = dict(enumerate([0.5, 1.5, 2.5, 3.5, 2.5, 1.5, 0.5]))
LAYOUTS = {
    "wide": ("waveforms", [CURVE]),
    "long": ("waveforms", [{"percent": 10 * node, "angle": value} for node, value in CURVE.items()]),
    "strides": ("strides", [{"stride_time": 1 + n % 13 / 100} for n in range(30)]),
}


@pytest.fixture
def table(lab, tmp_path):
    """A study of one table. Subjects 0 to 3 have each combination of the columns' levels, or what a function gives."""

    def dataset(layout, columns, **settings):
        (kind, parts), rows = LAYOUTS[layout], []
        crossed = {name: levels for name, levels in columns.items() if not callable(levels)}
        for subject, *cell in product(range(4), *crossed.values()):
            labels = {"subject": subject} | dict(zip(crossed, cell, strict=True))
            labels |= {name: of(labels) for name, of in columns.items() if callable(of)}
            rows += [labels | part for part in parts]
        pd.DataFrame(rows).to_csv(tmp_path / "table.tsv", sep="\t", index=False)
        return lab(kind=kind, files="table.tsv", **settings)

    return dataset


def conditions(dataset):
    own_files.describe(dataset)
    return dataset.settings.conditions


def by_parity(*levels):
    return lambda row: levels[row["subject"] % 2]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("levels", [("up", "down"), (0, 5)])
def test_no_layout_pools_a_label_in_silence_and_the_cure_that_it_names_works(table, layout, levels):
    columns = {"condition": "ab", "slope": levels, "group": by_parity("x", "y")}
    columns["trial"] = lambda row: 1 + levels.index(row["slope"])
    assert "{factors: [condition, group, slope]}" in checked(table(layout, columns))
    found = checked(table(layout, columns, design={"factors": ["condition", "group", "slope"]}))
    assert "group between subjects (x, y); slope within subjects" in found


def test_counters_and_measured_numbers_are_no_labels(table):
    columns = {"condition": "ab", "step": (1, 2, 3), "pace": lambda row: row["subject"] + row["step"] / 10}
    assert checked(table("wide", columns)).startswith("4 subjects; condition within subjects (a, b).")


def test_a_column_that_describes_subjects_is_no_part_of_the_condition(table):
    columns = {"condition": "ab", "Sex": by_parity("f", "m"), "Age (years)": lambda row: 20 + row["subject"]}
    assert "Sex is not among design.factors" in checked(table("wide", columns))
    design = {"factors": ["condition", "sex"], "covariates": ["age"]}
    assert "sex between subjects (f, m); adjusted for age" in checked(table("wide", columns, design=design))
    assert conditions(table("wide", columns, design=design)) == ["a", "b"]
    assert "nothing would be compared" in checked(table("wide", {"diagnosis": by_parity("oa", "well")}))


def test_feet_with_trials_of_their_own_stay_apart_and_are_averaged(table):
    columns = {"condition": "ab", "leg": "LR", "trial": (1, 2)}
    assert checked(table("wide", columns)).startswith("4 subjects; condition within subjects (a, b).")
    assert conditions(table("wide", columns)) == ["a_L", "a_R", "b_L", "b_R"]


def test_a_subjects_conditions_are_neighbours_and_levels_can_be_ordered(lab, tmp_path):
    for subject, visit in product(range(4), ("pre", "post")):
        (tmp_path / f"{subject}-{visit}-{'fm'[subject % 2]}.dat").write_text("stride_time\n" + "1.0\n1.1\n" * 20)
    settings = {"files": "{subject}-{visit}-{sex}.dat", "conditions": ["pre", "post"]}
    assert conditions(lab(**settings)) == ["pre_f", "post_f", "pre_m", "post_m"]
    assert "visit within subjects (pre, post)" in (found := checked(lab(**settings)))
    assert "No recording" not in found


def test_gaps_in_a_design_are_said(lab, table, tmp_path):
    (tmp_path / "ages.csv").write_text("subject;Age (years)\n0;20,5\n1;\n2;NA\n3;41\n")
    found = checked(table("wide", {"condition": "ab"}, subjects="ages.csv", design={"covariates": ["age"]}))
    assert "Left out of every test for want of age: 1, 2." in found
    assert "No subject has B with fast" in checked(
        lab(files="{subject}_{shoe}_{speed}.csv", exclude=[f"p{n}/B_fast" for n in (1, 2, 3)])
    )
    assert '"Old" was read as "old"' in checked(table("wide", {"group": by_parity("Old", "old")}))
    assert 'subject "p1" is in the groups A and B' in checked(lab(files="{subject}_{group}_{condition}.csv"))
