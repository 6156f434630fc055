"""The paper's tables as a page that Word opens, and from which they can be pasted into it."""

import re
from collections.abc import Iterator
from html import escape
from typing import NamedTuple

import pandas as pd

from gaitdrift.paper import notes
from gaitdrift.paper.table import MEASURE, PaperTable, with_interval
from gaitdrift.report.words import capitalised, decimals_for, fixed
from gaitdrift.verdicts.cells import Cell

_MOST_COLUMNS = 9  # that fit across a page
_LANDSCAPE = "@page Section1 {size:29.7cm 21cm;mso-page-orientation:landscape} div.Section1 {page:Section1}"
_RULE = "1px solid black"


class Exhibit(NamedTuple):
    title: str
    table: pd.DataFrame
    notes: str


def reliability_frame(paper: PaperTable, reliability: pd.DataFrame) -> pd.DataFrame:
    """The rows of reliability.csv for the table's measures, as text."""
    rows, factors = [], [each.name for each in sorted(paper.design.factors, key=lambda each: each.within)]
    for name in paper.measures:
        own = reliability[reliability.measure == name]
        decimals = decimals_for(own["sem"].max(), 2)
        for place, row in enumerate(own.to_dict("records")):
            cell = Cell({factor: row[factor] for factor in factors}, 0, 0)
            rows.append(
                {
                    MEASURE: "" if place else paper.labels.with_units(name),
                    "Condition": capitalised(cell.label(paper.labels)),
                    "Subjects": str(row["n_subjects"]),
                    "Trials": str(row["n_trials"]),
                    "ICC(2,1) (95 % CI)": with_interval(row["icc"], row["icc_low"], row["icc_high"], 2),
                    "SEM": fixed(row["sem"], decimals),
                    "MDC95": fixed(row["mdc95"], decimals),
                }
            )
    return pd.DataFrame(rows)


def exhibits(paper: PaperTable, reliability: pd.DataFrame) -> Iterator[Exhibit]:
    """The means and the comparisons share one table if that fits across a page."""
    of_means, of_tests = " ".join(notes.of_means(paper)), " ".join(notes.of_tests(paper))
    if not paper.test_columns:
        yield Exhibit("Means", paper.frame(), of_means)
    elif 1 + len(paper.mean_columns) + len(paper.test_columns) <= _MOST_COLUMNS:
        yield Exhibit("Means and comparisons", paper.frame(), f"{of_means} {of_tests}".strip())
    else:
        yield Exhibit("Means", paper.frame(tests=False), of_means)
        yield Exhibit("Comparisons", paper.frame(means=False), of_tests)
    if len(repeated := reliability_frame(paper, reliability)):
        yield Exhibit("Reliability between trials", repeated, notes.OF_RELIABILITY)


def _unbroken(text: str) -> str:
    """A narrow column may break a line before a bracket, but not within one, nor between a number and its unit."""
    return re.sub(r"\([^()]*\)|\d [\w/%]|[=<] ", lambda found: found[0].replace(" ", "\N{NO-BREAK SPACE}"), text)


def _row(cells: list[str], tag: str, extra: str = "") -> str:
    """Word keeps only the styles that stand on the cells themselves."""
    style = f"padding:2pt 5pt;text-align:left;vertical-align:top;font-size:9pt;{extra}"
    return "<tr>" + "".join(f'<{tag} style="{style}">{escape(_unbroken(each))}</{tag}>' for each in cells) + "</tr>"


def _table(table: pd.DataFrame) -> Iterator[str]:
    yield '<table style="border-collapse:collapse;font-family:Arial,sans-serif">'
    yield f"<thead>{_row(list(table.columns), 'th', f'border-top:{_RULE};border-bottom:{_RULE}')}</thead>"
    for place, cells in enumerate(table.to_numpy().tolist(), 1):
        yield _row(cells, "td", f"border-bottom:{_RULE}" if place == len(table) else "")
    yield "</table>"


def as_html(shown: list[Exhibit], caveat: str) -> str:
    lines = ["<!doctype html>", '<html lang="en">', '<head><meta charset="utf-8"><title>Tables</title>']
    lines += [f"<style>{_LANDSCAPE}</style></head>", '<body style="font-family:Arial,sans-serif;font-size:10pt">']
    lines.append('<div class="Section1">')
    for number, each in enumerate(shown, 1):
        title = f"{each.title} ({caveat})" if caveat else each.title
        lines += [f"<p><b>Table {number}.</b> {escape(title)}.</p>", *_table(each.table)]
        lines.append(f'<p style="font-size:8pt;max-width:60em">{escape(each.notes)}</p>')
    return "\n".join([*lines, "</div></body>", "</html>", ""])
