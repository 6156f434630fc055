"""Render the report from its sections."""

import base64
import io
import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, get_args
from urllib.parse import quote

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from PIL import Image

from gaitdrift.layout import WORKFLOW
from gaitdrift.phrases import CHECK_FIRST, NOTHING_SERIOUS, QUESTIONS, listed
from gaitdrift.report.links import by_name, marked_up
from gaitdrift.report.section import Answer, Claim, Section, Verdict

_CLAIM_COLUMNS = ["dataset", "claim", "published", "obtained", "verdict", "note", "paper"]
_MOST_NAMED = 3
_EVERY = "every recording"
_SCREEN_DPI = 111


def _data_address(path: Path) -> str:
    """WebP takes a quarter of the room. The folder figures/ keeps the PNG."""
    with Image.open(path) as image:
        scale = min(_SCREEN_DPI / image.info.get("dpi", [_SCREEN_DPI])[0], 1)  # a figure for print is larger
        size = round(scale * image.width), round(scale * image.height)
        image.convert("RGB").resize(size).save(packed := io.BytesIO(), "WEBP", quality=88, method=1)
    return "data:image/webp;base64," + base64.b64encode(packed.getvalue()).decode()


def _vector_files(picture: Path) -> dict[str, str]:
    """The addresses of the files that were drawn with a PNG file, by their formats."""
    paths = [path for ending in (".pdf", ".svg") if (path := picture.with_suffix(ending)).exists()]
    return {path.suffix[1:].upper(): quote("/".join(path.parts[-3:])) for path in paths}


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, dict) and value:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _named(labels: list[str]) -> str:
    return listed(labels, _MOST_NAMED).replace(" / ", "/")


def _soundness(own: Answer, dataset: Mapping[str, Any], sections: Collection[Section]) -> Answer:
    """The first answer, from what every section knows."""
    cautions = [line for each in sections for line in each.cautions]
    lines = [*own.lines, *(line for each in sections for line in each.analysed), *cautions]
    if dataset["excluded"]:
        lines.append(f"The study file's `exclude` leaves out {_named(dataset['excluded'])}.")
    passed_over = [*dataset["excluded"], _EVERY]
    if noted := list(dict.fromkeys(label for label, _ in dataset["notes"] if label not in passed_over)):
        lines.append(f"The notes say more on these recordings, by subject and condition: {_named(noted)}.")
    return Answer(CHECK_FIRST if cautions else NOTHING_SERIOUS, lines, "notes")


def _merged(notes: list[Any], recordings: int) -> list[tuple[str, str]]:
    """A note that every recording has is given once."""
    counts = Counter(note for _, note in set(notes))
    is_common = {note: count == recordings > 1 for note, count in counts.items()}
    return list(dict.fromkeys((_EVERY if is_common[note] else label, note) for label, note in notes))


def _laid_out(dataset: dict[str, Any]) -> dict[str, Any]:
    """`sections` are by the stems of their files. One with nothing to say is left out."""
    sections: dict[str, Section] = dataset["sections"]
    for section in sections.values() if dataset.get("quick") else ():  # a quick run draws few figures
        section.blocks = [each for each in section.blocks if "stem" not in each or each["stem"] in dataset["figures"]]
    left_out = [(label, "Left out by `exclude:` in the settings.") for label in dataset["excluded"]]
    noted = [tuple(row) for section in sections.values() for row in section.exclusions]
    dataset = dataset | {"notes": [*left_out, *_merged(noted, dataset["recordings"])]}
    shown = {stem: each for stem, each in sections.items() if each.findings or each.blocks}
    answers = next((list(each.answers) for each in sections.values() if each.answers), [])
    if answers:
        answers[0] = _soundness(answers[0], dataset, sections.values())
    ranks = {stem: each.rank for stem, each in shown.items() if each.rank is not None}
    return dataset | {
        "answers": [(each.question or usual, each) for usual, each in zip(QUESTIONS, answers, strict=False)],
        "lead_figure": next((each.lead_figure for each in sections.values() if each.lead_figure), ""),
        "files": by_name(dataset["files"]),
        "anchors": {*shown, "notes"},
        "open": {stem: shown[stem] for stem in sorted(ranks, key=ranks.__getitem__)},
        "folded": {stem: each for stem, each in shown.items() if stem not in ranks},
    }


def answers_of(sections: Mapping[str, Section], excluded: list[str], recordings: int) -> list[tuple[str, Answer]]:
    """Each question that opens a dataset's report, with its answer."""
    return _laid_out({"sections": sections, "excluded": excluded, "recordings": recordings, "files": []})["answers"]


def _papers(datasets: list[dict[str, Any]], claims: pd.DataFrame) -> list[dict[str, Any]]:
    papers = []
    for paper, rows in claims.groupby("paper", sort=False):
        own = [each for each in datasets if each["paper"] == paper]
        said = [section.conclusion for each in own for section in each["sections"].values()]
        said += [f"Its claim was not tested. {each['no_data'][1]}" for each in own if each["no_data"]]
        line = " ".join(filter(None, dict.fromkeys(said)))
        papers.append({"name": paper, "line": line, "rows": rows.fillna("").to_dict("records")})
    return papers


def render(datasets: list[dict[str, Any]], claims: pd.DataFrame, versions: Mapping[str, str]) -> Iterator[str]:
    """The page, piece by piece, so that its figures are never all in memory."""
    environment = Environment(
        loader=FileSystemLoader(WORKFLOW / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    sections = [section for each in datasets for section in each["sections"].values()]
    labels = {label for each in sections for label in each.labels}
    environment.filters |= {"data_address": _data_address, "vector_files": _vector_files}
    environment.filters["marked_up"] = lambda text, dataset: marked_up(text, labels, dataset["files"])
    environment.filters["flattened"] = lambda settings: dict(_flattened(settings))
    return environment.get_template("report.html").generate(
        datasets=list(map(_laid_out, datasets)),
        papers=_papers(datasets, claims),
        verdicts=get_args(Verdict),
        versions=versions,
        citations=sorted({text for section in sections for text in section.citations}),
    )


def scorecard(sections: Iterable[Path], owners: Mapping[str, list[Any]]) -> pd.DataFrame:
    """Every published claim. For each dataset, `owners` has the one that lists it, its paper and its `no_data`."""
    claims: dict[str, list[Claim]] = {name: [] for name in owners}
    for path in sections:
        claims[path.parents[1].name] += Section.load(path).claims
    rows = []
    for name, (owner, paper, no_data) in owners.items():
        untested = [Claim(no_data[0], "", None, "no data", no_data[1])] if no_data else []
        rows += [{"dataset": owner, "paper": paper} | vars(claim) for claim in (*claims[name], *untested)]
    return pd.DataFrame(rows, columns=_CLAIM_COLUMNS)
