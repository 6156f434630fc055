"""The verdicts, the advice and the page, from a user's files."""

import html
import itertools
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from gaitdrift.cli import main
from gaitdrift.cohort.subjects import from_dataset
from gaitdrift.io.artifacts import read_artifact
from gaitdrift.io.tables import read_table
from gaitdrift.phrases import QUESTIONS
from gaitdrift.report.page import render
from gaitdrift.report.section import Section
from gaitdrift.scaling import dfa
from gaitdrift.stats.surrogates import fractional_gaussian_noise
from gaitdrift.studies.demo.running import running_force
from reading import Page
from running import gaitdrift, run_jobs
from situations import cohort, in_order

QUICK = {"force_checks": {"runs": 200, "shuffles": 20}, "cohort": {"permutations": 200, "splits": 0}}


def answers(folder):
    section = Section.load(folder / "sections/answers.json")
    return [" ".join([each.short, *each.lines]) for each in section.answers], " ".join(section.findings)


def study(folder, **dataset):
    (folder / "study.yaml").write_text(yaml.safe_dump(QUICK | {"datasets": {"lab": dataset}}))
    return folder / "study.yaml"


@pytest.fixture(scope="module")
def shoes(tmp_path_factory):
    return run_jobs(
        "demo", tmp_path_factory.mktemp("shoes"), datasets=["simulated_shoes"], overrides=QUICK, figures=True
    )


@pytest.mark.slow
def test_the_demos_shoes_differ_through_drift_alone(shoes):
    verdict = read_table(shoes / "simulated_shoes/tables/verdicts.csv").iloc[0]
    assert (verdict.measure, verdict.effect, verdict.verdict) == ("curve", "condition", "depends on drift")
    (_, differs, drifts, changes), _ = answers(shoes / "simulated_shoes")
    planted_deg = 0.2 * (48 - 12) / 2
    low, high = map(
        float,
        re.search(r"higher in new shoes than in old shoes \(corrected 95 % CI (\S+) to (\S+)\)", differs).groups(),
    )
    assert low < planted_deg < high
    assert "The subjects drift the same way: the value at 7" in drifts
    assert changes.startswith("Yes, the effect depends on drift.")
    assert "order of the conditions" not in changes


@pytest.mark.slow
def test_the_report_is_a_five_minute_read_that_links_what_goes_into_a_paper(shoes):
    page, folder = Page(shoes / "report.html"), shoes / "simulated_shoes"
    assert 300 < len(page.words) < 1000
    wanted = [folder / "methods.md", *folder.glob("tables/*"), *folder.glob("figures/*.pdf"), *folder.glob("*/*.svg")]
    assert {shoes / link for link in page.links} - {shoes / "reproduction.csv"} == set(wanted)
    assert ">Knee flexion (°)</text>" in (folder / "figures/cohort_means.svg").read_text()
    assert b"/FontFile2" in (folder / "figures/cohort_means.pdf").read_bytes()  # a TrueType font, and no outlines
    for_word = (folder / "tables/paper_table.html").read_text().replace("\N{NO-BREAK SPACE}", " ")
    for cell in read_table(folder / "tables/paper_table.csv", as_text=True).drop(columns="data").stack().dropna():
        assert f">{html.escape(cell)}</td>" in for_word
    assert "ICC(2,1)" in for_word


@pytest.mark.slow
def test_a_report_of_many_datasets_is_no_longer_to_read(shoes, tmp_path):
    folder = shoes / "simulated_shoes"
    one = {"title": "Simulated knee flexion in two shoes", "simulated": True, "recordings": 20, "parameters": {"a": 1}}
    one |= dict.fromkeys(("coverage", "excluded", "no_data", "about", "paper"), "")
    one["sections"] = {path.stem: Section.load(path) for path in folder.glob("sections/*.json")}
    one["figures"] = dict.fromkeys((path.stem for path in folder.glob("figures/*.png")), folder / "figures/finding.png")
    one["files"] = ["methods.md", "paper_table.html"]
    page = render([one | {"name": f"study{number}"} for number in range(8)], pd.DataFrame(columns=["paper"]), {})
    (tmp_path / "report.html").write_text("".join(page), encoding="utf-8")
    words = Page(tmp_path / "report.html").words
    assert words.count("differs?") == 8
    assert len(words) < 1000


