"""The exact set of jobs that each kind of change runs again."""

import os
import re
import shlex
import shutil
import subprocess

import pytest

from gaitdrift.engine.outdated import is_outdated
from gaitdrift.io.tables import read_table
from gaitdrift.layout import ROOT
from lab import assert_same_results, results, write_lab, write_recording
from running import COMMAND, environment, gaitdrift, jobs_of_last_run

pytestmark = pytest.mark.slow
TRIALS, PAIRS, SUBJECTS = ["a_4", "a_5", "b_4", "b_5"], ["a_4_vs_5", "b_4_vs_5"], ["a", "b"]

FROM_STANCES = "segment_force segment_aerial gather_stances detrend_cycles shuffle_cycles"
FORCE_CHAIN = f"read_force take_fingerprint filter_force remove_drift {FROM_STANCES}"
STRIDE_CHAIN = "fit_stride_trends estimate_scaling"
COMPARING = "compare_conditions shuffle_comparisons"
AFTER_COMPARING = "tabulate_cycles tabulate_chance simulate_checks describe_checks plot_checks"
AFTER_SCALING = "summarise_strides match_exponents describe_strides plot_stride_exponents"
OF_STANCES = "tabulate_stances describe_stances tabulate_time_used describe_time_used"
OTHER_SUMMARIES = f"tabulate_segments {OF_STANCES} summarise_drift describe_drift plot_drift"
END = "score_claims write_report"
FOR_A_PAPER = "plot_verdicts write_methods tabulate_paper"
COURSES = "fit_time_courses measure_variability describe_courses"
ON_LEVELS = f"compare_cohort split_cohort describe_cohort judge_effects {COURSES} {FOR_A_PAPER}"
COHORT = f"measure_subjects plot_doubtful {ON_LEVELS}"


def jobs(rules, names=("",)):
    return {(rule, name) for rule in rules.split() for name in names}


SUMMARIES = jobs(f"{AFTER_COMPARING} {AFTER_SCALING} {OTHER_SUMMARIES} {COHORT} {END}")
UNLIKE = jobs("compare_recordings describe_unlike")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    gaitdrift("analyze", write_lab(folder), cwd=folder)
    return folder


@pytest.fixture
def lab(finished, tmp_path):
    """A finished study, moved to another folder, which is no change."""
    return shutil.copytree(finished, tmp_path / "lab")


def would_run(lab, **options):
    """The jobs that a dry run lists, and each rule's reason."""
    listed, reasons = set(), {}
    for line in gaitdrift("analyze", "study.yaml", "--dry-run", cwd=lab, **options).stdout.splitlines()[1:]:
        count, rule, reasons_and_names = re.fullmatch(r" *(\d+) +\S+ +(\w+) +(.*)", line).groups()
        reasons[rule], _, names = reasons_and_names.partition(": ")
        assert len(names.split(", ")) == int(count)
        listed |= jobs(rule, names.split(", "))
    return listed, reasons


def ran(lab):
    gaitdrift("analyze", "study.yaml", cwd=lab)
    return jobs_of_last_run(lab / "results")


def test_nothing_changed_or_files_only_touched(lab):
    before = results(lab / "results")
    for path in [*lab.glob("data/*"), lab / "study.yaml"]:
        os.utime(path)
    assert ran(lab) == set()
    assert results(lab / "results") == before


def test_a_reader_that_stops_early_is_no_failure(lab):
    command = f"{shlex.join(COMMAND)} analyze study.yaml | true; exit ${{PIPESTATUS[0]}}"
    done = subprocess.run(["bash", "-c", command], cwd=lab, capture_output=True, text=True, env=environment())
    assert (done.returncode, done.stderr) == (0, "")
    assert not is_outdated(lab / "results")


def test_a_recording_edited_even_with_its_old_time_stamp(lab):
    stamp = (lab / "data/a_5.csv").stat().st_mtime
    os.utime(write_recording(lab, "a", 5, seed=1), (stamp, stamp))
    listed, reasons = would_run(lab)
    own = jobs(f"{FORCE_CHAIN} {STRIDE_CHAIN}", ["a_5"]) | jobs(COMPARING, ["a_4_vs_5"])
    assert listed == own | jobs("plot_stances plot_changes", ["a"]) | SUMMARIES | UNLIKE
    assert (reasons["read_force"], reasons["filter_force"]) == ("file changed", "an earlier stage runs")


