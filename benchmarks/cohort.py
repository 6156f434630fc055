"""The cohort tests: permutations beside spm1d's, and with `rates` each design's error rate in simulated noise."""

import sys
import time
from collections.abc import Callable
from itertools import product

import numpy as np
import spm1d

from gaitdrift.checks.noise import smooth_noise
from gaitdrift.cohort.design import Design, find_design
from gaitdrift.cohort.hypotheses import hypotheses_of
from gaitdrift.cohort.inference import Inference, infer

# Each group's subjects and SD, the levels of the factors within subjects, and whether there is a covariate.
DESIGNS = {
    "two groups": ([(10, 1), (10, 1)], [], False),
    "two groups, SDs 2 and 1": ([(10, 2), (10, 1)], [], False),
    "8 against 20, SDs 2 and 1": ([(8, 2), (20, 1)], [], False),
    "5 against 8, SDs 2 and 1": ([(5, 2), (8, 1)], [], False),
    "three unequal groups": ([(8, 2), (14, 1), (20, 1)], [], False),
    "paired": ([(12, 1)], [2], False),
    "repeated measures": ([(12, 1)], [4], False),
    "two within": ([(12, 1)], [2, 3], False),
    "mixed, 8 against 20": ([(8, 2), (20, 1)], [3], False),
    "two between, unequal": ([(8, 2), (12, 1), (10, 1), (14, 1)], [], False),
    "three factors, mixed": ([(10, 1), (10, 1)], [2, 2], False),
    "three within": ([(12, 1)], [2, 2, 3], False),
    "covariate, 8 against 20": ([(8, 2), (20, 1)], [], True),
}


def design_of(groups: list[tuple[int, float]], within: list[int], covariate: bool) -> Design:
    """Four groups are two factors."""
    of_subject, rows = np.repeat(range(len(groups)), [size for size, _ in groups]), []
    ages = np.random.default_rng(0).normal(size=of_subject.size) + of_subject / 2
    for (subject, group), cell in product(enumerate(of_subject), product(*map(range, within))):
        between = {"group": group // 2, "sex": group % 2} if len(groups) == 4 else {"group": group}
        rows.append({"subject": subject, "age": ages[subject], **between, **dict(zip("abc", cell, strict=False))})
    return find_design(rows, found=["a", "b", "c", "group", "sex"], covariates=["age"] if covariate else [])


def rates(runs: int, nodes: int) -> None:
    """Conditions are a random walk, so that sphericity does not hold. A rate has a standard error of 0.5 points."""
    rng, missed = np.random.default_rng(0), []
    for name, (groups, within, covariate) in DESIGNS.items():
        design = design_of(groups, within, covariate)
        hypotheses, shape = hypotheses_of(design, post_hoc=False), (len(design.subjects), design.cells(within=True))
        spread, rejected = np.array([sd for _, sd in groups])[design.group_of, None, None], []
        most = 200 if len(design.subjects) > 13 or within else 10_000  # few enough to try them all
        for run in range(runs):
            levels = spread * smooth_noise(rng, *shape, nodes, 20).astype(float).cumsum(axis=1)
            results = [infer(design, each, levels, Inference(permutations=most, seed=run)) for each in hypotheses]
            rejected.append([(each.rejected, each.permuted.p <= 0.05) for each in results])
        for each, (fields, permuted) in zip(hypotheses, 100 * np.mean(rejected, axis=0), strict=True):
            print(f"{name:28}{each.effect:12}random fields {fields:.1f} %, permutation {permuted:.1f} %", flush=True)
            if fields > 6.5 or not 3.5 <= permuted <= 6.5:
                missed.append(f"{name}, {each.effect}")
    print(f"Outside 3.5 to 6.5 % by permutation, or above by random fields: {'; '.join(missed) or 'none'}")


def seconds(call: Callable[[int], object], repeats: int) -> float:
    times = []
    for repeat in range(repeats):
        start = time.process_time()
        call(repeat)
        times.append(time.process_time() - start)
    return min(times)


def speed(name: str, groups: list[tuple[int, float]], within: list[int], peer: Callable) -> None:
    design = design_of(groups, within, covariate=False)
    shape = len(design.subjects), design.cells(within=True)
    levels, hypothesis = smooth_noise(np.random.default_rng(0), *shape, 101, 20).astype(float), hypotheses_of(design)[0]
    ours = seconds(lambda seed: infer(design, hypothesis, levels, Inference(seed=seed)), 5)
    theirs = seconds(lambda _: peer(levels).inference(0.05, iterations=10_000), 1)
    print(f"{name:22}{1000 * ours:6.1f} ms, spm1d {1000 * theirs:6.0f} ms: {theirs / ours:.0f} times as fast")


if __name__ == "__main__":
    if sys.argv[1:2] == ["rates"]:
        rates(runs=2000, nodes=int(sys.argv[2]) if sys.argv[2:] else 101)
    else:
        peers = spm1d.stats.nonparam
        speed("paired, 28", [(28, 1)], [2], lambda y: peers.ttest_paired(y[:, 0], y[:, 1]))
        speed("14 against 14", [(14, 1), (14, 1)], [], lambda y: peers.ttest2(y[:14, 0], y[14:, 0]))
        speed("8 against 20", [(8, 1), (20, 1)], [], lambda y: peers.ttest2(y[:8, 0], y[8:, 0]))
