"""From a folder to results: patterns, sheets, `init` and `check`."""

import shutil
import tempfile
import unicodedata
from dataclasses import replace

import ezc3d
import numpy as np
import pytest
from scipy.io import savemat

from gaitdrift.cli import main
from gaitdrift.engine.fingerprint import digest
from gaitdrift.engine.tasks import run_here
from gaitdrift.errors import InputError
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.io.recording import Recording
from gaitdrift.io.tables import read_table
from gaitdrift.options.loading import load_study
from gaitdrift.sources.own_files import load_recordings
from lab_files import curve, rows_of, save, strides, study_file, text_of, trunk, walking
from running import datasets_of, run_jobs, snakemake_here

TIME, FORE_AFT, VERTICAL, SIDEWAYS = walking(14)
FORCE = text_of({"Time": TIME, "Fx1": FORE_AFT, "Fy1": VERTICAL, "Fz1": SIDEWAYS})
STRIDES = text_of(dict(zip(["stride_time", "stride_length"], strides(), strict=True)))
TRUNK = dict(zip(["time", "acc_x", "acc_y", "acc_z"], trunk(), strict=True))
SUBJECTS = ["007", "Müller", "NA", "P_01 b"]


def knee(subjects=SUBJECTS):
    rng = np.random.default_rng(0)
    rows = [[s, c, t, *curve(48 + t, rng.normal(60))] for s in subjects for c in ("10", "2") for t in (1, 2, 3)]
    return [["subject", "condition", "trial", *range(51)], *rows]


def loaded(study):
    parsed = load_study("analyze", study)
    name, settings = next(iter(parsed.datasets.items()))
    return load_recordings(settings, parsed.folder, name)


def read_jobs(study):
    """The tasks of the read jobs, none of which is run."""
    tasks = []

    def keep(task):
        tasks.append(replace(task, out=study.parent / "out", log=study.parent / task.log.name))
        for path in task.outputs.values():
            (task.out / path).touch()

    with tempfile.TemporaryDirectory() as out:
        datasets = datasets_of("analyze", out, study=study)
        snakemake_here(datasets, "--until", f"read_{datasets.chosen()[0].kind}", run_task=keep)
    return sorted(tasks, key=lambda task: task.name)


def signature(task):
    return task.name, digest(task.facts)


@pytest.mark.slow
def test_the_three_kinds_of_the_example_study_run(tmp_path):
    for name in ("s1_slow", "s1_fast"):
        save(tmp_path / f"data/{name}.csv", FORCE)
        save(tmp_path / f"strides/{name}.csv", STRIDES)
    save(tmp_path / "knee.csv", knee())
    study = """datasets:
  mylab:
    kind: force
    files: data/{subject}_{condition}.csv
    sampling_rate_hz: 200
    gait: walking
    plates:
      "1": {vertical: Fy1, anteroposterior: Fx1}
    accept_unlike: [s1/slow]  # a copy of s1/fast
  clinic:
    kind: strides
    files: strides/{subject}_{condition}.csv
    columns: {ST: stride_time, SL: stride_length}
    accept_unlike: [s1/slow]
  knee:
    kind: waveforms
    files: knee.csv
    outliers: none
    smoothing: none
    synchronize: none
"""
    out = run_jobs("analyze", tmp_path / "out", study=save(tmp_path / "study.yaml", study))
    stances = read_table(out / "mylab/tables/stances.csv").query("condition == 'slow'")
    np.testing.assert_allclose(np.diff(stances.start_s), 1.1, atol=0.02)
    assert {"ST", "SL"} <= set(read_table(out / "clinic/tables/exponents.csv").parameter)
    assert read_table(out / "knee/tables/anova.csv").df_error[0] == len(SUBJECTS) - 1


