"""Render the report from its sections."""

import base64
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, get_args

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from gaitdrift.layout import WORKFLOW
from gaitdrift.report.section import Claim, Section, Verdict


def _data_address(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, dict) and value:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def render(datasets: list[dict[str, Any]], claims: pd.DataFrame, versions: Mapping[str, str]) -> Iterator[str]:
    """The page, piece by piece, so that a large cohort's figures are never all in memory."""
    environment = Environment(
        loader=FileSystemLoader(WORKFLOW / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"data_address": _data_address, "flattened": lambda settings: dict(_flattened(settings))}
    for dataset in datasets:
        left_out = [(label, "Left out by `exclude:` in the settings.") for label in dataset["excluded"]]
        noted = [tuple(row) for section in dataset["sections"] for row in section.exclusions]
        dataset["exclusions"] = list(dict.fromkeys(left_out + noted))
    return environment.get_template("report.html").generate(
        datasets=datasets,
        claims={name: rows.fillna("").to_dict("records") for name, rows in claims.groupby("dataset", sort=False)},
        verdicts=get_args(Verdict),
        versions=versions,
        citations=sorted({text for entry in datasets for section in entry["sections"] for text in section.citations}),
    )


def scorecard(sections: Iterable[Path], owners: Mapping[str, list[Any]]) -> pd.DataFrame:
    """Every published claim. For each dataset, `owners` has the one that lists it, and its `no_data`."""
    claims: dict[str, list[Claim]] = {name: [] for name in owners}
    for path in sections:
        claims[path.parents[1].name] += Section.load(path).claims
    rows = []
    for name, (owner, no_data) in owners.items():
        untested = [Claim(no_data[0], "", None, "no data", no_data[1])] if no_data else []
        rows += [{"dataset": owner} | vars(claim) for claim in (*claims[name], *untested)]
    return pd.DataFrame(rows, columns=["dataset", "claim", "published", "obtained", "verdict", "note"])
