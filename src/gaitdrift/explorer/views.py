"""What each tab shows, as a figure and tables, from the functions that the workflow calls."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from gaitdrift.arrays import Mask
from gaitdrift.cycles.labels import VARIANTS, feet_of, foot_label
from gaitdrift.cycles.plots import draw_spm
from gaitdrift.explorer.datasets import CurveSet
from gaitdrift.options.settings import Settings
from gaitdrift.phrases import regions_text
from gaitdrift.report.style import BLUE, ORANGE, new_figure, plain
from gaitdrift.waveforms import cohort, plots
from gaitdrift.waveforms.chain import OPTIONS, Processed, process
from gaitdrift.waveforms.curves import Curves
from gaitdrift.waveforms.field_tables import field_tables
from gaitdrift.waveforms.section import anova_text, cautions


@dataclass
class View:
    """The content of a tab. Tables are by their caption."""

    figure: Figure | None = None
    text: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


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


_NO_CURVE = "No curve has these labels."


class Views:
    """The views of one dataset. The whole cohort is always processed, since aligning may depend on all of it."""

    def __init__(self, source: CurveSet) -> None:
        self.source, self._label = source, source.settings.curve_label
        self._processed = lru_cache(maxsize=3)(
            lambda options: process(source.curves, Settings.model_validate_json(options))
        )

    def processed(self, settings: Settings, selection: Selection | None = None) -> Processed:
        whole = self._processed(json.dumps({key: settings.lookup(key) for key in OPTIONS}))
        return whole.subset(selection.rows(self.source.curves)) if selection else whole

    def tables(self, settings: Settings) -> dict[str, pd.DataFrame]:
        aligned = self.processed(settings).stages["aligned"]
        return cohort.cohort_tables(aligned, self.source.conditions, settings.alpha)

    def curves(self, sides: Sequence[tuple[Settings, Selection]]) -> View:
        """One choice of settings and curves, or two side by side."""
        shown = [(self.processed(settings, selection), selection.stage) for settings, selection in sides]
        if not all(len(processed.outliers) for processed, _ in shown):
            return View(text=[_NO_CURVE])
        names = ["Left: ", "Right: "] if len(sides) > 1 else [""]
        text = [name + _summary(processed) for name, (processed, _) in zip(names, shown, strict=True)]
        return View(plots.side_by_side_figure(shown, self.source.conditions, self._label), text)

    def stages(self, settings: Settings, selection: Selection) -> View:
        processed = self.processed(settings, selection)
        if not len(processed.outliers):
            return View(text=[_NO_CURVE])
        text = [_summary(processed), "A stage that changed nothing is not drawn."]
        return View(plots.stages_figure(processed, self.source.conditions, self._label), text)

    def results(self, settings: Settings) -> View:
        tables, aligned = self.tables(settings), self.processed(settings).stages["aligned"]
        finding = anova_text(tables["anova"].iloc[0], settings.alpha)
        shown = {
            "Repeated-measures ANOVA of subject means": tables["anova"],
            "Post-hoc differences in the mean (Bonferroni)": tables["posthoc"].query("parameter == 'mean'"),
            "t tests, uncorrected": tables["ttests"],
        }
        if len(unusual := tables["trial_counts"].query("not usual")):
            shown["Subjects and conditions with an unusual number of curves"] = unusual.drop(columns="usual")
        text = [f"{finding[0].upper()}{finding[1:]}.", *cautions(tables["curves"])]
        return View(plots.means_figure(aligned, self.source.conditions, self._label), text, shown)

    def field_tests(self, settings: Settings) -> xr.Dataset:
        from gaitdrift.waveforms.fields import cohort_fields  # spm1d takes seconds to import

        return cohort_fields(self.processed(settings).stages["aligned"], self.source.conditions, settings.alpha)

    def fields(self, settings: Settings) -> View:
        fields = self.field_tests(settings)
        return View(plots.fields_figure(fields), tables={"SPM of subjects' mean curves": field_tables(fields)["spm"]})

    def parameters(self, settings: Settings, selection: Selection) -> View:
        means = cohort.mean_curves(self.processed(settings, selection).stages["aligned"])
        if not len(means.values):
            return View(text=[_NO_CURVE])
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
        return View(figure, tables={caption: table.replace({"subject": {"": "all"}, "condition": {"": "all"}})})


def _summary(processed: Processed) -> str:
    aligned = processed.stages["aligned"]
    facts, shifts = aligned.facts, aligned.facts.shift_percent.dropna().abs()
    moved = f", shifted by up to {shifts.max():.1f} % of the cycle" if shifts.any() else ""
    counts = f"{len(facts)} curves, {facts.n_outliers.sum()} outlying samples, {aligned.values.shape[1]} nodes{moved}."
    return " ".join([counts, *cautions(facts)])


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
    return View(figure, text, {"The test under each variant": table.assign(note=chosen.note.values)})
