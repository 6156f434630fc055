"""The tab that opens files of curves, and asks which columns to use where a file holds several signals."""

from collections.abc import Callable
from pathlib import Path

import panel as pn

from gaitdrift.engine.dataset import Dataset
from gaitdrift.errors import InputError
from gaitdrift.explorer.views import View
from gaitdrift.explorer.widgets import Guard, button
from gaitdrift.io.formats.cells import is_number
from gaitdrift.io.readers.angles import column_name, is_angle
from gaitdrift.io.readers.curve_files import open_curves
from gaitdrift.io.readers.labels import LABEL_WORDS
from gaitdrift.options.settings import ReadOptions, Settings
from gaitdrift.sources.listing import list_entries

_HELP = (
    "Give the path of one file, or a pattern such as data/{subject}_{condition}.mot. A file may hold a row for each "
    "curve, or continuous angles, which are then cut into cycles. If your files need further options, write a study "
    "file with `gaitdrift init`, and open that with `gaitdrift explore STUDY.yaml`."
)
_NO_SIGNAL = {"time", "times", "frame", "subframe", "sample", "item", *LABEL_WORDS}


def _signals_in(settings: Settings) -> list[str]:
    """The columns of numbers in the first file, with the angles first."""
    first = list_entries(Dataset("", settings, Path.cwd(), Path.cwd()))[0].path
    table = open_curves(first, ReadOptions.of(settings))
    others = table.named(_NO_SIGNAL)
    columns = [at for at, name in enumerate(table.names) if name and at not in others]
    columns = [at for at in columns if any(map(is_number, table.first_cells(at)))]
    return list(dict.fromkeys(column_name(table, at) for at in sorted(columns, key=lambda at: not is_angle(table, at))))


class OpenTab:
    """`take` is given a title and the settings that read the files."""

    def __init__(self, take: Callable[[str, Settings], str], guard: Guard) -> None:
        self._take, self._titles = take, dict[str, str]()
        self._files = pn.widgets.TextInput(label="Files", placeholder="knee.csv", width=620, margin=(3, 10))
        self._columns = pn.widgets.CheckBoxGroup(options=[], margin=(3, 10), css_classes=["columns"])
        self._columns_of = ""
        self.sidebar = pn.Column()
        self.main = pn.Column(pn.Row(self._files, button("Open", guard(self._open))), self._columns)

    def view(self) -> View:
        return View(text=[_HELP])

    def _title(self, path: Path) -> str:
        """The file's name or, if another that was opened has that name, its whole path."""
        return path.name if self._titles.setdefault(path.name, str(path)) == str(path) else str(path)

    def _open(self) -> str:
        if not (typed := (self._files.value or "").strip().strip("\"'")):
            raise InputError("Type the path of a file, or a pattern, under Files.")
        path = Path(typed).expanduser().absolute()
        if typed != self._columns_of:
            self._columns.param.update(options=[], value=[])
        chosen = {"columns": {"curve": list(self._columns.value)}} if self._columns.value else {}
        try:
            return self._take(
                self._title(path), settings := Settings().changed({"kind": "waveforms", "files": str(path)}, chosen)
            )
        except InputError as error:
            if chosen or "columns.curve" not in str(error) or not (names := _signals_in(settings)):
                raise InputError(str(error).replace("datasets..", "")) from None
        self._columns.options, self._columns_of = names, typed
        return f"{path.name} holds several signals. Tick those that you want, and press Open again."
