"""The Review tab: step through a recording's cycles, and leave some out."""

from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from pathlib import Path

import numpy as np
import pandas as pd
import panel as pn
from matplotlib.figure import Figure

from gaitdrift.cycles.by_hand import Outcome
from gaitdrift.errors import InputError
from gaitdrift.explorer.keys import Keys
from gaitdrift.explorer.review_edits import Edits, entry_for
from gaitdrift.explorer.review_plots import ReviewPlots
from gaitdrift.explorer.review_sets import Opened, ReviewSet
from gaitdrift.explorer.views import View
from gaitdrift.explorer.widgets import FULL, WIDTH, Guard, Quiet, button, heading, html_pane, offer, paragraph, select
from gaitdrift.io.left_out import Entry
from gaitdrift.phrases import counted
from gaitdrift.review.doubtful import few_strides_s, stretch_around
from gaitdrift.review.doubts import is_unusual, worst_time_s
from gaitdrift.review.left_out import outcome_in_words
from gaitdrift.review.plots import BY_HAND_COLOUR, LINE_COLOURS, RAW, REJECTED, Excerpt, excerpts_figure, foot_colours
from gaitdrift.review.signals import Signal, feet_of

_HELP = (
    "Click a cycle in any plot. Keys: ← → previous and next cycle, N next doubtful cycle, X leave it out or put it "
    "back, ↑ ↓ previous and next recording. Drag the signal to pan it, and scroll to zoom."
)
_TALL = {"min-height": "calc(50vh - 125px)"}  # two rows of plots fill the window
_TO_KEEP = "Press Save left-out cycles to keep this."
_SMALL = "select.bk-input { font-size: 12px; padding: 0 4px; overflow-x: auto; }"
_FIRST_MEASURES = ("contact_time_s", "stride_time_s")


def _legend(signal: Signal | None, feet: np.ndarray) -> str:
    keys: dict[str, str] = {}
    for channel, colour in zip(signal.channels if signal else [], LINE_COLOURS, strict=False):
        whose = f" {channel.name}" if len(signal.channels) > 1 else ""  # type: ignore[union-attr]
        keys |= (
            {f"━{whose or ' signal'}": colour}
            if channel.filtered is None
            else {"━ raw": RAW, f"━{whose} filtered": colour}
        )
    keys |= {f"■ {foot or 'cycle'}": colour for foot, colour in foot_colours(feet).items() if foot in feet}
    keys |= {"■ rejected": REJECTED, "■ left out by hand": BY_HAND_COLOUR}
    return " &emsp;".join(
        f'<span style="color:{colour}">{words[0]}</span>{escape(words[1:])}' for words, colour in keys.items()
    )


