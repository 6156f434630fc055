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
import xarray as xr
import yaml
from matplotlib.figure import Figure
from scipy.io import savemat

from gaitdrift.arrays import Array
from gaitdrift.engine.origin import Origin
from gaitdrift.errors import InputError
from gaitdrift.explorer.datasets import CurveSet, with_whole_paths
from gaitdrift.io.artifacts import variable, write_artifact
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


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_-]+", "-", name)


def array_files(stem: str, values: Array, rows: pd.DataFrame, units: str, ending: str, caveat: str) -> Files:
    """A number or a curve over the cycle for each of some labelled rows."""
    values = values.reshape(len(rows), -1)
    if ending == "csv":
        unit, nodes = "" if units == "1" else f" ({units})", range(1, values.shape[1] + 1)
        names = [f"{stem}{unit}"] if values.shape[1] == 1 else [f"{stem}_{node}{unit}" for node in nodes]
        return table_files({_plain(stem): pd.concat([rows, pd.DataFrame(values, columns=names)], axis=1)}, caveat)
    labels = {str(name): column.to_numpy(str if column.dtype.kind == "O" else None) for name, column in rows.items()}
    about = {"measure": stem, "data": caveat or "recorded"}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"values.{ending}"
        if ending == "mat":
            cells = {name: own.astype(object) if own.dtype.kind == "U" else own for name, own in labels.items()}
            savemat(path, {"values": values, "units": units} | cells | about, oned_as="column")
        else:
            coords = {
                name: variable("row", own, "s" if name.endswith("_s") else "1", name) for name, own in labels.items()
            }
            write_artifact(xr.Dataset({"value": variable(("row", "node"), values, units, stem)}, coords), path, about)
        return {f"_{_plain(stem)}.{ending}": path.read_bytes()}


def cycle_files(cycles: xr.Dataset, measure: str, ending: str, caveat: str) -> Files:
    """One measure of every cycle that was analysed."""
    if measure not in cycles:
        raise InputError(f"{measure} is worked out from each subject's cycles, and single cycles do not have it.")
    used = cycles.isel(cycle=cycles["accepted"].values)
    rows = pd.DataFrame({name: used[name].values for name in (*_LABELS, "side", "time_s")})
    return array_files(measure, used[measure].values, rows, used[measure].attrs["units"], ending, caveat)


def picture(figure: Figure, ending: str = "png", dpi: int = 100) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=ending, dpi=dpi)
    return content.getvalue()


def _study_file(dataset: str, options: Mapping[str, Any], name: str) -> Files:
    text = yaml.dump({"datasets": {dataset: options}}, Dumper=_Dumper, sort_keys=False, allow_unicode=True)
    return {".yaml": f"# Saved by gaitdrift explore. Run: gaitdrift analyze {name}.yaml\n{text}".encode()}


def _not_default(settings: Settings) -> dict[str, Any]:
    defaults = Settings().model_dump()
    return {
        key: value for key, value in settings.model_dump().items() if value != defaults[key] and key != "sensitivity"
    }


def study_of_run(dataset: str, origin: Origin, name: str) -> Files:
    """A study file with one dataset of an output folder, and the settings that it was run with."""
    return _study_file(dataset, _not_default(with_whole_paths(origin.settings, origin.folder)), name)


def study_files(source: CurveSet, settings: Settings, name: str) -> Files:
    """A study file that gives the explorer's numbers. Curves known only from an output folder are copied beside it."""
    files = {}
    dataset: dict[str, Any] = {}
    if not source.findable:
        dataset = {"kind": "waveforms", "files": f"{name}_input.csv", "curves_in": "rows"}
        if source.caveat:
            dataset["title"] = f"{source.name} ({source.caveat})"
        is_kept = np.isfinite(source.curves.values) & (
            True if source.by_hand is None else (source.by_hand == "")[:, None]
        )
        recorded = source.curves.changed(np.where(is_kept, source.curves.values, np.nan))
        files["_input.csv"] = _wide(recorded.whole).to_csv(index=False, lineterminator="\n").encode()  # every digit
    # The last are spelt out even where they are the defaults, which a later version may change.
    dataset |= _not_default(settings) | {key: settings.lookup(key) for key in (*OPTIONS, "alpha")}
    return _study_file(source.name, dataset, name) | files


class _Dumper(yaml.SafeDumper):
    """Also quotes labels such as 1e3, which PyYAML takes for text and a study file for a number."""


_Dumper.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"[-+]?[0-9.]+[eE][-+]?[0-9]+$"), None)
