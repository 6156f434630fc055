"""The sentences of the methods paragraph that define the measures."""

from collections.abc import Iterator, Mapping
from typing import Any

from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cycles.definitions import DEFINED, OF_FORCE
from gaitdrift.cycles.own_measures import in_words
from gaitdrift.report.labels import Labels

_KNOWN_TO_ALL = ("contact_time_s", "stride_time_s", "swing_time_s")
_OF_IMPACT = {"impact_peak", "loading_rate", "peak_loading_rate"}


def reported_measures(options: Mapping[str, Any], cohort: Cohort) -> list[str]:
    """The measures of the paper's table and figure, with the primary ones first."""
    in_table = options["paper_table"]["measures"] or cohort.measures
    return list(dict.fromkeys([*options["design"]["primary"], *in_table, *options["figures"]["measures"]]))


def of_measures(options: Mapping[str, Any], cohort: Cohort, labels: Labels, *, measured_here: bool) -> Iterator[str]:
    """`measured_here` is false for a user's table, whose columns may follow other definitions than ours."""
    measures, own, reported = cohort.measures, options.get("measures", {}), reported_measures(options, cohort)
    if measured_here and "peak_loading_rate" in measures.keys() - own.keys() and _OF_IMPACT & set(reported):
        yield (
            f"For the impact peak and the loading rates, the filter's cutoff was {options['impact']['cutoff_hz']:g} "
            "Hz. In steps without an impact peak, the force at 13 % of "
            "stance took its place for the loading rates (Willy et al. 2008)."
        )
    for name in (
        name for name in reported if name in measures and measured_here and name not in (*own, *_KNOWN_TO_ALL)
    ):
        if (defined := DEFINED.get(name)) and defined.definition:
            cited = f" ({defined.source})" if name in OF_FORCE else ""
            yield f"{labels.heading(name)} was {defined.definition}{cited}."
    for name in (name for name in own if name in reported):
        curve = labels.measure(own[name]["of"])
        yield f'The measure "{labels.measure(name)}" was {in_words(own[name], curve, cohort.cycle_name)}.'
