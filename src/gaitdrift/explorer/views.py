"""What each tab shows, as a figure and tables, from the functions that the workflow calls."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from gaitdrift.arrays import Mask
from gaitdrift.cycles.labels import VARIANTS, feet_of, foot_label
from gaitdrift.cycles.plots import draw_spm
from gaitdrift.explorer import saving
from gaitdrift.explorer.datasets import CurveSet
from gaitdrift.io.readers.angles import ONLY_MEASURE, measure_name, references_in
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import counted, regions_text
from gaitdrift.report.style import BLUE, ORANGE, Look, new_figure, plain
from gaitdrift.waveforms import cohort, plots
from gaitdrift.waveforms.chain import OPTIONS, STAGES, Processed, process
from gaitdrift.waveforms.curves import Curves
from gaitdrift.waveforms.field_tables import field_tables
from gaitdrift.waveforms.section import anova_text, cautions


@dataclass
class View:
    """The content of a tab, and how to save just that. Tables are by their caption."""

    figure: Figure | None = None
    text: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    caveat: str = ""  # such as "simulated data", which every saved file repeats
    draw: Callable[[], Figure] | None = None  # the picture to save, where the tab shows live plots
    data: Callable[[str, str], saving.Files] | None = None  # from the format and the caveat
    saved_tables: Callable[[], dict[str, pd.DataFrame]] | None = None  # by the ends of their files' names
    study: Callable[[str], saving.Files] | None = None  # from the name that the user chose


@dataclass(frozen=True)
class Selection:
    """Which curves to show. "" is all."""

    subject: str = ""
    condition: str = ""
    trial: str = ""
    stage: str = "aligned"

    def rows(self, curves: Curves) -> Mask:
        chosen = np.ones(len(curves.values), dtype=bool)
        for name in ("subject", "condition", "trial"):
            if label := getattr(self, name):
                chosen &= (curves.facts[name] == label).to_numpy()
        return chosen


_NO_CURVE = "No curve with these labels remains. Choose others under Show."


def _axis_words(source: CurveSet) -> str:
    """The user's own label for the curves, or else the name of their column."""
    settings, measure = source.settings, str(source.curves.measure[0])
    if measure == ONLY_MEASURE and settings.curve_label == Settings().curve_label:
        usual = next(map(measure_name, references_in(settings.columns.get("curve"))), settings.curve_label)
    else:
        usual = settings.curve_label if measure == ONLY_MEASURE else measure
    return settings.labels.get(measure, usual)