def test_labels_stay_text_and_conditions_are_in_order(tmp_path):
    for subject in SUBJECTS:
        for condition in ("10", "2"):
            save(tmp_path / "my data" / unicodedata.normalize("NFD", f"{subject}_{condition}.CSV"), STRIDES)
    save(tmp_path / "my data/._007_2.csv", b"\0\5")
    settings = {"kind": "strides", "files": "my data\\{subject}_{condition}.csv"}
    recordings, conditions = loaded(study_file(tmp_path, **settings))
    assert list(recordings) == [Recording(subject, condition) for subject in SUBJECTS for condition in ("2", "10")]
    assert conditions == ["2", "10"]
    recordings, conditions = loaded(study_file(tmp_path, **settings, speed_m_s={"2": 1.5, "10": 0.5}))
    assert conditions == ["10", "2"]
    assert recordings[Recording("NA", "2")].speed_m_s == 1.5


@pytest.mark.parametrize(
    ("names", "subjects"),
    [
        (["s1_very_fast", "s1_slow", "P_01_very_fast", "P_01_slow"], {"s1", "P_01"}),
        (["P_01_slow", "P_01_fast", "P_02_slow", "P_02_fast"], {"P_01", "P_02"}),
        (["a_very_fast", "a_quite_slow", "b_very_fast", "b_quite_slow"], {"a", "b"}),
    ],
)
def test_labels_that_hold_the_separator(tmp_path, names, subjects):
    for name in names:
        save(tmp_path / f"{name}.csv", STRIDES)
    recordings, conditions = loaded(study_file(tmp_path, kind="strides", files="{subject}_{condition}.csv"))
    assert {each.subject for each in recordings} == subjects
    assert len(conditions) == 2


def test_a_sheet_gives_each_job_its_own_facts_alone(tmp_path):
    rows = [
        ["File", "Subject", "Condition", "Group", "Speed (km/h)", "Mass"],
        ["a.csv", "007", "b", "Older", 3.6, 70.5],
    ]
    rows.append(["b.csv", "../../x", "a", "", 5.4, ""])
    for name in "abc":
        save(tmp_path / f"{name}.csv", STRIDES)
    study = study_file(tmp_path, kind="strides", sheet="sheet.csv")
    save(tmp_path / "sheet.csv", text_of(rows, ";", ","))
    before = read_jobs(study)
    for node in before:
        run_here(node)
    assert len(list(tmp_path.glob("out/lab/read/*.nc"))) == 2
    attributes = read_artifact(tmp_path / "out/lab/read/007_b.nc").attrs
    assert [attributes[key] for key in ("subject", "group", "speed_m_s", "mass_kg")] == ["007", "Older", 1, 70.5]
    assert loaded(study)[1] == ["b", "a"]
    save(tmp_path / "sheet.csv", text_of([*rows, ["c.csv", "008", "b", "Young", 4, 60]], ";", ","))
    assert set(map(signature, before)) < set(map(signature, read_jobs(study)))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["strides", "waveforms"])
def test_an_unreadable_file_fails_in_its_own_job_and_can_be_excluded(tmp_path, kind):
    save(tmp_path / "d/good.csv", STRIDES if kind == "strides" else [curve(50), curve(51)])
    save(tmp_path / "d/bad.csv", b"\0\1\2")
    bad, good = read_jobs(study_file(tmp_path, kind=kind, files="d/{subject}.csv"))
    run_here(good)
    with pytest.raises(InputError, match=r"bad\.csv: not text"):
        run_here(bad)
    for name in ("bad.csv", "d/bad.csv", "bad"):
        assert read_jobs(study_file(tmp_path, kind=kind, files="d/{subject}.csv", exclude=[name])) == [good]


def test_one_table_of_curves_equals_a_file_for_each_subject_and_condition(tmp_path):
    rows = knee([*SUBJECTS, "SD", "Max"])
    save(tmp_path / "knee.csv", text_of(rows), "cp1252")
    for subject, condition in {(row[0], row[1]) for row in rows[1:]}:
        cells = np.array([np.array(row[3:]) for row in rows if row[:2] == [subject, condition]], dtype=object)
        savemat(tmp_path / f"C{condition}S{subject}.mat", {"knee": cells})
    table, conditions = loaded(study_file(tmp_path, kind="waveforms", files="knee.csv"))
    separate, _ = loaded(study_file(tmp_path, kind="waveforms", files="C{condition}S{subject}.mat"))
    assert conditions == ["2", "10"]
    assert len(table) == 12
    assert all(table[each].identical(separate[each]) for each in table)
    fewer, _ = loaded(study_file(tmp_path, kind="waveforms", files="knee.csv", exclude=["NA/2/2", "007"]))
    assert list(fewer[Recording("NA", "2")].trial) == ["1", "3"]
    assert len(fewer) == 10


