"""From a lab's files to the message, and from the line that it offers to the right numbers."""

import json
import re
import shutil

import numpy as np
import pytest
import yaml

from gaitdrift.cli import main
from gaitdrift.errors import InputError
from gaitdrift.io.tables import read_table
from gaitdrift.options.loading import load_study
from gaitdrift.sources.own_files import load_recordings
from lab_files import save, study_file, walking
from running import UNDRAWN, datasets_of, planned, snakemake_here

MIRRORED = {
    "kind": "waveforms",
    "files": "{subject}_{condition}.mot",
    "columns": {"curve": ["right knee", "right hip"]},
}
MEASURES = {"kind": "measures", "files": "{subject}_{condition}.csv"}


@pytest.fixture
def check(tmp_path, capsys):
    def run(status, **settings):
        code, said = main(["check", str(study_file(tmp_path, **settings))]), "".join(capsys.readouterr())
        assert code == status, said
        return said

    return run


def offered(option, said):
    return yaml.safe_load(re.search(f"`({option}: .*?)`", said)[1])


def write_measures(folder, odd="", heading="contact", factor=1.0, seed=0):
    rng = np.random.default_rng(seed)
    for name in (f"{subject}_{condition}" for subject in "wxyz" for condition in "ab"):
        values = rng.normal(rng.normal(0.6, 0.03), 0.01, 12).round(4)
        usual = "contact (s)" if "(" in heading else "contact"
        save(folder / f"{name}.csv", {heading: values * factor} if name == odd else {usual: values})


def test_mirrored_angles_are_named_and_the_offered_line_turns_them(cases, tmp_path, check):
    shutil.copytree(cases / "mirrored-recordings-pooled", tmp_path, dirs_exist_ok=True)
    said = check(1, **MIRRORED)
    assert "error: s2/bare (s2_bare.mot), s5/shod (s5_shod.mot): right knee, right hip: each is a mirror image" in said
    for option in ("multiply", "exclude"):
        ends = re.search(
            r"right knee: .* maximum from (\S+) to .* minimum from (\S+)", check(0, **MIRRORED | offered(option, said))
        )
        assert list(map(float, ends.groups())) == pytest.approx([60, 3], abs=1.5)
    assert "analysed as it is" in check(0, **MIRRORED | offered("accept_unlike", said))


def test_one_trial_that_faces_the_other_way(cases, tmp_path, check):
    for trial, name in enumerate(["s1_bare", "s2_bare", "s3_bare"], 1):
        shutil.copy(cases / f"mirrored-recordings-pooled/{name}.mot", tmp_path / f"p_walk_{trial}.mot")
    settings = MIRRORED | {"files": "{subject}_{condition}_{trial}.mot"}
    line = offered("multiply", check(1, **settings))
    assert line == {"multiply": {"p/walk/2": {"right knee": -1, "right hip": -1}}}
    assert "in trial 2" in check(0, **settings | line)


@pytest.mark.parametrize("says_so", [True, False])
def test_radians_are_converted_only_if_the_file_says_so(cases, tmp_path, check, says_so):
    for name in ("s1_bare", "s3_bare", "s4_bare"):
        shutil.copy(cases / f"mirrored-recordings-pooled/{name}.mot", tmp_path)
    odd = tmp_path / "s1_bare.mot"
    head, values = "\n".join(odd.read_text().splitlines()[:7]), np.loadtxt(odd, skiprows=7)
    head = head.replace("inDegrees=yes", "inDegrees=no") if says_so else head
    np.savetxt(odd, values * [1, np.pi / 180, np.pi / 180], "%.6f", "\t", header=head, comments="")
    if says_so:
        said = check(0, **MIRRORED)
        assert "s1/bare: Converted the curves from rad to deg" in said
    else:
        said = check(1, **MIRRORED)
        assert "radians among degrees" in said
        said = check(0, **MIRRORED | offered("multiply", said))
    assert float(re.search(r"right knee: .* maximum from (\S+)", said)[1]) == pytest.approx(60, abs=3)


def test_a_measure_in_another_unit(tmp_path, check):
    write_measures(tmp_path, "w_a", "contact (ms)", 1000)
    assert "w/a: Converted contact from ms to s" in check(0, **MEASURES)
    write_measures(tmp_path, "w_a", "contact (%)", 1)
    assert "w/a (w_a.csv): contact is in %, and the others are in s" in check(1, **MEASURES)
    write_measures(tmp_path, "w_a", "contact", 1000)
    line = offered("multiply", check(1, **MEASURES))
    assert line == {"multiply": {"w/a": {"contact": 0.001}}}
    settings = load_study("analyze", study_file(tmp_path, **MEASURES | line)).datasets["lab"]
    means_s = [float(each.contact.mean()) for each in load_recordings(settings, tmp_path)[0].values()]
    assert means_s == pytest.approx([0.6] * 8, abs=0.1)


def test_a_copy_with_another_header_unit_and_rounding(tmp_path, check):
    time_s, _, vertical_n, _ = walking(12)
    save(tmp_path / "x_a.csv", {"time": time_s, "Fz": vertical_n})
    save(tmp_path / "y_a.csv", {"Time (s)": time_s, "Fz (lbf)": (vertical_n / 4.4482216).round(1)})
    force = MEASURES | {"kind": "force"}
    assert "error: y/a (y_a.csv): A copy of x/a (x_a.csv)" in check(1, **force)
    check(0, **force, accept_unlike="x")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ({"accept_unlike": "w/c"}, 'accept_unlike: "w/c" matches no recording'),
        ({"multiply": {"w": 2, "w/a": 2}}, "w and w/a both name"),
        ({"multiply": {"w": {"contakt": 2}}}, 'Did you mean "contact"'),
    ],
)
def test_a_line_that_fits_nothing_is_refused(tmp_path, check, line, message):
    write_measures(tmp_path)
    assert message in check(1, **MEASURES | line)


def test_no_cohort_test_is_written_until_the_study_file_settles_it(tmp_path):
    write_measures(tmp_path, "y_b", factor=100)

    def study(**lines):
        return datasets_of("analyze", tmp_path / "out", study=study_file(tmp_path, **MEASURES | lines))

    with pytest.raises(InputError, match=r"y/b \(y_b.csv\): contact is \d+ times the size") as stop:
        snakemake_here(study(), *UNDRAWN)
    tables = tmp_path / "out/lab/tables"
    assert not any((tables / f"{name}.csv").exists() for name in ("measures", "cohort_tests", "verdicts"))

    snakemake_here(study(**offered("accept_unlike", str(stop.value))), *UNDRAWN)
    assert read_table(tables / "unlike.csv").status.tolist() == ["accepted"]
    assert "y/b" in json.loads((tmp_path / "out/lab/sections/unlike.json").read_text())["analysed"][0]

    mended = study(**offered("multiply", str(stop.value)))
    assert {job.place.recording for job in planned(mended)} == {"", "y_b"}
    snakemake_here(mended, *UNDRAWN)
    assert read_table(tables / "measures.csv").contact.max() < 0.8
    assert read_table(tables / "notes.csv").note.str.contains("Multiplied contact by 0.01").any()
