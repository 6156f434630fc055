"""The sentences of the methods paragraph that define the measures."""

from collections.abc import Iterator, Mapping
from typing import Any

from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cycles.definitions import DEFINED, OF_FORCE
from gaitdrift.cycles.own_measures import in_words

_KNOWN_TO_ALL = ("contact_time_s", "stride_time_s", "swing_time_s")


def of_measures(options: Mapping[str, Any], cohort: Cohort, *, measured_here: bool) -> Iterator[str]:
    """`measured_here` is false for a user's table, whose columns may follow other definitions than ours."""
    measures, own = cohort.measures, options.get("measures", {})
    if measured_here and "peak_loading_rate" in measures and "peak_loading_rate" not in own:
        yield (
            f"For the impact peak and the loading rates, the unfiltered force was low-pass filtered at "
            f"{options['impact']['cutoff_hz']:g} Hz instead. In steps without an impact peak, the force at 13 % of "
            "stance took its place for the loading rates (Willy et al. 2008)."
        )
    for name in (name for name in measures if measured_here and name not in (*own, *_KNOWN_TO_ALL)):
        if (defined := DEFINED.get(name)) and defined.definition:
            cited = f" ({defined.source})" if name in OF_FORCE else ""
            yield f"The {defined.label} was {defined.definition}{cited}."
    for name in (name for name in own if name in measures):
        curve = measures[own[name]["of"]].label if own[name]["of"] in measures else own[name]["of"]
        yield f'The measure "{measures[name].label}" was {in_words(own[name], curve, cohort.cycle_name)}.'
