"""`exclude_cycles`: the table, what its entries name, and a run of every kind of recording."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import gaitdrift
from gaitdrift.commands.check import check_dataset
from gaitdrift.cycles.by_hand import match
from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.io.left_out import Entry, hand_out
from gaitdrift.io.readers.left_out import read_entries
from gaitdrift.io.recording import Recording
from gaitdrift.options.loading import load_study
from gaitdrift.options.settings import Settings
from gaitdrift.report.section import Section
from review_lab import write_review_lab
from running import datasets_of, snakemake_here

# A walk: the feet's stances overlap for 0.1 s.
WALK = {"start_s": np.arange(8) * 0.5, "end_s": np.arange(8) * 0.5 + 0.6, "side": ["left", "right"] * 4}


def entries_in(tmp_path, text):
    (tmp_path / "out.csv").write_text(text, encoding="utf-8")
    return read_entries(tmp_path / "out.csv", Settings())


@pytest.mark.parametrize(
    "text",
    [
        'subject,condition,time_s,reason,side\n007,1e3,3.5,"tripped, badly",left\n',
        "\ufeffSide;Subject;Condition;Time (s);Reason\r\nL;007;1e3;3,5;tripped, badly\r\n;;;;\r\n",
        "subject\tcondition\ttime (ms)\tend_s\tside\treason\n007\t1e3\t3500\t\tLeft\ttripped, badly",
    ],
)
def test_a_typed_table_is_read_however_it_was_saved(tmp_path, text):
    assert entries_in(tmp_path, text) == [Entry("007", "1e3", 3.5, "tripped, badly", side="left")]


@pytest.mark.parametrize("text", ["", "subject,condition,time_s,reason\n"])
def test_a_table_may_have_no_entry(tmp_path, text):
    assert entries_in(tmp_path, text) == []


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("subject,condition,reason\na,b,c\n", 'no column "time_s"'),
        ("subject,condition,time_s\na,b,1\na,b,\n", "line 3: this row has no time_s"),
        ("subject,condition,time_s\na,b,1\n,b,2\n", "line 3: this row has no subject"),
        ("subject,condition,time_s,end_s\na,b,5,2\n", "ends at 2 s, before it starts at 5 s"),
        ("subject,condition,time_s\na,b,1\na,b,soon\n", "soon"),
    ],
)
def test_a_fault_in_the_table_is_named(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        entries_in(tmp_path, text)


@pytest.mark.parametrize(
    ("entry", "rows", "remark"),
    [
        ({"time_s": 1.3}, [2], ""),
        ({"time_s": 1.53}, [2], "Several cycles hold this time. The one from 1.000 to 1.600 s (side left) was taken."),
        ({"time_s": 1.53, "side": "right"}, [3], ""),
        ({"time_s": 1.2, "end_s": 2.2}, [2, 3, 4], ""),
        ({"time_s": 1.2, "end_s": 2.2, "side": "left"}, [2, 4], ""),
        ({"time_s": 9.0}, [], "No cycle lies there. The nearest one lasts from 3.500 to 4.100 s"),
        ({"time_s": 1.3, "side": "a"}, [], 'No cycle has the side "a". They have left and right.'),
        ({"cycle": 2}, [1], ""),
    ],
)
def test_an_entry_names_its_cycles_or_says_why_not(entry, rows, remark):
    matched = match([Entry("s", "c", reason="slip", **entry)], WALK)
    assert np.flatnonzero(matched.reasons == "left out by hand: slip").tolist() == rows
    assert matched.outcomes[0].cycles == len(rows)
    assert matched.outcomes[0].remark.startswith(remark)
    assert bool(matched.outcomes[0].remark) == bool(remark)


def test_an_entry_goes_to_one_recording_or_is_a_stray():
    recordings = [Recording("002", "slow"), Recording("002", "fast", "1"), Recording("002", "fast", "2")]
    labels = [("002", "slow", ""), ("002", "fast", "2"), ("002", "fast", ""), ("2", "slow", ""), ("003", "slow", "")]
    entries = [Entry(subject, condition, 1.0, trial=trial) for subject, condition, trial in labels]
    found = hand_out(entries, recordings, excluded=[Recording("003", "slow")])
    assert found.by_recording == {recordings[0]: entries[:1], recordings[2]: entries[1:2]}
    assert [entry for entry, _ in found.strays] == entries[2:4]
    assert "has the trials 1, 2" in found.strays[0][1]
    assert 'Did you mean "002"?' in found.strays[1][1]


KINDS = ("lab", "vest", "angles", "knee", "clinic", "marks", "metrics")


@pytest.fixture(scope="module")
def rerun(tmp_path_factory):
    """A study that was run, and run again with one cycle of each dataset left out and one entry that names nothing."""
    folder = tmp_path_factory.mktemp("review")
    study, out = write_review_lab(folder), folder / "out"
    # Nothing here rests on the shuffles, the simulations or the figures.
    until = ["--until", "write_methods"]
    snakemake_here(datasets_of("analyze", out, study=study), *until)
    before, chosen, text = {name: gaitdrift.load(out)[name].measures for name in KINDS}, {}, study.read_text()
    for name, table in before.items():
        own = table[(table.subject == table.subject[0]) & (table.condition == table.condition[0]) & table.accepted]
        chosen[name] = own.iloc[2] if name != "metrics" else table.loc[table.peak.idxmax()]
        entry = chosen[name][["subject", "condition", "time_s", "trial"]].to_dict() | {"reason": "stumble"}
        rows = [entry, entry | {"time_s": 999.0, "trial": ""}]
        pd.DataFrame(rows).to_csv(folder / f"{name}-out.csv", index=False, float_format="%.2f")
        text = text.replace(f"  {name}:\n", f"  {name}:\n    exclude_cycles: {name}-out.csv\n")
    study.write_text(text)
    jobs = snakemake_here(datasets_of("analyze", out, study=study), *until)
    return study, out, before, chosen, jobs


@pytest.mark.slow
@pytest.mark.parametrize("name", KINDS)
def test_that_cycle_alone_is_left_out_and_only_its_recording_is_run_again(rerun, name):
    study, out, before, chosen, jobs = rerun
    after, row = gaitdrift.load(out)[name].measures, chosen[name]
    assert after.index[after.accepted != before[name].accepted].tolist() == [row.name]
    assert after.index[after.reason != before[name].reason].tolist() == [row.name]
    assert after.reason[row.name] == "left out by hand: stumble"
    pd.testing.assert_series_equal(after.time_s, before[name].time_s)
    own = {job.place.recording for job in jobs if job.place.dataset.partition("/")[0] == name}
    assert own == {"", Recording(row.subject, row.condition).name}

    said = " ".join(Section.load(out / name / "sections/left_out.json").findings)
    for text in (said, (out / name / "methods.md").read_text()):
        assert f"1 cycle of {len(after):,} was left out by hand, in 1 recording (stumble: 1)." in text
    assert f"matches nothing, and so left nothing out: {row.subject} / {row.condition} at 999 s" in said
    put_back = gaitdrift.interface.running.DatasetResults(out / name / "sensitivity/put_back").measures
    pd.testing.assert_frame_equal(put_back, before[name])

    findings = check_dataset(Dataset(name, load_study("analyze", study).datasets[name], study.parent, out))[1]
    assert sum("at 999 s matches nothing" in remark for remark in findings.remarks) == 1
    assert sum(line.endswith("leaves out 1 cycle") for line in findings.details) == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lab", "vest", "angles", "clinic"])
def test_it_leaves_the_stride_series(rerun, name):
    _, out, _, chosen, _ = rerun
    file = f"mars/{Recording(chosen[name].subject, chosen[name].condition).name}.nc"
    folders = (out / name / "sensitivity/put_back", out / name)
    whole, reduced = (xr.load_dataset(folder / file).value.sel(parameter="ST").values for folder in folders)
    lost = np.isfinite(whole) & np.isnan(reduced)
    # A contact that is left out ends one stride and starts the next.
    assert lost.sum() == {"lab": 2, "vest": 2, "angles": 1, "clinic": 1}[name]
    assert np.isclose(whole[lost], chosen[name].stride_time_s).any()
    np.testing.assert_array_equal(reduced[~lost], whole[~lost])


@pytest.mark.slow
def test_a_verdict_that_one_wild_cycle_hid_is_said_to_have_changed(rerun):
    out = rerun[1]
    methods = (out / "metrics/methods.md").read_text()
    assert 'the effect of condition on peak ("no effect found" with all cycles, and "holds" without' in methods
    assert gaitdrift.load(out)["metrics"].verdicts.verdict.tolist() == ["holds"]
    assert "and no verdict changed" in (out / "lab/methods.md").read_text()