def test_a_recording_added_and_removed_again(lab, finished):
    added = write_recording(lab, "b", 6)
    own = jobs(f"{FORCE_CHAIN} {STRIDE_CHAIN}", ["b_6"]) | jobs(COMPARING, ["b_5_vs_6"])
    figures = jobs("plot_stances plot_changes", ["b"])
    assert ran(lab) == own | figures | SUMMARIES | UNLIKE
    assert "6" in set(read_table(lab / "results/lab/tables/comparisons.csv").condition_b)
    added.unlink()
    assert ran(lab) == figures | SUMMARIES | UNLIKE
    assert_same_results(lab / "results", finished / "results")


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        (
            "alpha: 0.01",
            jobs("detrend_cycles shuffle_cycles", TRIALS)
            | jobs(COMPARING, PAIRS)
            | jobs("plot_changes", SUBJECTS)
            | jobs(f"{AFTER_COMPARING} {ON_LEVELS} {END}"),
        ),
        ("scaling: {min_box: 5}", jobs("estimate_scaling", TRIALS) | jobs(f"{AFTER_SCALING} {COHORT} {END}")),
        ("smoothing: none", set()),
        ("labels: {4: slow}", jobs(f"judge_effects describe_courses plot_stride_exponents {FOR_A_PAPER} {END}")),
        ("figures: {colours: {4: navy}}", jobs(f"{FOR_A_PAPER} {END}")),
    ],
    ids=["alpha", "scaling", "unused", "label", "colour"],
)
def test_one_parameter(lab, setting, expected):
    (lab / "study.yaml").write_text(f"{setting}\n{(lab / 'study.yaml').read_text()}")
    listed, reasons = would_run(lab)
    assert listed == expected
    assert not expected or f"{setting.partition(':')[0]} changed" in reasons.values()


@pytest.mark.parametrize(
    ("module", "edit", "expected"),
    [
        (
            "signals/quality.py",
            ("(0.3, 2.5)", "(0.3, 3.0)"),
            jobs(f"{FROM_STANCES} {STRIDE_CHAIN}", TRIALS)
            | jobs(COMPARING, PAIRS)
            | jobs("plot_stances plot_changes", SUBJECTS)
            | SUMMARIES,
        ),
        (
            "report/style.py",
            ("#0072B2", "#0000FF"),
            jobs("plot_stances plot_changes", SUBJECTS)
            | jobs("plot_checks plot_drift plot_stride_exponents plot_verdicts plot_doubtful")
            | jobs(END),
        ),
    ],
    ids=["numerics", "colour"],
)
def test_one_library_module(lab, tmp_path, module, edit, expected):
    copy = tmp_path / "checkout"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "results", "__pycache__", "tests", "docs"))
    file = copy / "src/gaitdrift" / module
    file.write_text(file.read_text().replace(*edit))
    listed, reasons = would_run(lab, env={"PYTHONPATH": str(copy / "src")})
    assert listed == expected
    assert "code changed" in reasons.values()


def test_without_its_records_nothing_is_trusted(lab):
    shutil.rmtree(lab / "results/.snakemake")
    gaitdrift("analyze", "study.yaml", "--", "--until", "read_force", cwd=lab)
    assert {name.split("/")[1] for name in results(lab / "results")} == {"read"}


def test_a_file_that_was_spoilt_fails_on_every_run_and_a_deleted_table_is_made_again(lab):
    (lab / "results/lab/tables/slopes.csv").unlink()
    assert would_run(lab)[1]["tabulate_cycles"] == "not made yet"
    (lab / "data/a_5.csv").write_bytes(b"\0\1\2")
    for _ in range(2):
        assert "a_5.csv" in gaitdrift("analyze", "study.yaml", cwd=lab, status=1).stderr


def test_a_quick_run_gives_the_same_answers_and_a_full_one_adds_only_the_rest(finished, tmp_path):
    write_lab(tmp_path)
    said = gaitdrift("analyze", "study.yaml", "--quick", cwd=tmp_path).stdout
    quick, files, whole = (
        jobs_of_last_run(tmp_path / "results"),
        results(tmp_path / "results"),
        results(finished / "results"),
    )
    assert not {rule for rule, _ in quick} & {"shuffle_cycles", "simulate_checks", "plot_stances", "split_cohort"}
    for name in ("answers", "verdicts", "cohort_tests", "measures", "paper_table"):
        assert files[f"lab/tables/{name}.csv"] == whole[f"lab/tables/{name}.csv"]
    assert "quick run" in said
    assert b"report of a quick run" in files["report.html"]
    assert b"report of a quick run" not in whole["report.html"]
    assert ran(tmp_path) & quick == jobs(f"describe_cohort write_methods {END}")
    assert_same_results(tmp_path / "results", finished / "results")


def test_a_quick_run_keeps_of_a_full_one_only_what_still_holds(lab):
    write_recording(lab, "a", 4, seed=1)
    gaitdrift("analyze", "study.yaml", "--quick", cwd=lab)
    files = results(lab / "results")
    assert {"lab/shuffle/b_4.nc", "lab/shuffle/a_5.nc", "lab/figures/stances_b.png"} <= files.keys()
    assert not {"lab/shuffle/a_4.nc", "lab/figures/stances_a.png", "lab/tables/prevalence.csv"} & files.keys()
    assert {name for rule, name in would_run(lab)[0] if rule == "shuffle_cycles"} == {"a_4"}
