"""A run's results from Python: `compare` repeats them for every kind of recording. All data here is simulated."""

import doctest
import json

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient

import gaitdrift
from gaitdrift.cli import main
from gaitdrift.layout import ROOT
from gaitdrift.studies.demo.knee import knee_trials
from gaitdrift.studies.demo.trunk import Leg, simulate_session
from lab import STUDY, write_recording
from lab_files import save, text_of
from running import run_jobs

OTHERS = """\
    mass_kg: {a: 70, b: 80, c: 60}
  clinic: {kind: strides, files: "strides/{subject}_{condition}.csv", scaling: {bootstrap_runs: 100}}
  vest: {kind: accelerometer, files: "vest/{subject}_{condition}.csv", sampling_rate_hz: 100, gait: running}
  knee: {kind: waveforms, files: knee.csv, outliers: none, smoothing: none}
  metrics: {kind: measures, files: metrics.csv, design: {factors: [condition, shoe], covariates: [age]}, alpha: 0.01}
"""


def metrics(subjects=6):
    """The soft shoe adds 0.2 to the peak, and contact time rises by 1 ms a second."""
    rng, names = np.random.default_rng(0), ["subject", "condition", "shoe", "step"]
    levels = [[f"s{n}" for n in range(subjects)], ["slow", "fast"], ["hard", "soft"], range(30)]
    table = pd.MultiIndex.from_product(levels, names=names).to_frame(index=False)
    return table.assign(
        side=np.where(table.step % 2, "L", "R"),
        time_s=0.5 * table.step,
        age=20 + table.subject.str[1].astype(int) ** 2,
        **{"Peak force (BW)": rng.normal(2.5, 0.05, len(table)) + 0.2 * (table.shoe == "soft")},
        contact_time_s=rng.normal(0.25, 0.002, len(table)) + table.step / 2000,
    )


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder, rng, curves = tmp_path_factory.mktemp("study"), np.random.default_rng(0), []
    for number, subject in enumerate("abc"):
        for condition in (4, 5):
            write_recording(folder, subject, condition)
            save(
                folder / f"strides/{subject}_{condition}.csv", {"stride_time": rng.normal(1 + condition / 20, 0.02, 80)}
            )
            axes_g = simulate_session([Leg("running", 40, 0.3 + condition / 80, 3)], 100, rng).acceleration_g.round(4)
            save(
                folder / f"vest/{subject}_{condition}.csv", dict(zip(("acc_x", "acc_y", "acc_z"), axes_g, strict=True))
            )
            for trial, angles_deg in enumerate(knee_trials(0, number + 1, "AB"[condition - 4], 8).angle_deg, 1):
                curves.append([subject, condition, trial, *np.round(angles_deg[:180:3], 2)])
    save(folder / "knee.csv", text_of([["subject", "condition", "trial", *(f"t{n}" for n in range(60))], *curves]))
    metrics().to_csv(folder / "metrics.csv", index=False)
    (folder / "study.yaml").write_text(STUDY + OTHERS)
    return gaitdrift.load(run_jobs("analyze", folder / "out", study=folder / "study.yaml"))


@pytest.mark.parametrize("name", ["lab", "clinic", "vest", "knee", "metrics"])
def test_compare_gives_the_pipelines_own_tests_and_verdicts(results, name):
    dataset = results[name]
    again = gaitdrift.compare(dataset.cycles)
    assert dataset.tests.p.notna().sum() > 5
    pd.testing.assert_frame_equal(again.tests, dataset.tests, check_dtype=False, rtol=1e-6)
    pd.testing.assert_frame_equal(again.verdicts, dataset.verdicts, check_dtype=False)
    assert len(dataset.measures) == dataset.cycles.sizes["cycle"]
    assert {"subject", "condition", "trial", "side", "time_s", "session_time_s", "accepted", "reason"} < {
        *dataset.measures
    }
    assert dataset.plot().axes[0].get_ylabel()


def test_measures_has_a_row_for_each_stance_and_the_events_are_its_edges(results):
    lab, columns = results["lab"], ["subject", "condition", "plate", "side", "cycle", "start_s", "end_s", "accepted"]
    pd.testing.assert_frame_equal(lab.measures[columns], lab.table("stances")[columns])
    np.testing.assert_allclose(lab.measures.vertical_peak, lab.cycles.vertical.max("node"))
    assert lab.measures.vertical_peak.between(0.7, 1.8).all()
    np.testing.assert_allclose(lab.events.query("event == 'off'").time_s, lab.measures.end_s)


