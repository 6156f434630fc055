"""How long `gaitdrift.compare` takes once warm, beside the plain paired t test that it goes far beyond.

python benchmarks/compare.py
"""

import statistics
import timeit

import numpy as np
import pandas as pd
from scipy import stats

import gaitdrift

TARGET_S = 0.1


def plain_test(table: pd.DataFrame) -> float:
    means = table.pivot_table("peak", "subject", "condition")
    return stats.ttest_rel(means["a"], means["b"]).pvalue


def main() -> None:
    levels = [range(12), ["a", "b"], range(40)]
    table = pd.MultiIndex.from_product(levels, names=["subject", "condition", "cycle"]).to_frame(index=False)
    table["time_s"] = 1.1 * table.cycle
    table["peak"] = np.random.default_rng(0).normal(2.5, 0.1, len(table)) + 0.05 * (table.condition == "b")

    def compare() -> object:
        found = gaitdrift.compare(table)
        return found.tests, found.verdicts, found.answers

    ours_s, peer_s = (
        statistics.median(timeit.repeat(each, number=1, repeat=30)) for each in (compare, lambda: plain_test(table))
    )
    print("12 simulated subjects, 2 conditions, 40 cycles, one measure; the median of 30 calls")
    print(f"compare: {ours_s:.3f} s, against a target of {TARGET_S} s")
    print(f"That is {ours_s / peer_s:.0f} times pandas' means and SciPy's paired t test ({peer_s:.4f} s).")


if __name__ == "__main__":
    main()
