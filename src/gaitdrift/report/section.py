"""What a path tells the report, as plain data. All text is shown as text, but for `code` in backticks."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

YES, NO, UNKNOWN = "yes", "no", "cannot tell"
Verdict = Literal["agrees", "differs", "partial data", "no data"]
_MOST_ROWS = 400
_MOST_FIGURES = 4  # the page holds its pictures, and must stay small enough to open


@dataclass(frozen=True)
class Claim:
    """A row of reproduction.csv."""

    claim: str
    published: float | str
    obtained: float | str | None
    verdict: Verdict
    note: str = ""


def judge(
    claim: str, published: float, obtained: float | None, tolerance: float, *, partial: str = "", note: str = ""
) -> Claim:
    """Hold a computed value against a published one. Pass `job.caveat` as `partial`: such data gets no verdict."""
    if obtained is None or not math.isfinite(obtained):
        return Claim(claim, published, None, "no data", note)
    value = float(f"{obtained:.6g}")
    if partial:
        return Claim(claim, published, value, "partial data", f"{partial.capitalize()}. {note}".strip())
    verdict: Verdict = "agrees" if abs(obtained - published) <= tolerance * (1 + 1e-9) else "differs"
    return Claim(claim, published, value, verdict, f"Tolerance ±{tolerance:.3g}. {note}".strip())


def judge_error(claim: str, error: float | None, tolerance: float, *, partial: str = "", note: str = "") -> Claim:
    """For a claim that was made in words: hold an error against a tolerance of ours, with no published number."""
    return replace(judge(claim, 0, error, tolerance, partial=partial, note=note), published="none given")


def cell_text(value: Any) -> str:
    """A table's cell as the report shows it."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else f"{value:.0f}" if 1e3 <= abs(float(value)) < 1e7 else f"{value:.3g}"
    return "" if value is None or value is pd.NA else str(value)


@dataclass(frozen=True)
class Answer:
    """To one of the four questions that open a dataset."""

    short: str
    lines: list[str]
    evidence: str = ""  # the stem of a section's file
    verdict: str = ""  # for answers.csv: yes, no or cannot tell
    question: str = ""  # if it is not the usual one at its place


@dataclass
class Section:
    """One topic of one dataset. Its findings come first, and then its blocks in the order added."""

    title: str
    findings: list[str] = field(default_factory=list)  # a few sentences that answer the user's question
    blocks: list[dict[str, Any]] = field(default_factory=list)
    exclusions: list[tuple[str, str]] = field(default_factory=list)  # (recording, what was left out or noted, and why)
    claims: list[Claim] = field(default_factory=list)
    citations: list[str] = field(default_factory=list)
    headlines: dict[str, float] = field(default_factory=dict)  # by a name in words; for sensitivity grids
    rank: float | None = None  # its place among those that are shown open; the others fold away below
    answers: list[Answer] = field(default_factory=list)
    analysed: list[str] = field(default_factory=list)  # for the first answer: what was used, and what was left out
    cautions: list[str] = field(default_factory=list)  # for the same: what to look at before trusting the rest
    labels: list[str] = field(default_factory=list)  # the user's own words with backticks, which are no code
    conclusion: str = ""  # for the scorecard: whether its paper's conclusions hold, and why claims differ
    lead_figure: str = ""  # the stem of a figure that opens the dataset, across the whole page

    def text(self, paragraph: str, *, folded: str = "") -> None:
        """With `folded`, only those words show until they are clicked."""
        self.blocks.append({"kind": "text", "text": paragraph} | ({"folded": folded} if folded else {}))

    def figure(self, stem: str, caption: str, *, folded: bool = False) -> None:
        """Show `figures/<stem>.png`, which another job draws. A folded one opens on a click."""
        self.blocks.append({"kind": "figure", "stem": stem, "caption": caption, "folded": folded})

    def table(self, table: pd.DataFrame, caption: str, *, folded: bool = False, note: str = "") -> None:
        """Show a table, with its column names as they are and a `note` below. A long one is cut, and says so."""
        if len(table) > _MOST_ROWS:
            caption += f" The first {_MOST_ROWS} of {len(table)} rows."
        rows = [[cell_text(cell) for cell in row] for row in table.head(_MOST_ROWS).itertuples(index=False)]
        columns = [str(name) for name in table.columns]
        shown = {"columns": columns, "rows": rows, "note": note}
        self.blocks.append({"kind": "table", "caption": caption, "folded": folded} | shown)

    def note_each(self, notes: pd.DataFrame) -> None:
        """List a table's `note` on each recording among the exclusions."""
        self.exclusions += [(recording_label(row), row["note"]) for row in notes.to_dict("records")]

    def gallery(self, captions: Mapping[str, str]) -> None:
        """Show a figure for each subject or recording, by its stem. All but the first are folded."""
        for index, (stem, caption) in enumerate(list(captions.items())[:_MOST_FIGURES]):
            self.figure(stem, caption, folded=index > 0)
        if len(captions) > _MOST_FIGURES:
            self.text(f"The list stops at {_MOST_FIGURES}. All {len(captions)} are in the dataset's folder figures/.")
            self.blocks[-1]["stem"] = next(iter(captions))  # so that it goes where the figures do

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self), default=lambda number: number.item()), encoding="utf-8")

    @classmethod
    def load(cls, path: Path) -> "Section":
        saved = json.loads(path.read_text(encoding="utf-8"))
        claims = [Claim(**claim) for claim in saved["claims"]]
        return cls(**saved | {"claims": claims, "answers": [Answer(**answer) for answer in saved["answers"]]})


def recording_label(attributes: Any) -> str:
    """How the report names the recording of an artifact's `attrs`, or of a table's row."""
    return " / ".join(filter(None, (attributes.get(key) for key in ("subject", "condition", "trial"))))