def test_a_stray_byte_does_not_split_a_subject(tmp_path):
    raw = text_of(knee(["Müller", "Jörg"])).encode().replace("ü".encode(), b"\xfc", 1)
    save(tmp_path / "knee.csv", raw)
    recordings, _ = loaded(study_file(tmp_path, kind="waveforms", files="knee.csv"))
    assert {each.subject for each in recordings} == {"Müller", "Jörg"}


def test_a_file_for_each_curve(tmp_path):
    for trial in (1, 2, 10):
        save(tmp_path / f"s1/fast_{trial}.txt", rows_of({"knee": curve(40 + trial)}))
    recordings, _ = loaded(study_file(tmp_path, kind="waveforms", files="{subject}/{condition}_{trial}.txt"))
    assert list(recordings[Recording("s1", "fast")].length) == [41, 42, 50]


def test_one_table_of_strides_is_split_by_its_labels(tmp_path):
    times_s, _ = strides()
    save(tmp_path / "all.csv", {"subject": ["007"] * 70 + ["Max"] * 50, "ST": times_s})
    recordings, _ = loaded(study_file(tmp_path, kind="strides", files="all.csv"))
    np.testing.assert_array_equal(recordings[Recording("Max", "all")].ST, times_s[70:])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"files": "{subject}.txt"}, "matches no file.*s1_Fast.csv"),
        ({"files": "{subjet}.csv"}, 'Did you mean "subject"'),
        ({"files": "{subject}_{condition}.csv"}, "differ only in case"),
        ({"files": "{subject}_*.csv"}, "have the same labels"),
        ({"files": "{subject}.csv", "speed_m_s": {"quick": 2}}, 'no condition "quick"'),
        ({"files": "{subject}.csv", "kind": None}, "no `kind:`"),
        ({}, "either `files:` or `sheet:`"),
    ],
)
def test_a_study_that_cannot_be_listed_says_why(tmp_path, settings, message):
    for name in ("s1_Fast", "s2_fast", "s2_slow"):
        save(tmp_path / f"{name}.csv", STRIDES)
    with pytest.raises(InputError, match=message):
        loaded(study_file(tmp_path, **{"kind": "strides"} | settings))


def test_check_lists_all_problems_at_once(tmp_path, capsys):
    save(tmp_path / "a_x.csv", FORCE)
    save(tmp_path / "b_x.csv", FORCE.replace("\n0.5,", "\n0.5,oops"))
    save(tmp_path / "c_x.csv", {"Time": TIME, "Fx1": FORE_AFT, "Fy1": SIDEWAYS, "Fz1": VERTICAL})
    save(tmp_path / "d_x.csv", {"Time": TIME[::8], "Fy1": VERTICAL[::8]})
    save(tmp_path / "e_x.csv", {"Time": TIME, "Fy1": VERTICAL.clip(max=900)})
    save(tmp_path / "stray.csv", FORCE)
    study = study_file(tmp_path, kind="force", files="{subject}_{condition}.csv", plates={"1": {"vertical": "Fy1"}})
    before = set(tmp_path.rglob("*"))
    assert main(["check", str(study)]) == 1
    printed = capsys.readouterr().out
    for words in ("b_x.csv, line 102", 'c_x.csv: "Fy1" is not the vertical', "d_x.csv: filter.cutoff_hz", "Nyquist"):
        assert words in printed
    assert 'e/x: "Fy1" is clipped' in printed
    assert "stray.csv: Beside" in printed
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    "form",
    [
        "{subject}_{condition}.csv",
        "my data/{subject}/{condition}.csv",
        "{condition}/{subject}.txt",
        "{subject}/{subject} {condition} {trial}.csv",
        "lab_{subject}-{condition}-{trial}_grf.tsv",
    ],
)
def test_init_finds_the_pattern(tmp_path, form):
    trials = ["trial1", "trial2"] if "{trial}" in form else [""]
    truth = [Recording(s, c, t) for s in ("P01", "P02") for c in ("fast", "slow") for t in trials]
    for each in truth:
        save(tmp_path / form.format(**vars(each)), STRIDES)
    assert main(["init", str(tmp_path)]) == 0
    assert list(loaded(tmp_path / "study.yaml")[0]) == truth


