"""A methods paragraph, from the options of the rules that ran."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from gaitdrift.cohort.design import Design
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.cycles.definitions import SOURCES
from gaitdrift.io.artifacts import software_versions
from gaitdrift.io.rows import IDENTITY
from gaitdrift.phrases import counted, in_a_list
from gaitdrift.verdicts.methods_of_measures import of_measures
from gaitdrift.verdicts.methods_of_tests import of_drift, of_tests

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
            f"Force was low-pass filtered at {low_pass['cutoff_hz']:g} Hz (Butterworth, order {low_pass['order']}, "
            "applied forward and backward)."
        )
        above = "the unloaded plate's reading" if stance["above"] == "floor" else "zero"
        extended = (
            ", extended to where it stopped falling or had all but reached that level" if stance["extend"] else ""
        )
        if (stances.feet == "both").any():
            yield "Where one plate carried both feet, cycles were steps of the total force, from landing to landing."
        if (stances.feet == "one").any():
            yield f"Stance was where vertical force exceeded {above} by {stance['threshold_n']:g} N{extended}."
        yield f"Each cycle was interpolated linearly to {stance['nodes']} points."
    flagged = stances.reason[~stances.accepted.astype(bool)]
    left_out = flagged.map(lambda reason: reason.partition(":")[0]).value_counts()
    reasons = f" ({'; '.join(f'{reason}: {count}' for reason, count in left_out.items())})" if len(left_out) else ""
    yield f"Of {len(stances):,} stances, {left_out.sum() or 'none'} were left out{reasons}."
    if "vertical" in cohort.measures and cohort.measures["vertical"].units == "BW":
        yield "Force was divided by body weight."
    if any("aerial" in each.variants for each in cohort.measures.values()):
        how = "a cubic spline through" if options["drift"]["method"] == "spline" else "the stepwise means of"
        yield f"The plate's drift was estimated by {how} its unloaded phases (Alcantara 2019)."


def _smoothing(smoothing: Options) -> str:
    method = smoothing["method"]
    if method == "butterworth":
        cutoff = smoothing["cutoff"]
        at = f"{cutoff:g} of the Nyquist frequency" if cutoff else "five times the cycle's frequency"
        return f"a Butterworth filter of order {smoothing['order']} at {at}"
    window = f"{smoothing['window']} samples" if smoothing["window"] else "a tenth of the cycle"
    return f"{method.replace('_', ' ')} over {window}"


def _waveforms(options: Options, curves: pd.DataFrame, cohort: Cohort, cut_at: list[str]) -> Iterator[str]:
    if cut_at:
        yield f"Recordings were cut into cycles at {' or at '.join(_CUTS.get(each, each) for each in cut_at)}."
    if (outliers := options["outliers"])["method"] != "none":
        percent = 100 * curves.n_outliers.sum() / max(curves.length.sum(), 1)
        rule, fill = outliers["method"], outliers["fill"]
        yield f"The {rule} rule marked {percent:.2g} % of the samples as outliers, which were replaced ({fill})."
    if options["smoothing"]["method"] != "none":
        yield f"Curves were smoothed by {_smoothing(options['smoothing'])}."
    nodes, synchronize = max((each.nodes for each in cohort.measures.values()), default=0), options["synchronize"]
    by = "cross-correlation" if synchronize["method"] == "cross_correlation" else "their maximum"
    within = {"subject": "each subject and condition", "condition": "each condition", "all": "the cohort"}
    aligned = f" and aligned by {by} within {within[synchronize['within']]}"
    yield f"Curves were time-normalised to {nodes} points{aligned if curves.shift_percent.abs().max() > 0 else ''}."
    yield f"Of {len(curves):,} curves, {curves.reason.notna().sum() or 'none'} were left out."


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
            f"statistical parametric mapping (Pataky 2012; α = {options['alpha']:g}), also allowing for time."
        )
    if "trends" in tables and tables["trends"].cycle_significant.notna().any():
        series = f"Series of {options['min_cycles']} cycles or more"
        yield (
            f"{series} were tested for a trend at every point of the cycle (Pataky & Rao 2023), both as published and "
            "allowing for the correlation of one cycle with the next."
        )
    if tables["settling"].p.notna().any():
        yield "Long recordings were tested for an unsettled start and for a linear trend, in fractional Gaussian noise."


def _as_plain_text(text: str) -> str:
    """Names come from the user, and Markdown must not read them as markup. An underscore within a word is none."""
    return re.sub(r"[\\`*\[\]<>#|~$]|&(?=\S)|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(text.split()))


def methods_text(
    dataset: Mapping[str, Any],
    cohort: Cohort,
    design: Design,
    tables: Mapping[str, pd.DataFrame],
) -> str:
    """`dataset` has the `title`, `parameters`, `recordings`, `excluded`, `caveat` and `cut_at` of the run."""
    options, caveat = dataset["parameters"], f" ({dataset['caveat']})" if dataset["caveat"] else ""
    versions = software_versions()
    libraries = ", ".join(f"{name} {versions[name.lower()]}" for name in ("Snakemake", "NumPy", "SciPy"))
    sentences = [
        f"We analysed {counted(dataset['recordings'], 'recording')} of {counted(len(design.subjects), 'subject')}"
        f"{caveat} with gaitdrift {versions['gaitdrift']} ({libraries})."
    ]
    if dataset["excluded"]:
        further = counted(len(dataset["excluded"]), "further recording")
        sentences.append(f"We excluded {further} beforehand ({in_a_list(dataset['excluded'])}).")
    sentences += _window(options)
    if "stances" in tables:
        sentences += _force(options, tables["stances"], cohort)
        used = tables["stances"][tables["stances"].accepted.astype(bool)].groupby(list(IDENTITY)).ngroups
        if used < dataset["recordings"]:
            sentences.append(f"{counted(dataset['recordings'] - used, 'recording')} had no usable stance.")
    if "curves" in tables:
        sentences += _waveforms(options, tables["curves"], cohort, dataset["cut_at"])
    if "accelerometer.detector" in options:
        detector = _DETECTORS[options["accelerometer.detector"]].rstrip(".")
        sentences.append(f"Acceleration was levelled (Moe-Nilssen 1998), and foot contacts were found by {detector}.")
    sentences += of_measures(options, cohort, measured_here="stances" in tables or "accelerometer.detector" in options)
    sentences += dataset.get("by_hand", [])
    across_subjects = of_tests(tables["cohort_tests"], design, options)
    sentences += _strides(options, cohort, tables.get("matched"))
    sentences += [*_in_time(options, tables, bool(across_subjects)), *of_drift(tables["drift_tests"]), *across_subjects]
    paragraph = _as_plain_text(" ".join(sentences))
    cited = "".join(
        f"- {reference}\n" for words, reference in sorted((REFERENCES | SOURCES).items()) if words in paragraph
    )
    return f"# Methods: {_as_plain_text(dataset['title'])}\n\n{paragraph}\n" + (
        f"\n## References\n\n{cited}" if cited else ""
    )