@pytest.mark.slow
def test_a_long_walk_is_told_where_to_cut_and_that_line_works(tmp_path):
    rng, strides = np.random.default_rng(0), np.arange(550)
    for subject in range(4):
        for condition, usual_s in (("slow", 1.2), ("fast", 1.0)):
            stride_s = usual_s + 0.05 * np.exp(-3 * strides * usual_s / 120) + rng.normal(0, 0.015, strides.size)
            pd.DataFrame({"stride_time": stride_s}).to_csv(tmp_path / f"s{subject}_{condition}.csv", index=False)
    options = {"kind": "strides", "files": "{subject}_{condition}.csv", "stride_details": False}
    folder = run_jobs("analyze", tmp_path / "out", study=study(tmp_path, **options)) / "lab"
    whole = read_table(folder / "tables/settling.csv").iloc[-1]
    assert whole.ci_low < 120 < whole.ci_high
    (_, differs, _, changes), advice = answers(folder)
    assert re.search(r"It is 0\.\d+ s higher in slow than in fast", differs)
    assert (differs + changes + advice).count("The order of the conditions is unknown") == 1
    line = yaml.safe_load(re.search(r"`(window_s: .*?)`", advice)[1])
    run_jobs("analyze", tmp_path / "out", study=study(tmp_path, **options, **line, condition_order="varied"))
    assert read_table(folder / "tables/settling.csv").state.iloc[-1] == "steady"
    assert "order of the conditions" not in answers(folder)[0][3]
    methods = (folder / "methods.md").read_text()
    assert "8 recordings of 4 subjects" in methods
    assert f"analysed from {line['window_s'][0]} s to its end" in methods
    assert "Peng CK" in methods
    assert "Alcantara" not in methods


def test_two_files_give_answers_about_their_one_subject_and_blame_the_plate(tmp_path):
    for condition, speed_m_s in (("slow", 2.6), ("fast", 3.6)):
        force_n = running_force(np.random.default_rng(1), speed_m_s=speed_m_s)
        times_s = np.arange(force_n.shape[1]) / 300
        table = pd.DataFrame({"time": times_s, "Fx": force_n[0], "Fz": force_n[1] + 8 * times_s})
        table.to_csv(tmp_path / f"s1_{condition}.csv", index=False)
    options = {"kind": "force", "files": "{subject}_{condition}.csv", "gait": "running", "filter": {"cutoff_hz": 35}}
    folder = run_jobs("analyze", tmp_path / "out", study=study(tmp_path, **options)) / "lab"
    (_, differs, drifts, changes), advice = answers(folder)
    assert "higher in fast than in slow" in differs
    assert "a test across subjects needs at least 3" in differs
    assert float(re.search(r"typically changes by (\d+) N", drifts)[1]) == pytest.approx(240, rel=0.1)
    assert "The cause is the force plate" in drifts
    assert "with the plate's drift removed" in changes
    assert "cannot show whether gait had settled" in advice
    assert set(read_table(folder / "tables/verdicts.csv").verdict) == {"cannot tell"}
    assert "filtered at 35 Hz" in (folder / "methods.md").read_text()


@pytest.mark.slow
def test_short_walks_that_drift_either_way_a_broken_off_one_and_a_table_of_subjects(tmp_path):
    rng, passed = np.random.default_rng(2), np.linspace(-0.5, 0.5, 95)
    for subject, (shoe, speed) in itertools.product(range(6), itertools.product(("flat", "rocker"), ("slow", "fast"))):
        stride_s = 1 + 0.1 * (speed == "slow") + 0.1 * (-1) ** subject * passed + rng.normal(0, 0.015, passed.size)
        rows = slice(44, 51) if (subject, shoe, speed) == (5, "flat", "slow") else slice(None)
        pd.DataFrame({"stride_time": stride_s[rows]}).to_csv(tmp_path / f"S{subject}_{shoe}_{speed}.csv", index=False)
    (tmp_path / "subjects.csv").write_text("subject,mass_kg\n" + "".join(f"S{n},{60 + n}\n" for n in range(6)))
    assert main(["init", str(tmp_path)]) == 0
    proposed = yaml.safe_load((tmp_path / "study.yaml").read_text())["datasets"]["strides"]
    assert (proposed["files"], proposed["subjects"]) == ("{subject}_{factor}_{condition}.csv", "subjects.csv")
    folder = run_jobs("analyze", tmp_path / "out", study=study(tmp_path, **proposed, stride_details=False)) / "lab"
    (_, differs, drifts, changes), _ = answers(folder)
    assert differs.startswith("Condition has an effect on stride time.")
    assert drifts.startswith("Yes, stride time does. 23 of 23 recordings")
    assert changes.startswith("No.")
    assert "S5/flat" in Section.load(folder / "sections/answers.json").cautions[0]
    assert xr.load_dataset(folder / "cohort_levels.nc").shared_time[0] > 40


