"""How often each answer is right, on simulated cohorts whose truth is known. All of it takes about half an hour.

python benchmarks/answers.py [COHORTS] [WORDS IN A SITUATION'S NAME]

With Rscript and lmerTest on the path, the power with missing recordings is also held against theirs.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from situations import SITUATIONS, with_missing_recordings

LMER = """
suppressMessages(library(lmerTest))
p <- sapply(split(read.csv(commandArgs(TRUE)[1]), ~cohort), function(d)
    anova(suppressMessages(lmer(m0 ~ condition + (1 | subject), d)))[["Pr(>F)"]])
cat(mean(p < 0.05))
"""


def power_of_lmertest(cohorts: int) -> float:
    """On the very cohorts that `compare` was given."""
    rng = np.random.default_rng(0)
    tables = [with_missing_recordings(rng, 0.8).assign(cohort=number) for number in range(cohorts)]
    with tempfile.TemporaryDirectory() as folder:
        pd.concat(tables).to_csv(path := Path(folder) / "cohorts.csv", index=False)
        return float(subprocess.run(["Rscript", "-e", LMER, path], capture_output=True, check=True).stdout)


def main(cohorts: str = "1000", words: str = "") -> None:
    for name, situation in SITUATIONS.items():
        if words not in name:
            continue
        rates = situation.rates(int(cohorts))
        verdict = "met" if situation.least <= rates.min() and rates.max() <= situation.most else "MISSED"
        shown = ", ".join(f"{100 * each:.1f}" for each in rates)
        print(
            f"{name:45} {shown} % (target {100 * situation.least:g} to {100 * situation.most:g}): {verdict}", flush=True
        )
        if name == "15 % missing, a true effect: yes" and shutil.which("Rscript"):
            print(f"{'The same by lmerTest':45} {100 * power_of_lmertest(int(cohorts)):.1f} %", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