class Views:
    """The views of one dataset. The whole cohort is always processed, since aligning may depend on all of it."""

    def __init__(self, source: CurveSet) -> None:
        self.source, self._look, self._label = source, Look.of(source.settings), _axis_words(source)
        self._processed = lru_cache(maxsize=3)(
            lambda options: process(source.curves, Settings.model_validate_json(options), source.by_hand)
        )

    def processed(self, settings: Settings, selection: Selection | None = None) -> Processed:
        whole = self._processed(json.dumps({key: settings.lookup(key) for key in OPTIONS}))
        return whole.subset(selection.rows(self.source.curves)) if selection else whole

    def tables(self, settings: Settings) -> dict[str, pd.DataFrame]:
        aligned = self.processed(settings).stages["aligned"]
        return cohort.cohort_tables(aligned, self.source.conditions, settings.alpha)

    def _saving(self, view: View, settings: Settings, processed: Processed, *stages: str) -> View:
        """Let a view save these stages of its curves, and a study file with its settings."""
        view.study = partial(saving.study_files, self.source, settings)
        view.data = lambda ending, caveat: {
            name: content
            for stage in stages
            for name, content in saving.data_files(
                processed.remaining.stages[stage], stage, ending, settings, caveat
            ).items()
        }
        return view

    def curves(self, sides: Mapping[str, tuple[Settings, Selection]]) -> View:
        """One choice of settings and curves, or several side by side, by the names of their sides."""
        shown = {name: (self.processed(*chosen), chosen[1].stage) for name, chosen in sides.items()}
        text = [f"{name.capitalize()}: " * bool(name) + _summary(processed) for name, (processed, _) in shown.items()]
        if not all(len(processed.remaining.outliers) for processed, _ in shown.values()):
            return View(text=[*text, _NO_CURVE])
        remaining = [(processed.remaining, stage) for processed, stage in shown.values()]
        figure = plots.side_by_side_figure(remaining, self.source.conditions, self._label, self._look)
        for ax, name in zip(figure.axes, sides, strict=True):
            ax.set_title(f"{name.capitalize()}: " * bool(name) + ax.get_title("left"))
        own = {name: self._saving(View(), sides[name][0], *shown[name]) for name in sides}
        if len(own) == 1:
            return replace(*own.values(), figure=figure, text=text)
        return View(figure, text, data=partial(_data_of_each, own), study=partial(_study_of_each, own))

    def stages(self, settings: Settings, selection: Selection) -> View:
        processed = self.processed(settings, selection)
        if not len(processed.remaining.outliers):
            return View(text=[_summary(processed), _NO_CURVE])
        text = [_summary(processed), "A stage that changed nothing is not drawn."]
        figure = plots.stages_figure(processed.remaining, self.source.conditions, self._label, self._look)
        return self._saving(View(figure, text), settings, processed, *STAGES)

    def results(self, settings: Settings) -> View:
        tables, processed = self.tables(settings), self.processed(settings)
        findings = [anova_text(row, settings.alpha) for _, row in tables["anova"].iterrows()]
        shown = {
            "Repeated-measures ANOVA of subject means": tables["anova"].set_index("parameter").reset_index(),
            "Post-hoc differences in each parameter (Bonferroni)": tables["posthoc"],
            "t tests of the curves' mean, uncorrected": tables["ttests"],
        }
        if len(unusual := tables["trial_counts"].query("not usual")):
            shown["Subjects and conditions with an unusual number of curves"] = unusual.drop(columns="usual")
        shown = {caption: table.drop(columns="measure") for caption, table in shown.items()}
        text = [_summary(processed), *(f"{each[0].upper()}{each[1:]}." for each in findings)]
        figure = plots.means_figure(processed.stages["aligned"], self.source.conditions, self._label, self._look)
        return self._saving(View(figure, text, shown, saved_tables=lambda: tables), settings, processed, "aligned")

    def field_tests(self, settings: Settings) -> xr.Dataset:
        from gaitdrift.waveforms.fields import cohort_fields  # spm1d takes seconds to import

        return cohort_fields(self.processed(settings).stages["aligned"], self.source.conditions, settings.alpha)

    def fields(self, settings: Settings) -> View:
        tables, processed = field_tables(fields := self.field_tests(settings)), self.processed(settings)
        shown = {"SPM of subjects' mean curves": tables["spm"]}
        view = View(plots.fields_figure(fields, self._look), [_summary(processed)], shown, saved_tables=lambda: tables)
        return self._saving(view, settings, processed, "aligned")

    def parameters(self, settings: Settings, selection: Selection) -> View:
        processed = self.processed(settings, selection)
        means = cohort.mean_curves(processed.stages["aligned"])
        if not len(means.values):
            return View(text=[_summary(processed), _NO_CURVE])
        figure, ax = new_figure(size=(10, 4))
        plots.draw_parameters(ax, means.values.mean(axis=0, keepdims=True), [BLUE])
        ax.set_ylabel(plots.axis_label(self._label, means.units))
        plots.add_legend(figure, [], ax.get_legend_handles_labels()[0])
        # The broadest mean first; with one subject or condition chosen, "all" would only repeat it.
        table = cohort.parameter_table(means)
        for name in ("subject", "condition"):
            table = table[table[name] != ""] if getattr(selection, name) else table
        table = table.iloc[np.lexsort([table.condition != "", table.subject != ""])]
        caption = "Parameters of mean curves. Places are in % of the cycle, and slopes per %"
        shown = {caption: table.replace({"subject": {"": "all"}, "condition": {"": "all"}})}
        view = View(figure, [_summary(processed)], shown, saved_tables=lambda: {"parameters": table})
        return self._saving(view, settings, processed, "aligned")