class ReviewTab:
    """`refresh` redraws the open tab, and `guard` runs an action and shows what it says."""

    def __init__(
        self, sets: Mapping[str, ReviewSet], spare_folder: Path, refresh: Callable[[], None], guard: Guard
    ) -> None:
        self.sets, self._spare_folder, self._quiet = dict(sets), spare_folder, Quiet()
        self._edits: dict[str, Edits] = {}
        self._last: dict[str, object] = {}  # the recording that was open in each dataset
        self._opened: Opened | None = None
        self._row: int | None = None
        self._plots = ReviewPlots(self._choose, self._take_stretch)
        self._dataset = select("Dataset to review", list(sets), width=FULL)
        self._recording = select("Recordings, the most doubtful first", [], width=FULL, size=8, stylesheets=[_SMALL])
        self._signal, self._measure = select("Signal", [], width=FULL), select("Measure of each cycle", [], width=FULL)
        self._quiet.watch(refresh, self._dataset, self._recording, self._signal, self._measure)

        self._reason = pn.widgets.TextInput(label="Reason", placeholder="such as stumble", width=FULL, margin=(3, 5))
        self._edges = [pn.widgets.TextInput(label=f"{end} (s)", width=WIDTH, margin=(3, 5)) for end in ("From", "To")]
        Quiet().watch(lambda: self._plots.show_stretch(*self._stretch_s()), *self._edges)
        self._entry = select("Left out of this recording", [], width=FULL, size=3, stylesheets=[_SMALL])
        self._toggler = button("Leave out cycle", guard(self._toggle), width=FULL)
        self._saver = button("Save left-out cycles", guard(self._save), width=FULL, variant="solid")
        self._stretch_box = pn.FlexBox(
            *self._edges, button("Leave out stretch", guard(self._leave_out_stretch), width=FULL)
        )
        self._entry_box = pn.Column(self._entry, button("Put back", guard(self._put_back_entry), width=FULL), margin=0)
        self.sidebar = pn.Column(
            *(self._dataset, self._recording, heading("Leave out"), self._reason, self._toggler),
            *(self._stretch_box, self._entry_box, self._saver),
            margin=0,
        )

        steps: dict[str, Callable[[], str | None]] = {
            "ArrowLeft": partial(self._step, -1),
            "ArrowRight": partial(self._step, 1),
            "n": self._next_doubtful,
        }
        steps |= {"ArrowUp": partial(self._turn, -1), "ArrowDown": partial(self._turn, 1), "x": self._toggle}
        self.keys = Keys({key: guard(action) for key, action in steps.items()})
        self._said, self._key = html_pane(css_class="cycle"), html_pane(css_class="legend")
        self._notes = html_pane(css_class="notes")
        plots = (self._plots.over_time, self._plots.overlay, self._plots.by_cycle)
        self._panes = [pn.pane.Bokeh(each, sizing_mode="stretch_both", margin=(0, 5)) for each in plots]
        self._upper, lower = (
            pn.Row(*own, sizing_mode="stretch_width", height=260, styles=_TALL)
            for own in (self._panes[:1], self._panes[1:])
        )
        self._whole = button("Whole recording", guard(self._show_whole))
        self.main = pn.Column(
            pn.Row(self._signal, self._measure, self._whole),
            *(
                self._said,
                self._upper,
                self._key,
                lower,
                self._notes,
            ),
            sizing_mode="stretch_width",
        )

    def add(self, title: str, source: ReviewSet) -> None:
        self.sets[title] = source
        self._edits.pop(title, None)
        with self._quiet:
            self._dataset.param.update(options=list(self.sets), value=title)

    @property
    def state(self) -> object:
        """All that a saved picture or table of this tab depends on, beside the choices in its lists."""
        return self._plots.shown_s, [list(each.entries) for each in self._edits.values()]

    @property
    def _own_edits(self) -> Edits:
        if (title := self._dataset.value) not in self._edits:
            self._edits[title] = Edits(self.sets[title], self._spare_folder)
        return self._edits[title]

    @property
    def _shown(self) -> Opened:
        if self._opened is None:
            raise InputError("No recording is open. Choose one that can be read.")
        return self._opened

    @property
    def _shown_signal(self) -> Signal | None:
        return next((each for each in self._shown.signals if each.label == self._signal.value), None)

    def view(self) -> View:
        """Open the chosen recording, and draw it."""
        title, before = self._dataset.value, self._opened
        source, self._opened = self.sets[title], None
        with self._quiet:
            listed = {f"{each.label}: {words}": each for each, words in source.listing.items()}
            is_same_set = self._recording.options == listed
            recording = offer(
                self._recording, listed, None if is_same_set else self._last.get(title, next(iter(listed.values())))
            )
            self._last[title] = recording
            opened = source.open(recording)
            offer(self._signal, [each.label for each in opened.signals])
            measures = sorted(opened.labels, key=lambda name: name not in _FIRST_MEASURES)
            offer(self._measure, {opened.labels[name]: name for name in measures if opened.cycles[name].notna().any()})
        self._opened, is_new = opened, before is None or before.cycles is not opened.cycles
        signal = self._shown_signal
        for part in (self._signal, self._whole, self._upper, self._panes[1]):
            part.visible = signal is not None
        self._stretch_box.visible = bool(opened.cycles.time_s.notna().any())
        self._redraw(start_afresh=is_new)
        return View(caveat=source.caveat, draw=self._picture if signal else None, saved_tables=self._tables)

    def _redraw(self, *, start_afresh: bool = False) -> None:
        opened, signal, entries = self._shown, self._shown_signal, self._own_edits.of(self._shown.recording)
        self._matched, self._unusual = opened.match(entries), is_unusual(opened.cycles)
        is_out, measure = self._matched.is_out, self._measure.value or ""
        reasons = np.where(is_out, self._matched.reasons, opened.cycles.reason.to_numpy(str))
        self._cycles = cycles = opened.cycles.assign(accepted=opened.cycles.accepted & ~is_out, reason=reasons)
        self._plots.show(cycles, self._unusual, signal, measure, opened.labels.get(measure, ""))
        rows, span_s = self._plots.rows_in_order, few_strides_s(cycles)
        near_s = (
            worst_time_s(cycles.iloc[rows], span_s)
            if start_afresh or self._row is None
            else cycles.time_s.iloc[self._row]
        )
        if start_afresh:
            self._take_stretch(None, None)
        if signal:
            self._plots.look_at(*stretch_around(near_s, span_s, signal) if start_afresh else self._plots.shown_s)
        if start_afresh or self._row not in rows:
            distances_s = np.nan_to_num(np.abs(cycles.time_s.to_numpy(float)[rows] - (near_s or 0)))
            self._row = int(rows[distances_s.argmin()]) if rows.size else None
        self._choose(self._row)
        self._key.object = f"<p>{_legend(signal, feet_of(cycles, signal)[rows])}</p>"
        self._show_entries()

    def _show_entries(self) -> None:
        outcomes, edits = self._matched.outcomes, self._own_edits
        listed = {
            f"{each.entry.in_words().removeprefix(self._shown.recording.label).strip(' ,/')}: "
            f"{counted(each.cycles, 'cycle')}, {each.entry.reason}": at
            for at, each in enumerate(outcomes)
        }
        offer(self._entry, listed, len(outcomes) - 1)
        self._entry_box.visible = bool(outcomes)
        self._saver.label = "Save left-out cycles" + (f" ({counted(edits.unsaved, 'change')})" if edits.unsaved else "")
        self.keys.unsaved = any(each.unsaved for each in self._edits.values())
        strays = [Outcome(entry, 0, cause) for entry, cause in edits.strays()]
        faults = [paragraph(outcome_in_words(each), fault=True) for each in (*outcomes, *strays) if each.remark]
        self._notes.object = "".join(
            [*faults, paragraph(_HELP), *(paragraph(f"Note: {each}") for each in self._shown.notes)]
        )

    def _choose(self, row: int | None) -> None:
        self._row, self._toggler.disabled = row, row is None
        self._plots.mark(row)
        cycles, label = self._cycles, self._shown.recording.label
        if row is None:
            self._said.object = paragraph(f"{label}: no cycle was found.", fault=True)
            return
        cycle, rows, foot = cycles.iloc[row], self._plots.rows_in_order, feet_of(cycles, self._shown_signal)[row]
        when = (
            f"from {cycle.start_s:.3f} to {cycle.end_s:.3f} s"
            if cycle.end_s > cycle.start_s
            else f"at {cycle.time_s:.3f} s"
        )
        facts = [
            f"cycle {rows.tolist().index(row) + 1} of {rows.size}",
            foot,
            when if np.isfinite(cycle.time_s) else "",
        ]
        if self._matched.is_out[row]:
            fate = f"It is {cycle.reason}."
        elif not cycle.accepted:
            fate = f"It is rejected: {cycle.reason}."
        else:
            flag = cycle.reason or "its timing or peak is unusual" * int(self._unusual[row])
            fate = f"It is analysed, but flagged: {flag}." if flag else "It is analysed."
        remaining = f"{int(cycles.accepted.iloc[rows].sum())} of the {rows.size} cycles remain."
        self._said.object = paragraph(f"{label}, {', '.join(filter(None, facts))}. {fate} {remaining}")
        self._toggler.label = "Put back cycle" if self._matched.is_out[row] else "Leave out cycle"

    def _step(self, by: int) -> None:
        if self._opened and self._row is not None:
            rows = self._plots.rows_in_order.tolist()
            self._choose(rows[int(np.clip(rows.index(self._row) + by, 0, len(rows) - 1))])

    def _next_doubtful(self) -> str | None:
        if self._opened is None or self._row is None:
            return None
        rows = self._plots.rows_in_order
        rows = np.roll(rows, -1 - rows.tolist().index(self._row))
        doubtful = rows[(~self._cycles.accepted.to_numpy(bool) | self._unusual)[rows]]
        if not doubtful.size:
            return "No cycle of this recording is rejected, unusual or left out."
        self._choose(int(doubtful[0]))
        return None

    def _turn(self, by: int) -> None:
        if recordings := self._recording.values:
            at = np.clip(recordings.index(self._recording.value) + by, 0, len(recordings) - 1)
            self._recording.value = recordings[at]

    def _show_whole(self) -> None:
        if signal := self._shown_signal:
            self._plots.look_at(signal.channels[0].start_s, signal.channels[0].end_s)

    def _take_stretch(self, from_s: float | None, to_s: float | None) -> None:
        for widget, edge_s in zip(self._edges, (from_s, to_s), strict=True):
            widget.value = "" if edge_s is None else f"{edge_s:.2f}"

    def _stretch_s(self) -> list[float | None]:
        numbers = pd.to_numeric(pd.Series([str(each.value).replace(",", ".") for each in self._edges]), errors="coerce")
        return [float(each) if np.isfinite(each) else None for each in numbers]

    def _given_reason(self) -> str:
        if not (reason := " ".join(str(self._reason.value).split())):
            raise InputError("Type a reason first, such as stumble. The report and the methods will quote it.")
        return reason

    def _leave_out(self, entry: Entry) -> str:
        if not (outcome := self._shown.match([entry]).outcomes[0]).cycles:
            raise InputError(outcome.remark)
        self._own_edits.entries += [entry] * (entry not in self._own_edits.entries)
        self._redraw()
        return f"Left out {counted(outcome.cycles, 'cycle')}. {_TO_KEEP}"

    def _put_back(self, outcomes: list[Outcome]) -> str:
        before, gone = self._matched.is_out.sum(), [each.entry for each in outcomes]
        self._own_edits.entries = [each for each in self._own_edits.entries if each not in gone]
        self._redraw()
        return f"Put back {counted(before - self._matched.is_out.sum(), 'cycle')}. {_TO_KEEP}"

    def _toggle(self) -> str | None:
        if self._opened is None or self._row is None:
            return None
        if self._matched.is_out[self._row]:
            pairs = zip(self._matched.outcomes, self._matched.rows, strict=True)
            return self._put_back([outcome for outcome, rows in pairs if self._row in rows])
        return self._leave_out(entry_for(self._shown, self._row, self._given_reason()))

    def _leave_out_stretch(self) -> str:
        (from_s, to_s), recording = self._stretch_s(), self._shown.recording
        if from_s is None or to_s is None or to_s <= from_s:
            tool = "or pick the box tool beside the signal and drag across it"
            raise InputError(f"Type the stretch's start under From and its end under To, in seconds, {tool}.")
        entry = Entry(recording.subject, recording.condition, from_s, self._given_reason(), recording.trial, end_s=to_s)
        said = self._leave_out(entry)
        self._take_stretch(None, None)
        return said

    def _put_back_entry(self) -> str | None:
        return (
            self._put_back([self._matched.outcomes[self._entry.value]])
            if self._opened and self._matched.outcomes
            else None
        )

    def _save(self) -> str:
        said = self._own_edits.save()
        if self._opened:
            self._redraw()
        others = [title for title, each in self._edits.items() if each.unsaved]
        return said + (f" The changes to {', '.join(others)} are not saved yet." if others else "")

    def _picture(self) -> Figure:
        signal = self._shown_signal
        assert signal
        return excerpts_figure([Excerpt(self._shown.recording.label, signal, self._cycles, *self._plots.shown_s)])

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"cycles": self._cycles.drop(columns="data", errors="ignore")}
