"""A methods paragraph, from the options of the rules that ran."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from gaitdrift.cohort.design import Design
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.courses import methods as courses
from gaitdrift.cycles.definitions import SOURCES
from gaitdrift.io.artifacts import software_versions
from gaitdrift.io.rows import IDENTITY
from gaitdrift.options.settings import Settings, only
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.report.labels import Labels
from gaitdrift.report.words import tally
from gaitdrift.verdicts.methods_of_measures import of_measures, reported_measures
from gaitdrift.verdicts.methods_of_tests import of_drift, of_reliability, of_tests, of_verdicts

Options = Mapping[str, Any]  # by the keys that the rules name, as in "filter" and "scaling.min_box"

# By the words that cite them.
REFERENCES = {
    "Alcantara 2019": "Alcantara RS (2019). Dryft: Python and MATLAB packages to correct drifting ground reaction "
    "force signals.",
    "Friedman 1991": "Friedman JH (1991). Multivariate adaptive regression splines. Annals of Statistics 19, 1-67.",
    "Holm 1979": "Holm S (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of "
    "Statistics 6, 65-70.",
    "Kozłowska et al. 2020": "Kozłowska K, Latka M, West BJ (2020). Significance of trends in gait dynamics. PLoS "
    "Computational Biology 16, e1007180.",
    "Moe-Nilssen 1998": "Moe-Nilssen R (1998). A new method for evaluating motor control in gait under real-life "
    "environmental conditions. Part 1: The instrument. Clinical Biomechanics 13, 320-327.",
    "Nichols & Holmes 2002": "Nichols TE, Holmes AP (2002). Nonparametric permutation tests for functional "
    "neuroimaging: a primer with examples. Human Brain Mapping 15, 1-25.",
    "Pataky 2012": "Pataky TC (2012). One-dimensional statistical parametric mapping in Python. Computer Methods in "
    "Biomechanics and Biomedical Engineering 15, 295-301.",
    "Pataky & Rao 2023": "Pataky TC, Rao G (2023). Trial- vs. cycle-level detrending in the analysis of cyclical "
    "biomechanical data.",
    "Peng et al. 1994": "Peng CK, Buldyrev SV, Havlin S, Simons M, Stanley HE, Goldberger AL (1994). Mosaic "
    "organization of DNA nucleotides. Physical Review E 49, 1685-1689.",
    "Schuirmann 1987": "Schuirmann DJ (1987). A comparison of the two one-sided tests procedure and the power approach "
    "for assessing the equivalence of average bioavailability. Journal of Pharmacokinetics and Biopharmaceutics 15, "
    "657-680.",
    "Shrout & Fleiss 1979": "Shrout PE, Fleiss JL (1979). Intraclass correlations: uses in assessing rater "
    "reliability. Psychological Bulletin 86, 420-428.",
    "Williams et al.": "Williams JH, Jaskowak DJ, Tegarden DP. Detecting structured variability in the running gait "
    "using a GPS-embedded, trunk-mounted accelerometer. Part 1: method description.",
}
_DETECTORS = {
    "auto": "the detector for each bout's gait",
    "published": "the wavelet detector of Williams et al.",
    "running": "the running detector",
    "walking": "the walking detector",
}
_CUTS = {
    "events": "the events in their files",
    "force": "the foot contacts of the force plates",
    "period": "their own period, so that 0 % is not foot contact",
}


def _window(options: Options) -> Iterator[str]:
    start_s, end_s = options.get("window_s") or (None, None)
    if start_s or end_s:
        yield f"Each recording was analysed from {start_s or 0:g} s to {f'{end_s:g} s' if end_s else 'its end'}."


def _force(options: Options, stances: pd.DataFrame, cohort: Cohort) -> Iterator[str]:
    if "filter" in options:
        low_pass, stance = options["filter"], options["stance"]
        yield (
            f"Force was low-pass filtered at {low_pass['cutoff_hz']:g} Hz with a Butterworth filter of order "
            f"{low_pass['order']}, applied forward and backward."
        )
        above = "the unloaded plate's reading" if stance["above"] == "floor" else "zero"
        if (stances.feet == "both").any():
            yield "Where one plate carried both feet, cycles were steps of the total force, from landing to landing."
        if (stances.feet == "one").any():
            yield f"Stance was detected where vertical force exceeded {above} by {stance['threshold_n']:g} N."
        if (stances.feet == "one").any() and stance["extend"]:
            yield (
                "Its start and end were then moved outward until the force stopped falling, or came within a third of "
                "that threshold of the unloaded level."
            )
        yield f"Each stance was time-normalised to {stance['nodes']} points by linear interpolation."
    flagged = stances.reason[~stances.accepted.astype(bool)]
    left_out = flagged.map(lambda reason: reason.partition(":")[0]).value_counts()
    reasons = f" ({'; '.join(f'{reason}: {count}' for reason, count in left_out.items())})" if len(left_out) else ""
    yield tally("stances", len(stances) - len(flagged), len(flagged)).removesuffix(".") + f"{reasons}."
    if (used := stances[stances.accepted.astype(bool)].groupby(list(IDENTITY)).size()).size > 1:
        yield f"A recording contributed {' to '.join(dict.fromkeys(map(str, (used.min(), used.max()))))} stances."
    if "vertical" in cohort.measures and cohort.measures["vertical"].units == "BW":
        yield "Force was normalised to body weight (BW)."


def _events(counts: pd.DataFrame) -> Iterator[str]:
    yield (
        "Each foot's strides were timed from recorded gait events, from a contact to that foot's next contact. A "
        "stride was left out if one of that foot's events was missing, doubled or out of order, or if it held a pause."
    )
    yield tally(
        "strides", int(counts.strides[counts.reason.isna()].sum()), int(counts.strides[counts.reason.notna()].sum())
    )


def _drift_of_the_plate(options: Options, cohort: Cohort) -> Iterator[str]:
    if any("aerial" in each.variants for each in cohort.measures.values()):
        how = "a cubic spline through" if options["drift"]["method"] == "spline" else "the mean of each of"
        yield f"The drift of the force plate itself was estimated by {how} its unloaded phases (Alcantara 2019)."


def _smoothing(smoothing: Options) -> str:
    method = smoothing["method"]
    if method == "butterworth":
        cutoff = smoothing["cutoff"]
        at = f"{cutoff:g} of the Nyquist frequency" if cutoff else "five times the cycle's frequency"
        return f"a Butterworth filter of order {smoothing['order']} at {at}"
    window = f"{smoothing['window']} samples" if smoothing["window"] else "a tenth of the cycle"
    return f"{method.replace('_', ' ')} over {window}"


def _waveforms(options: Options, curves: pd.DataFrame, cohort: Cohort, dataset: Options) -> Iterator[str]:
    if cut_at := dataset["cut_at"]:
        yield f"Recordings were cut into cycles at {' or at '.join(_CUTS.get(each, each) for each in cut_at)}."
    if (outliers := options["outliers"])["method"] != "none":
        percent = 100 * curves.n_outliers.sum() / max(curves.length.sum(), 1)
        rule, fill = (outliers[key].replace("_", " ") for key in ("method", "fill"))
        yield f"Outlying samples ({percent:.2g} % of all) were found by the {rule} rule, and filled in ({fill})."
    if options["smoothing"]["method"] != "none":
        yield f"Curves were smoothed by {_smoothing(options['smoothing'])}."
    nodes, synchronize = max((each.nodes for each in cohort.measures.values()), default=0), options["synchronize"]
    by = "cross-correlation" if synchronize["method"] == "cross_correlation" else "their maximum"
    within = {"subject": "each subject and condition", "condition": "each condition", "all": "the cohort"}
    aligned = f" and aligned by {by} within {within[synchronize['within']]}"
    yield f"Curves were time-normalised to {nodes} points{aligned if curves.shift_percent.abs().max() > 0 else ''}."
    yield tally("curves", int(curves.reason.isna().sum()), int(curves.reason.notna().sum()), dataset["empty_curves"])


def _strides(options: Options, cohort: Cohort, matched: pd.DataFrame | None) -> Iterator[str]:
    if options.get("stride_outliers", {}).get("remove"):
        sds, percent = options["stride_outliers"]["robust_sds"], 100 * options["stride_outliers"]["fraction"]
        yield f"Strides over {sds:g} robust SDs and {percent:g} % from the median were removed."
    if any("_dfa" in name for name in cohort.measures):
        scaling, penalty = options["scaling"], options["mars"]["penalty"]
        smallest, largest = scaling["min_box"] or "2(order + 1)", scaling["max_box"] or "a quarter of the series"
        yield (
            f"Scaling exponents were estimated for series of at least {scaling['min_strides']} strides, by detrended "
            f"fluctuation analysis (Peng et al. 1994; boxes from {smallest} strides to {largest}) and by the madogram, "
            f"before and after removing a piecewise linear trend (Friedman 1991; penalty {penalty:g}), as in "
            "Kozłowska et al. 2020."
        )
    if matched is not None and len(lengths := matched.matched_to.dropna()):
        strides = " to ".join(dict.fromkeys(f"{each:.0f}" for each in (lengths.min(), lengths.max())))
        yield f"Series differed in length, so exponents were compared as means over stretches of {strides} strides."


def _in_time(options: Options, tables: Mapping[str, pd.DataFrame], across_subjects: bool) -> Iterator[str]:
    if "comparisons" in tables and tables["comparisons"].rejected.notna().any() and not across_subjects:
        first = options["compare"]["cycles"]
        yield (
            f"A subject's adjacent conditions were compared on {f'the first {first}' if first else 'all'} cycles by "
            f"statistical parametric mapping (Pataky 2012; α = {options['alpha']:g}), with and without time "
            "in the model."
        )
    if "trends" in tables and tables["trends"].cycle_significant.notna().any():
        yield (
            f"Each series of {options['min_cycles']} cycles or more was also tested for a linear trend at every "
            "point of the cycle (Pataky & Rao 2023), with and without allowance for the correlation between "
            "consecutive cycles."
        )
    if tables["settling"].p.notna().any():
        yield "Long recordings were also tested for an initial phase in which gait had not yet settled."


def _as_plain_text(text: str) -> str:
    """Names come from the user, and Markdown must not read them as markup. An underscore within a word is none."""
    return re.sub(r"[\\`*\[\]<>#|~$]|&(?=\S)|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(text.split()))


def methods_text(
    dataset: Mapping[str, Any],
    cohort: Cohort,
    design: Design,
    tables: Mapping[str, pd.DataFrame],
) -> str:
    """A paragraph each on the recordings, the statistics and drift. `dataset` has what the run knows beside tables."""
    options, caveat = dataset["parameters"], f" ({dataset['caveat']})" if dataset["caveat"] else ""
    versions = software_versions()
    libraries = ", ".join(f"{name} {versions[name.lower()]}" for name in ("Snakemake", "NumPy", "SciPy"))
    labels = Labels.of(only(Settings, options), cohort.measures)
    sentences = [
        f"We analysed {counted(dataset['recordings'], 'recording')} of {counted(len(design.subjects), 'subject')}"
        f"{caveat} with gaitdrift {versions['gaitdrift']} ({libraries})."
    ]
    if rates_hz := dataset["rates_hz"]:
        signal = "Ground reaction force" if "stances" in tables else "Acceleration"
        sentences.append(f"{signal} was sampled at {in_a_list(f'{each:g}' for each in rates_hz)} Hz.")
    if dataset["excluded"]:
        further = counted(len(dataset["excluded"]), "further recording")
        sentences.append(f"We excluded {further} beforehand ({in_a_list(dataset['excluded'])}).")
    sentences += _window(options)
    if "time_used" in tables and len(durations_s := tables["time_used"].duration_s):
        lengths = dict.fromkeys(f"{each:.0f}" for each in (durations_s.min(), durations_s.max()))
        sentences.append(f"The analysis covered {' to '.join(lengths)} s of each recording.")
    if "stances" in tables:
        sentences += _force(options, tables["stances"], cohort)
        used = tables["stances"][tables["stances"].accepted.astype(bool)].groupby(list(IDENTITY)).ngroups
        if used < dataset["recordings"]:
            sentences.append(f"{counted(dataset['recordings'] - used, 'recording')} had no usable stance.")
    if "stride_counts" in tables:
        sentences += _events(tables["stride_counts"])
    if "curves" in tables:
        sentences += _waveforms(options, tables["curves"], cohort, dataset)
    if "accelerometer.detector" in options:
        detector = _DETECTORS[options["accelerometer.detector"]].rstrip(".")
        sentences.append(f"Acceleration was levelled (Moe-Nilssen 1998), and foot contacts were found by {detector}.")
    measured_here = "stances" in tables or "accelerometer.detector" in options or "events" in options
    sentences += of_measures(options, cohort, labels, measured_here=measured_here)
    sentences += dataset.get("by_hand", [])
    across_subjects = of_tests(tables["cohort_tests"], design, options, labels, reported_measures(options, cohort))
    sentences += _strides(options, cohort, tables.get("matched"))
    of_session = list(courses.of_session(options, design)) if "epochs" in tables else []
    sentences += courses.of_derived(cohort, set(tables["epochs"].measure) if of_session else ())
    statistics = [*across_subjects, *of_reliability(tables["reliability"])]
    drift = [*of_drift(tables["drift_tests"]), *_in_time(options, tables, bool(across_subjects))]
    drift += [*_drift_of_the_plate(options, cohort), *of_verdicts(tables["cohort_tests"], design)]
    paragraph = "\n\n".join(
        _as_plain_text(" ".join(each)) for each in (sentences, of_session, statistics, drift) if each
    )
    cited = "".join(
        f"- {reference}\n"
        for words, reference in sorted((REFERENCES | SOURCES | courses.REFERENCES).items())
        if words in paragraph
    )
    return f"# Methods: {_as_plain_text(dataset['title'])}\n\n{paragraph}\n" + (
        f"\n## References\n\n{cited}" if cited else ""
    )