def _data_of_each(sides: Mapping[str, View], ending: str, caveat: str) -> saving.Files:
    files = {side: view.data(ending, caveat) for side, view in sides.items() if view.data}
    return {f"_{side}{end}": content for side, own in files.items() for end, content in own.items()}


def _study_of_each(sides: Mapping[str, View], name: str) -> saving.Files:
    files = {side: view.study(f"{name}_{side}") for side, view in sides.items() if view.study}
    return {f"_{side}{end}": content for side, own in files.items() for end, content in own.items()}


def _summary(processed: Processed) -> str:
    """The counts are those of the curves that remain."""
    aligned = processed.remaining.stages["aligned"]
    facts, shifts = aligned.facts, aligned.facts.shift_percent.dropna().abs()
    moved = f" Aligning shifted them by up to {shifts.max():.1f} % of the cycle." if shifts.any() else ""
    counts = (
        f"{counted(len(facts), 'curve')}, with {counted(facts.n_outliers.sum(), 'outlying sample')}, on "
        f"{aligned.values.shape[1]} nodes.{moved}"
    )
    return " ".join([counts, *cautions(processed.stages["aligned"].facts)])


def pair_label(tests: xr.Dataset) -> str:
    """How a force comparison is named, as in "T05 (1.21 m/s) to T06 (1.39 m/s)"."""

    def side(ending: str) -> str:
        name = " ".join(filter(None, [tests.attrs[f"condition_{ending}"], tests.attrs.get(f"trial_{ending}")]))
        speed = tests.attrs.get(f"speed_m_s_{ending}")
        return name if speed is None else f"{name} ({speed:g} m/s)"

    return f"{side('a')} to {side('b')}"


def force_view(tests: xr.Dataset, plate: str, component: str) -> View:
    """One force comparison's SPM curve under each variant. `plate` is with its side, if it has one."""
    at, (name, side) = next((at, foot) for at, foot in enumerate(feet_of(tests)) if foot_label(*foot) == plate)
    chosen, variants = tests.isel(foot=at).sel(component=component), list(tests.variant.values)
    figure, axes = new_figure(1, len(variants), size=(10, 3.4), sharey=True, squeeze=False)
    own = (
        (tests.cluster_plate == name) & (tests.get("cluster_side", "") == side) & (tests.cluster_component == component)
    )
    regions = []
    for ax, variant in zip(axes.flat, variants, strict=True):
        test, clusters = chosen.sel(variant=variant), (own & (tests.cluster_variant == variant)).values
        draw_spm(
            ax, tests.node.values, test.t.values, float(test.threshold), ORANGE if test.regions_changed == 1 else BLUE
        )
        ax.set(title=variant, xlabel="Stance (%)")
        regions.append(
            regions_text(zip(tests.cluster_start.values[clusters], tests.cluster_end.values[clusters], strict=True))
        )
    axes[0, 0].set_ylabel("t, second minus first")
    figure.suptitle(plain(f"Subject {tests.subject}, {pair_label(tests)}, plate {plate}, {component}"), fontsize=10)
    table = pd.DataFrame({"variant": variants, "meaning": [VARIANTS.get(name, name) for name in variants]})
    table = table.assign(**{name: chosen[name].values for name in ("n_a", "n_b", "threshold")}, regions_percent=regions)
    for name in ("decision_changed", "regions_changed"):
        table[name] = pd.array(chosen[name].values, dtype="boolean")
    text = ["Orange: the significant regions differ from those without detrending."]
    curves = chosen.t.transpose("variant", "node")
    rows = pd.DataFrame({"variant": variants, "threshold": chosen.threshold.values})
    data = partial(saving.array_files, "t", curves.values, rows, "1")
    return View(figure, text, {"The test under each variant": table.assign(note=chosen.note.values)}, data=data)
