"""The names that sentences and figures give to levels, factors and measures."""

import pytest
import yaml

from gaitdrift.errors import InputError
from gaitdrift.options.checking import checked_settings
from gaitdrift.report.labels import Labels
from gaitdrift.report.style import BLUE, Look
from running import datasets_of


def labels_of(folder, conditions, files="{subject}_{condition}.csv", **options):
    for condition in conditions:
        (folder / f"s1_{condition}.csv").write_text("time,Fz\n0,0\n")
    (folder / "study.yaml").write_text(
        yaml.safe_dump({"datasets": {"lab": {"kind": "force", "files": files} | options}})
    )
    return Labels.of(datasets_of("analyze", folder / "out", study=folder / "study.yaml")["lab"].settings)


def test_codes_are_named_by_their_speeds_unless_the_study_file_names_them(tmp_path):
    labels = labels_of(tmp_path, ["T25", "T35"], speed_m_s={"T25": 2.5, "T35": 3.5}, labels={"T35": "fast"})
    assert (labels.in_level("T25"), labels.in_level("T35")) == ("at 2.5 m/s", "in fast")
    assert labels.contrast("T35 - T25") == "fast − 2.5 m/s"
    assert labels.effect("condition:group") == "the interaction of speed and group"


@pytest.mark.parametrize(("speeds", "expected"), [({"bare": 3, "shod": 3.2}, "bare at 3 m/s"), (3, "bare")])
def test_conditions_that_differ_in_more_than_speed_keep_their_names(tmp_path, speeds, expected):
    labels = labels_of(tmp_path, ["bare", "shod"], speed_m_s=speeds)
    assert (labels.level("bare"), labels.factor("condition")) == (expected, "condition")


def test_two_factors_whose_levels_have_the_same_names(tmp_path):
    conditions, options = ["1_1", "1_2", "2_1", "2_2"], {"labels": {"shoe.1": "flat", "pace.1": "slow"}}
    labels = labels_of(tmp_path, conditions, "{subject}_{shoe}_{pace}.csv", **options)
    assert (labels.level("1", "shoe"), labels.level("1", "pace")) == ("flat", "slow")
    assert labels.contrast("12 - 1", "pace") == "12 − slow"
    assert labels.contrast("(2 - 1) by (2 - 1)", "shoe:pace") == "(2 − flat) by (2 − slow)"


def test_colours_are_given_by_name_or_by_label_and_are_checked():
    settings = checked_settings({"labels": {"c": "fast"}, "figures": {"colours": {"b": "navy", "fast": "#102030"}}})
    assert Look.of(settings).colours(["a", "b", "c"]) == {"a": BLUE, "b": "navy", "c": "#102030"}
    for colour, cure in (("bleu", "not a colour"), (None, "use quotes")):
        with pytest.raises(InputError, match=f"figures.colours.a: .*{cure}"):
            checked_settings({"figures": {"colours": {"a": colour}}})