def check_first_screen(page, report):
    """Every question has its answer on the first screen, at the width of a laptop and of a phone."""
    for width in (1280, 400):
        page.set_viewport_size({"width": width, "height": 720})
        page.goto(report.as_uri())
        shown = page.locator(".answer" if width > 900 else ".brief li").all()[:4]
        for question, answer in zip(QUESTIONS, shown, strict=True):
            box = answer.bounding_box()
            assert answer.inner_text().startswith(question)
            assert answer.locator("strong").inner_text()
            assert box["y"] + box["height"] <= 720
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    links = page.evaluate("[...document.links].map(each => each.getAttribute('href'))")
    assert len(links) >= 8
    for link in links:
        assert page.locator(f'[id="{link[1:]}"]').count() == 1 if link[0] == "#" else (report.parent / link).is_file()
    assert page.evaluate("[...document.images].every(each => each.naturalWidth && each.src.startsWith('data:'))")


@pytest.mark.system
def test_the_demos_first_screen(page, shoes):
    check_first_screen(page, shoes / "report.html")


@pytest.mark.slow
def test_a_tables_starts_give_the_order_and_the_methods_say_what_ran_with_labels_as_typed(tmp_path):
    table = in_order(cohort(np.random.default_rng(0), 8, measures=3), 5).query("subject > 0 or condition == 'a'")
    table = table.assign(m0=table.m0 + 3 * table.period + 3 * (table.condition == "b"), start_s=100.0 * table.period)
    table.loc[5, ["m0", "m1", "m2"]] = np.nan
    table.drop(columns="period").replace({"condition": {"b": "x`y`z"}}).to_csv(tmp_path / "all.csv", index=False)
    design = {"primary": ["m0"], "margins": {"m1": 2}}
    options = {"kind": "measures", "files": "all.csv", "title": "<b>*Shoes*</b>", "design": design}
    said = gaitdrift("analyze", study(tmp_path, **options), cwd=tmp_path).stdout
    folder = tmp_path / "results/lab"
    period = read_table(folder / "tables/cohort_tests.csv").query("effect == 'period'").iloc[0]
    assert period.ci_low < 3 < period.ci_high
    assert period.n_subjects == 8
    methods = (folder / "methods.md").read_text()
    assert methods.startswith(r"# Methods: \<b\>\*Shoes\*\</b\>")
    for words in (
        "a fixed effect of period",
        "over the 2 other measures (Holm",
        "a margin of 2 for m1",
        "Schuirmann DJ",
    ):
        assert words in methods
    page = html.unescape((tmp_path / "results/report.html").read_text())
    assert "higher in x`y`z than in a" in page
    for sentence in read_table(folder / "tables/answers.csv").sentence:
        assert sentence.partition(". ")[2] in re.sub(r"<[a-z/][^>]*>", "", page)
        assert sentence.partition(". ")[2].replace("`", "") in said.replace("`", "")
    assert "Of 300 cycles, 299 were used and 1 was empty." in said


@pytest.mark.slow
def test_exponents_of_unequal_series_are_compared_on_stretches_of_one_length(tmp_path):
    rng = np.random.default_rng(1)
    for subject, (condition, strides) in itertools.product(range(3), (("short", 100), ("long", 300))):
        stride_s = 1.1 + 0.02 * fractional_gaussian_noise(0.75, strides, 1, rng)[0]
        pd.DataFrame({"stride_time": stride_s}).to_csv(tmp_path / f"s{subject}_{condition}.csv", index=False)
    options = {"kind": "strides", "files": "{subject}_{condition}.csv", "stride_details": False}
    folder = run_jobs("analyze", tmp_path / "out", study=study(tmp_path, **options)) / "lab"
    thirds = np.reshape(pd.read_csv(tmp_path / "s2_long.csv").stride_time, (3, 100))
    levels = from_dataset(read_artifact(folder / "cohort_levels.nc"))
    tested = levels.measures["ST_dfa1"].variants["none"][
        (levels.units.subject == "s2") & (levels.units.condition == "long")
    ]
    assert tested.item() == pytest.approx(np.mean([dfa(each).alpha for each in thirds]), abs=1e-4)
    assert "stretches of 100 strides" in (folder / "methods.md").read_text()