def test_init_tells_the_kinds_apart_and_never_overwrites(tmp_path, capsys):
    for subject in SUBJECTS:
        save(tmp_path / f"plates/{subject}_2.csv", FORCE)
        save(tmp_path / f"watch/{subject}.csv", TRUNK)
    save(tmp_path / "gait/control1.ts", text_of(np.transpose([np.cumsum(strides()[0]), strides()[0]]), "\t"))
    save(tmp_path / "knee.csv", knee())
    save(tmp_path / "notes.txt", "Recorded on 3 May.\n")
    assert main(["init", str(tmp_path)]) == 0
    written = (tmp_path / "study.yaml").read_text()
    datasets = load_study("analyze", tmp_path / "study.yaml").datasets
    assert {each.kind for each in datasets.values()} == {"force", "strides", "accelerometer", "waveforms"}
    assert datasets["force"].plates["1"] == {"vertical": "Fy1", "anteroposterior": "Fx1", "mediolateral": "Fz1"}
    assert datasets["force"].files == "plates/{subject}_{condition}.csv"
    assert datasets["accelerometer"].units.acceleration == "g"
    assert "guessed" in written
    assert main(["check", str(tmp_path / "study.yaml")]) == 1
    errors = [line for line in capsys.readouterr().out.splitlines() if "error:" in line]
    assert all(": A copy of 007/" in line for line in errors)  # every subject was given the same numbers
    assert main(["init", str(tmp_path)]) == 2
    assert "never overwrites" in capsys.readouterr().err
    assert (tmp_path / "study.yaml").read_text() == written


def test_init_uses_a_sheet_and_asks_for_what_no_file_says(tmp_path, capsys):
    save(tmp_path / "x.csv", {"Fz": VERTICAL})
    save(tmp_path / "sheet.csv", [["file", "subject", "condition"], ["x.csv", "a", "slow"]])
    assert main(["init", str(tmp_path)]) == 0
    assert "Set datasets.force.sampling_rate_hz" in capsys.readouterr().out
    study = tmp_path / "study.yaml"
    study.write_text(study.read_text().replace("# sampling_rate_hz:", "sampling_rate_hz: 200"))
    assert list(loaded(study)[0]) == [Recording("a", "slow")]


@pytest.mark.slow
def test_real_c3d_trials_run_from_init_alone_and_find_the_marked_contacts(mirror, tmp_path):
    for path in mirror.glob("fukuchi2018/*.c3d"):
        shutil.copy(path, tmp_path)
    assert main(["init", str(tmp_path)]) == 0
    out = run_jobs("analyze", tmp_path / "out", study=tmp_path / "study.yaml")
    stances = read_table(out / "force/tables/stances.csv")
    assert stances.groupby(["subject", "condition"]).ngroups == 2
    for (subject, condition), found in stances.query("accepted").groupby(["subject", "condition"]):
        events = ezc3d.c3d(str(tmp_path / f"WBDS{subject}walk{condition}.c3d"))["parameters"]["EVENT"]
        labels, times_s = np.array(events["LABELS"]["value"]), [60, 1] @ events["TIMES"]["value"]
        marked_s = times_s[np.isin(labels, ["LON", "RON"])]
        late_s = np.abs(found.start_s.to_numpy()[:, None] - marked_s).min(axis=0)
        assert np.mean(late_s < 0.02) >= 0.95
