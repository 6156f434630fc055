"""What the terminal says at the end of a run."""

import csv
import json
import shutil
import sys
import textwrap
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

from tqdm import tqdm

from gaitdrift.engine import library_warnings, outdated, stops, workers
from gaitdrift.engine.dataset import Dataset
from gaitdrift.engine.datasets import Datasets
from gaitdrift.engine.progress import Progress
from gaitdrift.io.files import write_text
from gaitdrift.layout import STATE
from gaitdrift.phrases import CHECK_FIRST, NOTHING_SERIOUS, QUESTIONS

_MOST_FAILURES = 20
_MOST_NAMES = 4
_WIDEST = 110  # characters of a line


def _record(datasets: Datasets, progress: Progress) -> None:
    jobs = [[job.rule, job.place.name, job.reason] for job in progress.started.values()]
    write_text(datasets.out / STATE / "last_run.json", json.dumps(jobs))


def say_if_outdated(out: Path) -> None:
    if outdated.is_outdated(out):
        print(f"The report in {out} is from an earlier run, and is marked as outdated.", file=sys.stderr)


def dry_run(progress: Progress) -> None:
    """List what would run and why, a line for each dataset, rule and reason."""
    groups = defaultdict(list)
    for job in progress.started.values():
        groups[job.place.dataset.partition("/")[0], job.rule, job.reason].append(job.place.name)
    print(f"{len(progress.started)} jobs would run." if groups else "Nothing to do: all is up to date.")
    for (dataset, rule, reason), names in sorted(groups.items(), key=lambda item: (not item[0][0], item[0][0])):
        shown = ", ".join(sorted(filter(None, names))[:_MOST_NAMES]) + ", ..." * (len(names) > _MOST_NAMES)
        print(f"{len(names):6}  {dataset or '(all)':18} {rule:26} {reason}" + (f": {shown}" if names[0] else ""))


def _answers(dataset: Dataset) -> list[tuple[str, str, list[str]]]:
    """The report's four answers, each as its question, its short form and its further sentences."""
    folder = dataset.out / dataset.name / "sections"
    sections = [json.loads(path.read_text("utf-8")) for path in sorted(folder.glob("*.json"))]
    sections.sort(key=lambda section: bool(section["answers"]))  # as on the page, the counts come first
    given = zip(QUESTIONS, (each for section in sections for each in section["answers"]), strict=False)
    answers = [(each.get("question") or usual, each["short"], each["lines"]) for usual, each in given]
    if not answers:
        return []
    analysed, cautions = ([line for each in sections for line in each[key]] for key in ("analysed", "cautions"))
    soundness = QUESTIONS[0], CHECK_FIRST if cautions else NOTHING_SERIOUS, [*answers[0][2], *analysed, *cautions]
    return [soundness, *answers[1:]]


def _print_answers(dataset: Dataset, *, in_full: bool) -> None:
    """Only a terminal gets its lines wrapped, so that a sentence can be searched for in a file."""
    if answers := _answers(dataset):
        print(f"\n{dataset.settings.title or dataset.name}{' (simulated data)' * dataset.simulated}")
    width = min(shutil.get_terminal_size().columns, _WIDEST) if sys.stdout.isatty() else sys.maxsize
    for question, short, lines in answers:
        print(textwrap.fill(f"{question} {short}", width, initial_indent="  ", subsequent_indent="    "))
        if in_full and lines:
            indent = " " * 4
            print(textwrap.fill(" ".join(lines), width, initial_indent=indent, subsequent_indent=indent))


def first_answers(dataset: Dataset) -> None:
    """While a full run goes on: what the tests have come to. Whether the data is sound may not be known yet."""
    path = dataset.out / dataset.name / "sections/answers.json"
    answers = zip(QUESTIONS[1:], json.loads(path.read_text("utf-8"))["answers"][1:], strict=True)
    lines = [f"  {each.get('question') or usual} {each['short']}" for usual, each in answers]
    heading = f"First answers for {dataset.name}{' (simulated data)' * dataset.simulated}, while the checks still run:"
    with suppress(BrokenPipeError):
        tqdm.write("\n".join([heading, *lines]))
        sys.stdout.flush()


def success(datasets: Datasets, progress: Progress, elapsed_s: float) -> None:
    """Say how much ran, how the published claims fared, where the report is, and what it concludes."""
    _record(datasets, progress)
    ran = len(progress.started)
    print(f"Ran {ran} jobs in {elapsed_s:.0f} s." if ran else "Nothing to do: all is up to date.")
    if outdated.is_outdated(datasets.out):  # Snakemake was told to stop short of the report
        return say_if_outdated(datasets.out)
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    if (scorecard := datasets.out / "reproduction.csv").exists():
        with scorecard.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                verdicts[row["dataset"]][row["verdict"]] += 1
    for each in datasets.chosen():
        claims = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts[each.name].items()))
        if facts := list(filter(None, ["simulated" * each.simulated, each.coverage, claims and f"claims: {claims}"])):
            print(f"  {each.name}: {'; '.join(facts)}")
        if (by_hand := datasets.out / each.name / "sections/left_out.json").exists():
            for line in json.loads(by_hand.read_text("utf-8"))["findings"]:
                print(f"  {each.name}: {line}")
    if (datasets.out / "report.html").exists():
        print(f"Report: {datasets.out / 'report.html'}")
    if datasets.command == "analyze":
        for folder in (datasets.out / each.name for each in datasets.chosen()):
            if (folder / "methods.md").exists():
                print(f"For your paper, in {folder}: tables/paper_table.html, figures/cohort_means.pdf and methods.md")
    if datasets.is_quick:
        print("This was a quick run. The same command without --quick adds the checks and the other figures.")
    for each in datasets.chosen():
        _print_answers(each, in_full=datasets.command == "analyze" or len(datasets.chosen()) == 1)


def failures(datasets: Datasets, progress: Progress) -> int:
    """Give each failed job's message once, and how to go on. Returns the exit status."""
    messages: dict[str, None] = {}
    recordings = set()
    by_own_log = set()
    for number, job in progress.failed.items():
        log = datasets.out / job.log
        # A cluster job leaves only its log, and a full disk leaves none.
        said = log.read_text(encoding="utf-8") if log.exists() else workers.failures.get(log, "")
        message, _, traceback = said.partition(library_warnings.HEADING)[0].strip().partition("\n\nTraceback")
        if message:
            by_own_log.add(number)
            messages[message + (f" ({log})" if traceback else "")] = None
            if job.rule.startswith("read_") and job.place.recording and not traceback:
                labels = job.place.labels(datasets[job.place.dataset]) or {}
                recordings.add("/".join(filter(None, labels.values())))
    unmended = [stop for stop in progress.stops if stop.jobs & progress.failed.keys()]
    messages = dict.fromkeys(stops.explained(unmended, by_own_log=by_own_log)) | messages
    for message in list(messages)[:_MOST_FAILURES]:
        print(f"error: {message}", file=sys.stderr)
    if len(messages) > _MOST_FAILURES:
        print(f"... and {len(messages) - _MOST_FAILURES} more, in {datasets.out / 'logs'}", file=sys.stderr)
    print("The run is not complete, and wrote no report. What finished is kept.", file=sys.stderr)
    if recordings:
        listed = json.dumps(sorted(recordings), ensure_ascii=False)
        print(f"To go on without these recordings, add to their dataset: exclude: {listed}", file=sys.stderr)
    _record(datasets, progress)
    return 1
