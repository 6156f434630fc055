"""The explorer in headless Chromium. One study, one server and one browser serve all of these tests."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from playwright.sync_api import expect

from browsing import chromium
from gaitdrift.io.tables import read_table
from gaitdrift.phrases import CHECK_FIRST
from gaitdrift.report.section import cell_text
from gaitdrift.studies.demo.knee import knee_trials
from lab_files import save
from review_lab import angles
from running import COMMAND, UNDRAWN, environment, gaitdrift, jobs_of_last_run, run_jobs

pytestmark = pytest.mark.system
PATIENCE_MS = 60_000
STUDY = """\
# Notes of our own, which must stay.
stride_details: false
force_checks: {shuffles: 20, runs: 100}
datasets:
  knee: {kind: waveforms, files: knee.csv, trials_in_order: false}
  legs:
    kind: waveforms
    files: legs/{subject}_{condition}.csv
    columns: {curve: [knee_angle_r, hip_flexion_r]}
"""
RUNNERS = """\
  runners:  # on a treadmill
    kind: force
    files: RBDS{subject}run{condition}forces.txt
    sampling_rate_hz: 300
    gait: running
    mass_kg: 160  # wrong, so that the report has a warning
"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """Simulated curves and, where the mirror has them, two trials of a real runner. All were analysed."""
    folder, mirror = tmp_path_factory.mktemp("lab"), os.environ.get("GAITDRIFT_MIRROR")
    rows = [
        {"subject": subject, "condition": condition, "trial": trial} | dict(enumerate(curve))
        for subject in range(4)
        for condition in "AB"
        for trial, curve in enumerate(knee_trials(0, subject, condition, 5).angle_deg)
    ]
    pd.DataFrame(rows).to_csv(folder / "knee.csv", index=False)
    save(folder / "legs/a_4.csv", angles(np.random.default_rng(0)).to_csv(index=False))
    for speed in ("T25", "T35") if mirror else ():
        shutil.copy(Path(mirror) / f"fukuchi2017/RBDS002run{speed}forces.txt", folder)
    (folder / "study.yaml").write_text(STUDY + RUNNERS * bool(mirror))
    run_jobs("analyze", folder / "results", study=folder / "study.yaml")
    # This process keeps that folder's lock. The explorer must write beside the copy, and not beside the original.
    return shutil.copytree(folder, tmp_path_factory.mktemp("moved") / "lab")


@pytest.fixture(scope="module")
def address(lab):
    command = [*COMMAND, "explore", "results", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=lab, env=environment(), **pipes) as server:
        try:
            said = server.stdout.readline()
            found = re.search(r"http://127\.0\.0\.1:\d+/", said)
            assert found, said
            yield found.group()
            server.send_signal(signal.SIGINT)
            assert (server.communicate(timeout=30)[0], server.returncode) == ("", 0)
        finally:
            server.kill()


@pytest.fixture(scope="module")
def window(address):
    expect.set_options(timeout=PATIENCE_MS)
    elsewhere = []
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(PATIENCE_MS)
        page.on(
            "request",
            lambda request: elsewhere.extend([request.url] * (not request.url.startswith((address, "data:", "blob:")))),
        )
        page.goto(address)
        expect(page.locator(".plot img")).to_be_visible()
        yield page
        page.close()
    assert elsewhere == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose(page, label, option):
    page.get_by_label(label, exact=True).select_option(option)


def type_into(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.get_by_label(label, exact=True).press("Tab")


def save_as(page, name, *buttons):
    type_into(page, "File name", name)
    for button, ending in buttons:
        press(page, button)
        expect(page.locator(".status p")).to_contain_text(f"{name}{ending}")


def show_curves(page, tab, dataset, count):
    press(page, tab)
    choose(page, "Dataset", dataset)
    expect(page.locator(".summary")).to_contain_text(f"{count} curves, with")


def test_a_changed_setting_changes_the_plot_and_the_saved_study_gives_the_same_table(window, lab):
    show_curves(window, "Curves", "knee", 40)
    before = (plot := window.locator(".plot img")).get_attribute("src")
    choose(window, "Smoothing", "moving_average")
    expect(plot).not_to_have_attribute("src", before)

    press(window, "Results")
    table = window.locator("table", has_text="Repeated-measures ANOVA")
    expect(table).to_be_visible()
    assert table.bounding_box()["y"] >= plot.bounding_box()["y"] + plot.bounding_box()["height"]
    columns = table.locator("th").all_inner_texts()
    shown = [row.locator("td").all_inner_texts() for row in table.locator("tr").all()[1:]]
    save_as(window, "explored", ("Save tables", "_anova.csv"), ("Save study file", ".yaml"))

    folder = lab / "results/explorer-saved"
    assert "method: moving_average" in (folder / "explored.yaml").read_text()
    gaitdrift(
        "analyze", folder / "explored.yaml", "--out", lab / "again", "--cores", 1, "--", "--until", "compare_waveforms"
    )
    anova = pd.read_csv(lab / "again/knee/tables/anova.csv")
    assert [[cell_text(cell) for cell in row] for row in anova[columns].itertuples(index=False)] == shown
    pd.testing.assert_frame_equal(anova, pd.read_csv(folder / "explored_anova.csv"), rtol=1e-8)


def test_settings_are_kept_while_another_dataset_or_measure_is_shown(window):
    nodes = {"legs: knee_angle_r": "51", "legs: hip_flexion_r": "61", "knee": "71"}
    press(window, "Curves")
    for is_first_visit in (True, False):
        for dataset, count in nodes.items():
            choose(window, "Dataset", dataset)
            if is_first_visit:
                # Until the chosen dataset is drawn, the boxes still belong to the one before.
                expect(window.locator(".summary")).to_contain_text("40 curves" if dataset == "knee" else "11 curves")
                expect(window.get_by_label("Nodes", exact=True)).to_have_value("")
                type_into(window, "Nodes", count)
            expect(window.locator(".summary")).to_contain_text(f"on {count} nodes")
            expect(window.get_by_label("Nodes", exact=True)).to_have_value(count)


def test_an_emptied_number_box_keeps_its_last_value_and_says_so(window):
    show_curves(window, "Results", "knee", 40)
    type_into(window, "Significance level", "")
    expect(window.locator(".status p")).to_have_text("Significance level cannot be empty. It stays 0.05.")
    expect(window.get_by_label("Significance level", exact=True)).to_have_value("0.05")


def test_a_double_click_saves_once_and_its_message_is_in_view(window, lab):
    show_curves(window, "Parameters", "knee", 40)
    type_into(window, "File name", "twice")
    window.get_by_role("button", name="Save data").dblclick()
    expect(message := window.locator(".status p")).to_contain_text("Saved twice_aligned.csv")
    window.wait_for_timeout(500)  # for the second click's answer
    expect(message).to_contain_text("Saved twice_aligned.csv")
    for scrolled in (0, 10_000):
        window.evaluate(f"window.scrollTo(0, {scrolled})")
        expect(message).to_be_in_viewport(ratio=1)
    assert [path.name for path in lab.glob("results/explorer-saved/twice*")] == ["twice_aligned.csv"]


def test_a_mot_file_offers_its_columns_and_is_listed_by_its_name(window, lab):
    table = angles(np.random.default_rng(1))
    header = f"Coordinates\nversion=1\nnRows={len(table)}\nnColumns=3\ninDegrees=yes\nendheader\n"
    (lab / "walk one.mot").write_text(header + table.to_csv(sep="\t", index=False))
    press(window, "Open files")
    type_into(window, "Files", "walk one.mot")
    press(window, "Open")
    expect(window.locator(".columns label")).to_have_text(["knee_angle_r", "hip_flexion_r"])
    window.get_by_label("knee_angle_r", exact=True).check()
    press(window, "Open")
    expect(window.locator(".status p")).to_have_text("Opened walk one.mot.")
    expect(window.locator(".summary")).to_contain_text("11 curves, with")
    expect(window.get_by_label("Dataset", exact=True)).to_have_value("walk one.mot")


def test_the_cohort_tab_warns_as_the_report_does_and_shows_only_its_own_controls(mirror, window):
    press(window, "Cohort")
    choose(window, "Cohort", "runners")
    expect(warning := window.locator(".summary .fault")).to_contain_text(CHECK_FIRST)
    expect(warning).to_contain_text("The force cannot be right")
    shown = [each.inner_text() for each in window.locator("label").all() if each.is_visible()]
    assert shown == ["Cohort", "Measure", "File name", "Data format", "Picture format"]


def test_the_cohort_and_force_tabs_save_their_own_dataset(mirror, window, lab):
    folder, tables = lab / "results/explorer-saved", lab / "results/runners/tables"
    press(window, "Cohort")
    choose(window, "Cohort", "runners")
    choose(window, "Measure", "contact_time_s")
    buttons = ("Save data", "_contact_time_s.csv"), ("Save tables", "_verdicts.csv"), ("Save study file", ".yaml")
    save_as(window, "cohort", *buttons)
    values = read_table(tables / "measures.csv").query("accepted").contact_time_s
    np.testing.assert_allclose(read_table(folder / "cohort_contact_time_s.csv")["contact_time_s (s)"], values)
    assert set(read_table(folder / "cohort_verdicts.csv").measure) == {"contact_time_s"}

    press(window, "Force")
    choose(window, "Component", "vertical")
    save_as(window, "force", ("Save tables", "_comparison.csv"), ("Save study file", ".yaml"))
    saved = read_table(folder / "force_comparison.csv")
    assert saved[["dataset", "subject", "component"]].drop_duplicates().values.tolist() == [
        ["runners", "002", "vertical"]
    ]
    assert [*map(cell_text, saved.threshold)] == window.locator(".tables td:nth-child(5)").all_inner_texts()
    for name in ("cohort", "force"):
        (dataset, options), *others = yaml.safe_load((folder / f"{name}.yaml").read_text())["datasets"].items()
        assert (dataset, options["gait"], options["mass_kg"], others) == ("runners", "running", 160, [])


def plotted(page, source, column):
    return page.evaluate(f"Array.from(Bokeh.documents[0].get_model_by_name('{source}').data['{column}'])")


def click_at(page, plot, x, y):
    """At a point of a live plot, given in its own units."""
    where = """([name, x, y]) => {
        const view = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name(name));
        const box = view.el.getBoundingClientRect();
        return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)];
    }"""
    page.mouse.click(*page.evaluate(where, [plot, float(x), float(y)]))


def test_a_step_of_a_real_runner_is_left_out_saved_and_alone_run_again(mirror, window, lab):
    before, said = read_table(lab / "results/runners/tables/measures.csv"), window.locator(".cycle p")
    steps = before[before.condition == "T35"]
    press(window, "Review")
    choose(window, "Dataset to review", "runners")
    expect(said).to_contain_text("002 / T25")
    choose(window, "Measure of each cycle", "Contact time (s)")
    window.keyboard.press("ArrowDown")
    expect(said).to_contain_text("002 / T35")

    # A click in any plot marks the cycle in the others.
    click_at(window, "series", steps.time_s.iloc[19], steps.contact_time_s.iloc[19])
    expect(said).to_contain_text("cycle 20 of")
    assert plotted(window, "marked_band", "left") == pytest.approx([steps.start_s.iloc[19]])
    peaks_n = 160 * 9.80665 * steps.vertical_peak.to_numpy()
    assert max(plotted(window, "marked_curve", "y")) == pytest.approx(peaks_n[19], rel=0.01)
    click_at(window, "overlay", 45, 1.02 * peaks_n.max())
    expect(said).not_to_contain_text("cycle 20 of")
    assert max(plotted(window, "marked_curve", "y")) > np.percentile(peaks_n, 90)
    click_at(window, "series", steps.time_s.iloc[19], steps.contact_time_s.iloc[19])
    expect(said).to_contain_text("cycle 20 of")
    click_at(window, "signal", steps.time_s.iloc[20], 500)
    expect(said).to_contain_text("cycle 21 of")
    assert plotted(window, "marked_point", "x") == pytest.approx([steps.time_s.iloc[20]])

    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
        window.keyboard.press(key)
    expect(said).to_contain_text("cycle 23 of")
    type_into(window, "Reason", "stumble")
    window.keyboard.press("x")
    expect(said).to_contain_text("It is left out by hand: stumble.")
    recorded = {path: path.read_bytes() for path in lab.glob("RBDS*")}
    window.get_by_role("button", name="Save left-out cycles").dblclick()
    expect(window.locator(".status p")).to_contain_text("Saved 1 row in")
    added = "    exclude_cycles: runners-cycles-out.csv\n"
    assert (lab / "study.yaml").read_text() == STUDY + RUNNERS.replace("    kind", f"{added}    kind")

    gaitdrift("analyze", "study.yaml", "--cores", 1, "--", *UNDRAWN, cwd=lab)
    after = read_table(lab / "results/runners/tables/measures.csv")
    assert after.index[after.accepted != before.accepted].tolist() == [steps.index[22]]
    assert after.loc[steps.index[22], ["accepted", "reason"]].tolist() == [False, "left out by hand: stumble"]
    assert {name for _, name in jobs_of_last_run(lab / "results")} == {"", "002_T35", "002_T25_vs_T35"}
    assert recorded == {path: path.read_bytes() for path in recorded}