def test_the_table_of_measures_gives_the_same_tests_of_its_numbers(results):
    for name in ("lab", "knee"):
        again = gaitdrift.compare(results[name].measures).tests.set_index(["measure", "effect", "variant"]).p
        original = results[name].tests.set_index(["measure", "effect", "variant"]).p
        assert len(again) > 20
        pd.testing.assert_series_equal(again, original[again.index], rtol=1e-4)


def test_a_table_of_measures_gets_its_planted_effect_and_trend(results):
    dataset = results["metrics"]
    verdicts = dataset.verdicts.set_index(["measure", "effect"]).verdict
    assert verdicts["Peak_force", "shoe"] == "holds"
    shoe = dataset.tests.query("measure == 'Peak_force' and effect == 'shoe' and variant == 'none'").iloc[0]
    assert (shoe.difference, shoe.units) == (pytest.approx(0.2, abs=0.02), "BW")
    assert set(dataset.tests.measure) == {"Peak_force", "contact_time_s"}
    slopes = dataset.table("trends").groupby(["component", "side"]).trial_slope.mean()
    assert slopes["contact_time_s"].to_dict() == pytest.approx({"left": 0.001, "right": 0.001}, rel=0.1)
    assert dataset.tests.query("measure == 'contact_time_s' and effect == 'mean'").rejected.all()


def test_results_show_their_answers_and_name_what_they_lack(results):
    assert "Is there an effect of shoe?" in repr(results)
    assert "<h4>metrics</h4>" in results._repr_html_()
    assert "nothing" not in results
    with pytest.raises(ValueError, match='Did you mean "knee"'):
        results["knees"]
    with pytest.raises(ValueError, match="holds no results"):
        gaitdrift.load(results.folder / "lab")


@pytest.mark.parametrize("one_file", [True, False])
def test_init_proposes_a_table_of_measures(tmp_path, one_file):
    table = metrics().query("shoe == 'soft'").drop(columns=["shoe", "age"])
    for (subject, condition), rows in (
        [(("all", "steps"), table)] if one_file else table.groupby(["subject", "condition"])
    ):
        rows = rows if one_file else rows.drop(columns=["subject", "condition"])
        rows.to_csv(tmp_path / f"{subject}_{condition}.csv", index=False)
    assert main(["init", str(tmp_path)]) == 0
    assert "kind: measures" in (tmp_path / "study.yaml").read_text()
    assert main(["check", str(tmp_path / "study.yaml")]) == 0


@pytest.mark.parametrize("name", ["compare", "force_cycles", "time_course", "analyze", "load"])
def test_the_example_in_each_docstring(name, tmp_path_factory, monkeypatch):
    (folder := tmp_path_factory.getbasetemp() / "examples/mylab").mkdir(parents=True, exist_ok=True)
    table = metrics().query("condition == 'slow'")[["subject", "shoe", "Peak force (BW)"]]
    table.rename(columns={"shoe": "condition"}).to_csv(folder / "steps.csv", index=False)
    (folder / "study.yaml").write_text(json.dumps({"datasets": {"shoes": {"kind": "measures", "files": "steps.csv"}}}))
    monkeypatch.chdir(folder.parent)
    [example] = doctest.DocTestFinder().find(getattr(gaitdrift, name))
    assert example.examples
    assert not doctest.DocTestRunner().run(example).failed


def test_analyze_raises_what_the_command_prints(tmp_path):
    (tmp_path / "study.yaml").write_text("datasets: {a: {kind: measures, files: steps.csv}}")
    (tmp_path / "steps.csv").write_text("subject,step\ns1,1\ns1,2\n")
    with pytest.raises(ValueError, match=r"steps\.csv: no column of numbers"):
        gaitdrift.analyze(tmp_path / "study.yaml", out=tmp_path / "out", cores=1)


def test_the_notebook_finds_its_planted_effect(tmp_path):
    notebook = nbformat.read(ROOT / "docs/from-force-to-a-test.ipynb", as_version=4)
    planted = """
rise_time = found.tests.query("measure == 'rise_time_s' and effect == 'condition' and variant == 'none'").iloc[0]
print(rise_time.difference, rise_time.n_subjects, *found.verdicts.set_index("measure").verdict[["rise_time_s"]])
"""
    notebook.cells.append(nbformat.v4.new_code_cell(planted))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    difference_s, subjects, verdict = notebook.cells[-1].outputs[0].text.split()
    assert (float(difference_s), subjects, verdict) == (pytest.approx(0.01, abs=0.003), "12", "holds")
    assert any("image/png" in each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", []))
