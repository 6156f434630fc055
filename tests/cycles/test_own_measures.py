"""A user's own measures, on curves whose answers are known."""

import numpy as np
import pytest
import xarray as xr
import yaml

import gaitdrift
from gaitdrift.cli import main
from gaitdrift.cycles.model import new_cycles, node_coordinate
from gaitdrift.cycles.own_measures import with_checked_own_measures
from gaitdrift.options.checking import checked_settings
from lab import write_lab

TENT = np.interp(np.arange(101), [0, 30, 100], [0, 30, -40])  # it rises and falls by 1° each %


def knees(**times_s):
    curves = {
        name: xr.Variable(("cycle", "node"), [TENT + offset, TENT * np.nan], {"units": "°"})
        for name, offset in (("knee", 0), ("knee_aerial", 1))
    }
    return new_cycles(2, curves, **times_s).assign_coords(node=node_coordinate(101))


def measured(cycles, **declared):
    return with_checked_own_measures(cycles, checked_settings({"measures": declared}).measures)


@pytest.mark.parametrize(
    ("take", "value", "units"),
    [
        ("max", 30, "°"),
        ("min", 9.5, "°"),
        ("range", 20.5, "°"),
        ("mean", (25 * 10 + 19.75 * 20.5) / 30.5, "°"),
        ("integral", (25 * 10 + 19.75 * 20.5) / 50, "° s"),
        ("time_of_max", 30, "%"),
        ("time_of_min", 50.5, "%"),
    ],
)
def test_each_way_of_reading_a_part_of_a_curve(take, value, units):
    found = measured(
        knees(start_s=[1, 3], end_s=[3, 5]), own={"of": "knee", "take": take, "between_percent": [20, 50.5]}
    )
    np.testing.assert_allclose(found.own, [value, np.nan])
    assert found.own.units == found.own_aerial.units == units


def test_values_between_nodes_and_integrals_without_times():
    at = {name: {"of": "knee", "take": "value", "at_percent": place} for name, place in (("early", 12.5), ("end", 100))}
    found = measured(knees(), area={"of": "knee", "take": "integral"}, **at).isel(cycle=0)
    assert [found[name].item() for name in ("early", "early_aerial", "end", "area")] == [12.5, 13.5, -40, 100]
    assert found.area.units == "° %"


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("own", {"of": "kne"}, 'measures.own.of: the dataset has no curve "kne". Did you mean "knee"'),
        ("own", {"take": "maximum"}, 'measures.own.take: "maximum" is not an option. Did you mean "max"'),
        ("own", {"take": "value"}, "give `at_percent`"),
        ("own", {"at_percent": 5}, "goes with `take: value`"),
        ("own", {"between_percent": [50, 20]}, "lower number first"),
        ("own", {"between_percent": [50, 120]}, "greater than the maximum of 100"),
        ("own", {"between": [5, 10]}, 'unknown key "measures.own.between"'),
        ("knee", {}, "already has a measure"),
        ("side", {}, "already has a measure or a label"),
        ("my peak", {}, "use letters, digits and _"),
        ("own_aerial", {}, "names that end in _aerial"),
    ],
)
def test_a_faulty_declaration_is_explained(name, given, message):
    with pytest.raises(ValueError, match=message):
        measured(knees(), **{name: {"of": "knee", "take": "max"} | given})


def test_force_cycles_takes_them_in_body_weights():
    force_n = 1750 * np.sin(np.pi * np.minimum((np.arange(4000) / 1000 - 0.05) % 0.36 / 0.25, 1))
    cycles = gaitdrift.force_cycles(force_n, 1000, 70, measures={"area": {"of": "vertical", "take": "integral"}})
    np.testing.assert_allclose(cycles.area_aerial, cycles.vertical_impulse_aerial)
    assert cycles.area.units == "BW s"


def test_check_finds_a_wrong_curve_and_a_taken_name(tmp_path, capsys):
    declared = {"own": {"of": "vertcal", "take": "max"}, "first_peak": {"of": "vertical", "take": "max"}}
    write_lab(tmp_path, [("a", 4)])
    (study := tmp_path / "study.yaml").write_text(yaml.dump({"measures": declared}) + study.read_text())
    assert main(["check", str(study)]) == 1
    said = capsys.readouterr().out
    assert 'error: measures.own.of: the dataset has no curve "vertcal". Did you mean "vertical"?' in said
    assert "error: measures.first_peak: the dataset already has" in said
