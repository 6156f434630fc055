"""What Pataky & Rao printed, held against what is found here."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.checks.scenarios import PULSE, PULSE_FWHM_PERCENT, WHOLE_STANCE
from gaitdrift.report.section import Claim, Section, judge

# Pataky & Rao 2023, Results, first paragraph.
PREVALENCE_PERCENT = {"trial": 7.4, "cycle": 21.1}
# Pataky & Rao 2023, Table 1. Their abstract has 3.3 and 17.6 for the cycle-level rates across trials.
TABLE_1_PERCENT = {
    ("subjects", "H0 rejection", "trial"): 2.4,
    ("subjects", "H0 rejection", "cycle"): 24.4,
    ("subjects", "regional interpretation", "trial"): 46.3,
    ("subjects", "regional interpretation", "cycle"): 92.7,
    ("trials", "H0 rejection", "trial"): 0.2,
    ("trials", "H0 rejection", "cycle"): 3.4,
    ("trials", "regional interpretation", "trial"): 5.1,
    ("trials", "regional interpretation", "cycle"): 18.3,
}
# Pataky & Rao 2023, section 2.1.
POWER, POWER_CYCLES, POWER_EFFECT_SIZE = (0.7, 0.9), 10, 0.5
REGION_PERCENT = 60  # Pataky & Rao 2023, section 2.3
FUKUCHI = "Fukuchi CA, Fukuchi RK, Duarte M (2018). PeerJ 6:e4640. Data: figshare 5722711, version 4 (CC BY 4.0)."


def _rate_claim(claim: str, published: float, rows: pd.DataFrame, caveat: str, source: str) -> Claim:
    """The authors left out 22 comparisons and one subject without naming them, so the test is our 95 % interval."""
    if rows.empty or not rows["n"].iloc[0]:
        return judge(claim, published, None, 0, note=source)
    row = rows.iloc[0]
    reach = row["ci_high"] - row["percent"] if published > row["percent"] else row["percent"] - row["ci_low"]
    note = f"{source} Here {row['count']} of {row['n']}. They agree if their value is within our 95 % CI."
    if pd.notna(row["chance_percent"]):
        note += f" With the cycles shuffled: {row['chance_percent']:.1f} %."
    return judge(claim, published, row["percent"], reach, partial=caveat, note=note)


def _power_claim(power: pd.DataFrame, caveat: str) -> Claim:
    """The paper names no signal, so the claim gets a favourable one: its effect size over the whole stance."""
    claim = f"Power of {POWER_CYCLES} steps for an effect size of {POWER_EFFECT_SIZE}"
    published = f"{POWER[0]} to {POWER[1]}"
    curves = power[power.effect_size == POWER_EFFECT_SIZE]
    rows = curves[curves.cycles == POWER_CYCLES].set_index("signal")
    if rows.empty:
        return Claim(claim, published, None, "no data", "Not among the simulated `power` settings, or no trial tested.")
    best = rows.loc[WHOLE_STANCE]
    enough = curves.cycles[(curves.signal == WHOLE_STANCE) & (curves.power >= POWER[0])]
    note = (
        "Pataky & Rao, section 2.1. They do not state the shape of the difference, so the easiest one to find is "
        f"assumed: {POWER_EFFECT_SIZE} SD over the whole stance. The test is two-sample and two-tailed, and the noise "
        f"is Gaussian with a smoothness (FWHM) of {best.fwhm_percent:g} % of stance. A difference that spans only "
        f"{PULSE_FWHM_PERCENT:g} % of stance gives a power of {rows.power[PULSE]:.2f}."
    )
    if enough.size:
        note += f" Of the numbers of steps simulated, {enough.min()} is the first to reach {POWER[0]}."
    middle, reach = (POWER[0] + POWER[1]) / 2, (POWER[1] - POWER[0]) / 2
    return replace(judge(claim, middle, best.power, reach, partial=caveat, note=note), published=published)


def _conclusion(prevalence: pd.DataFrame, claims: list[Claim], caveat: str) -> str:
    if caveat:
        return f"Its rates of trends and of changed results cannot be judged from the available data ({caveat})."
    percent = prevalence.set_index("level").percent
    holds = "holds" if percent["cycle"] > percent["trial"] else "does not hold"
    text = f"Its main conclusion, that cycle-level trends are the commoner kind, {holds}."
    if any(each.verdict == "differs" for each in claims):
        text += (
            " Some numbers differ. The paper left out trials without naming them, judged regions by eye, and does not "
            "say for which difference it computed power."
        )
    return text


def cohort_section(tables: Mapping[str, pd.DataFrame], caveat: str) -> Section:
    prevalence = tables["prevalence"].query("variant == 'none' and group == 'all' and component == 'all'")
    table1 = tables["table1"].query("group == 'all'")
    section = Section("Pataky & Rao's figures, remade", citations=[FUKUCHI])
    for level, published in PREVALENCE_PERCENT.items():
        rows, source = prevalence[prevalence.level == level], "Pataky & Rao, Results."
        section.claims.append(_rate_claim(f"Trials with a {level}-level trend (%)", published, rows, caveat, source))
    for (across, result, variant), published in TABLE_1_PERCENT.items():
        rows = table1[(table1.across == across) & (table1.result == result) & (table1.variant == variant)]
        source = "Pataky & Rao, Table 1." + " They judged by eye; the rule here is ours." * result.startswith("reg")
        claim = f"Table 1: {across} whose {result} changed with {variant}-level detrending (%)"
        section.claims.append(_rate_claim(claim, published, rows, caveat, source))
    section.claims.append(_power_claim(tables["power"], caveat))
    section.conclusion = _conclusion(prevalence, section.claims, caveat)
    section.figure("figure1", "Figure 1. Trial-level detrending of a simulated series.")
    section.figure(
        "figure2", "Figure 2. Simulated knee flexion with a cycle-level trend, which one line cannot remove."
    )
    section.figure("figure3", "Figure 3. The first trial as recorded, and after it is filtered and cut into stances.")
    return section


def _statement(claim: str, published: bool, obtained: object, note: str) -> Claim:
    words = {True: "yes", False: "no"}
    verdict = "agrees" if published == bool(obtained) else "differs"
    return Claim(f"Figure 4: {claim}", words[published], words[bool(obtained)], verdict, note)  # type: ignore[arg-type]


def figure4_section(trends: xr.Dataset, tests: xr.Dataset) -> Section:
    trial_note = f"Pataky & Rao, Results. Here p = {float(trends.trial_p):.2f}."
    peak = float(np.abs(trends.cycle_slope_t).max())
    cycle_note = f"Pataky & Rao, Results. Here |t| reaches {peak:.2f} against {float(trends.cycle_threshold):.2f}."
    section = Section("Pataky & Rao's Figure 4, remade")
    section.claims = [
        _statement("the trial-level trend is significant", False, trends.trial_significant, trial_note),
        _statement("the cycle-level trend is significant", True, trends.cycle_significant, cycle_note),
    ]
    covers = (tests.cluster_start <= REGION_PERCENT) & (tests.cluster_end >= REGION_PERCENT)
    for variant, published in (("trial", False), ("cycle", True)):
        claim = f"the speeds differ at {REGION_PERCENT} % of stance after {variant}-level detrending"
        obtained = (covers & (tests.cluster_variant == variant)).any()
        section.claims.append(_statement(claim, published, obtained, "Pataky & Rao, section 2.3."))
    holds = "holds" if all(each.verdict == "agrees" for each in section.claims) else "does not hold in full"
    section.conclusion = f"Its worked example, in which two speeds differ only after cycle-level detrending, {holds}."
    section.figure("figure4", "Figure 4. Trial-level (left) and cycle-level (right) detrending of the same two trials.")
    return section
