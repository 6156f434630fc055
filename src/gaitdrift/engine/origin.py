"""Remember which study file and settings each dataset of an output folder came from, for the explorer."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from gaitdrift.engine.datasets import Datasets
from gaitdrift.io.files import write_text
from gaitdrift.layout import STATE
from gaitdrift.options.settings import Settings


@dataclass(frozen=True)
class Origin:
    """A dataset's settings, whose paths start at `folder`. `study_file` is None if it has none, or none any more."""

    settings: Settings
    folder: Path
    study_file: Path | None = None
    excluded: list[str] = field(default_factory=list)  # the recordings that `exclude` left out
    recordings: int = 0  # how many were analysed


def record(datasets: Datasets) -> None:
    for each in datasets.chosen():
        file = datasets.study_file if datasets.command == "analyze" else None
        # A study is often moved together with its results, so the way from one to the other comes first.
        places = [os.path.relpath(file, datasets.out.resolve()), str(file)] if file else []
        settings = datasets.settings[each.name].model_dump(mode="json", exclude_defaults=True)
        stored = {
            "study_file": places,
            "folder": str(each.study_folder),
            "settings": settings,
            "excluded": each.excluded,
            "recordings": len(each.recordings),
        }
        write_text(datasets.out / STATE / "origins" / f"{each.name}.json", json.dumps(stored))


def origin_of(out: Path, name: str) -> Origin | None:
    """None for the results of a release that did not record it."""
    try:
        stored = json.loads((out / STATE / "origins" / f"{name}.json").read_text(encoding="utf-8"))
        settings = Settings.model_validate(stored["settings"])
    except (OSError, ValueError):
        return None
    file = next((path.resolve() for place in stored["study_file"] if (path := out / place).is_file()), None)
    return Origin(
        settings, file.parent if file else Path(stored["folder"]), file, stored["excluded"], stored["recordings"]
    )
