"""Save what the explorer shows, never over a file that exists."""

import io
import json
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml
from matplotlib.figure import Figure
from scipy.io import savemat

from gaitdrift.errors import InputError
from gaitdrift.explorer.datasets import CurveSet
from gaitdrift.io.artifacts import write_artifact
from gaitdrift.io.tables import write_table
from gaitdrift.options.settings import Settings
from gaitdrift.waveforms.chain import OPTIONS, STAGES
from gaitdrift.waveforms.curves import RECORDING, Curves, to_dataset

Files = dict[str, bytes]  # contents, by what follows the chosen name

DATA_FORMATS = ("csv", "mat", "nc")
PICTURE_FORMATS = ("png", "pdf", "jpg")
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
_LABELS = [*RECORDING, "trial"]


def write_new(folder: Path, name: str, files: Files) -> list[Path]:
    """Write all of the files, or none if a name is taken."""
    if not _NAME.fullmatch(name):
        raise InputError(f'"{name}" cannot name a file. Use up to 64 letters, digits, - and _, and no ending.')
    written: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for ending, content in files.items():
            with (path := folder / f"{name}{ending}").open("xb") as file:
                written.append(path)
                file.write(content)
    except OSError as error:
        for path in written:
            path.unlink()
        cure = "Choose another name." if isinstance(error, FileExistsError) else "Check the folder and its disk."
        raise InputError(f"{error.filename or folder}: {error.strerror}. Nothing was saved. {cure}") from None
    return written


def _wide(curves: Curves) -> pd.DataFrame:
    units = "" if curves.units == "1" else f" ({curves.units})"
    samples = pd.DataFrame(curves.values, columns=[f"t{i + 1}{units}" for i in range(curves.values.shape[1])])
    return pd.concat([curves.facts[_LABELS], samples], axis=1)


def table_files(tables: Mapping[str, pd.DataFrame], caveat: str) -> Files:
    """Tables as the workflow writes them."""
    files = {}
    with tempfile.TemporaryDirectory() as folder:
        for stem, table in tables.items():
            write_table(table.assign(data=caveat) if caveat else table, Path(folder) / "table")
            files[f"_{stem}.csv"] = (Path(folder) / "table").read_bytes()
    return files


def data_files(curves: Curves, stage: str, ending: str, settings: Settings, caveat: str) -> Files:
    """The curves of one stage, a row each, with their labels."""
    if ending == "csv":
        return table_files({stage: _wide(curves)}, caveat)
    about = {
        "stage": stage,
        "data": caveat or "recorded",
        "parameters": json.dumps({k: settings.lookup(k) for k in OPTIONS}),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"curves.{ending}"
        if ending == "mat":
            facts = {name: column.to_numpy() for name, column in curves.facts.items()}
            savemat(path, {"curves": curves.values, "units": curves.units} | facts | about, oned_as="column")
        else:
            along = "node" if stage in STAGES[3:] else "sample"
            write_artifact(to_dataset(curves, f"{stage} curves", along=along, rows="curve"), path, about)
        return {f"_{stage}.{ending}": path.read_bytes()}


def picture(figure: Figure, ending: str = "png", dpi: int = 100) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=ending, dpi=dpi)
    return content.getvalue()


def study_files(source: CurveSet, settings: Settings, name: str) -> Files:
    """A study file that gives the explorer's numbers. Curves known only from an output folder are copied beside it."""
    defaults, files = Settings().model_dump(), {}
    dataset: dict[str, Any] = {}
    if not source.findable:
        dataset = {"kind": "waveforms", "files": f"{name}_input.csv", "curves_in": "rows"}
        if source.caveat:
            dataset["title"] = f"{source.name} ({source.caveat})"
        recorded = source.curves.changed(np.where(np.isfinite(source.curves.values), source.curves.values, np.nan))
        files["_input.csv"] = _wide(recorded.whole).to_csv(index=False, lineterminator="\n").encode()  # every digit
    dataset |= {
        key: value for key, value in settings.model_dump().items() if value != defaults[key] and key != "sensitivity"
    }
    # Spelt out even where they are the defaults, which a later version may change.
    dataset |= {key: settings.lookup(key) for key in (*OPTIONS, "alpha")}
    text = yaml.dump({"datasets": {source.name: dataset}}, Dumper=_Dumper, sort_keys=False, allow_unicode=True)
    return {".yaml": f"# Saved by gaitdrift explore. Run: gaitdrift analyze {name}.yaml\n{text}".encode()} | files


class _Dumper(yaml.SafeDumper):
    """Also quotes labels such as 1e3, which PyYAML takes for text and a study file for a number."""


_Dumper.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"[-+]?[0-9.]+[eE][-+]?[0-9]+$"), None)
