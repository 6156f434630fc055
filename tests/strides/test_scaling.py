import os
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitdrift import mars
from gaitdrift.layout import PACKAGE
from gaitdrift.scaling import dfa, dfa_rows, madogram, madogram_rows
from gaitdrift.stats.surrogates import fractional_gaussian_noise

NOISE = np.random.default_rng(0).standard_normal(300)
PUBLIC = [lambda x: dfa(x).alpha, madogram, lambda y: mars.fit(np.arange(len(y)), y).gcv]


def plain_fluctuation(bouts, size, order):
    squares = []
    for bout in bouts:
        profile, u = np.cumsum(bout - bout.mean()), np.linspace(-1, 1, size)
        for box in profile[: len(bout) // size * size].reshape(-1, size):
            squares.append((box - np.polyval(np.polyfit(u, box, order), u)) ** 2)
    return np.sqrt(np.mean(squares))


def test_dfa_matches_physionet(expected):
    result = dfa(np.loadtxt(expected / "dfa_input.txt"))
    found = np.log10(np.column_stack([result.box_sizes, result.fluctuation]))
    np.testing.assert_allclose(found, np.loadtxt(expected / "dfa_physionet_output.txt"), atol=1e-5, rtol=0)


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("lengths", [(300,), (170, 9, 121)])
def test_dfa_matches_a_fit_box_by_box(order, lengths):
    result = dfa(NOISE, order, bouts=np.repeat(np.arange(len(lengths)), lengths))
    bouts = np.split(NOISE, np.cumsum(lengths)[:-1])
    np.testing.assert_allclose(result.fluctuation, [plain_fluctuation(bouts, n, order) for n in result.box_sizes])
    u, v = np.log(result.box_sizes), np.log(result.fluctuation)
    assert result.box_sizes[0] == 2 * (order + 1)
    assert result.alpha == pytest.approx(np.polyfit(u, v, 1)[0])
    assert result.r_squared == pytest.approx(np.corrcoef(u, v)[0, 1] ** 2)


def test_box_range_is_an_option():
    assert dfa(NOISE, min_box=16, max_box=32).box_sizes.tolist() == [16, 17, 19, 21, 23, 25, 27, 29, 32]


def test_madogram_follows_the_papers_equations():
    walk = np.cumsum(NOISE - NOISE.mean())
    v1, v2 = (np.abs(walk[lag:] - walk[:-lag]).sum() / (2 * (walk.size - lag)) for lag in (1, 2))
    assert madogram(NOISE) == pytest.approx((np.log(v2) - np.log(v1)) / np.log(2))


def test_a_jump_between_bouts_changes_nothing():
    bouts = np.arange(300) >= 137
    assert dfa(NOISE + 50 * bouts, bouts=bouts).alpha == pytest.approx(dfa(NOISE, bouts=bouts).alpha)
    assert madogram(NOISE + 50 * bouts, bouts=bouts) == pytest.approx(madogram(NOISE, bouts=bouts))
    assert madogram(NOISE + 50 * bouts) > 0.9


@given(st.integers(-200, 200), st.floats(-1e4, 1e4), st.integers(1, 3))
def test_exponents_do_not_depend_on_units(power, offset, order):
    scaled = (NOISE + offset) * 10.0**power
    assert dfa(scaled, order).alpha == pytest.approx(dfa(NOISE, order).alpha, abs=1e-8)
    assert madogram(scaled) == pytest.approx(madogram(NOISE), abs=1e-8)


@pytest.mark.parametrize("hurst", [0.3, 0.5, 0.8])
def test_estimators_recover_a_known_exponent(hurst, rng):
    rows = fractional_gaussian_noise(hurst, 8192, 30, rng)
    assert madogram_rows(rows, (8192,)).mean() == pytest.approx(hurst, abs=0.01)
    for order in (1, 2, 3):
        assert dfa_rows(rows, (8192,), order).mean() == pytest.approx(hurst, abs=0.03)


@pytest.mark.parametrize("estimate", PUBLIC)
def test_any_array_like_is_taken_and_left_unchanged(estimate):
    whole = (NOISE * 1000).round()
    frozen = whole.copy()
    frozen.flags.writeable = False
    forms = [whole, frozen, list(whole), whole.astype(int), whole.astype("f4"), whole[:, None], whole.repeat(2)[::2]]
    assert len({estimate(form) for form in [*forms, pd.Series(whole, index=np.arange(300)[::-1])]}) == 1
    np.testing.assert_array_equal(whole, frozen)


@pytest.mark.parametrize("estimate", PUBLIC)
@pytest.mark.parametrize(
    ("x", "message"),
    [
        (np.r_[NOISE, np.nan], "NaN or infinite values, the first at index 300"),
        (np.r_[NOISE, np.inf], "NaN or infinite"),
        (np.ma.masked_greater(NOISE, 2), "NaN"),
        (np.full(300, 1.1), "constant"),
        (NOISE[:8], "too short"),
        ([], "too short"),
        (NOISE.reshape(2, -1), "one series at a time"),
        (["a"] * 50, "real numbers"),
    ],
)
def test_bad_input_is_named(estimate, x, message):
    with pytest.raises(ValueError, match=message):
        estimate(x)


def test_a_series_without_fluctuation_has_no_exponent():
    with pytest.raises(ValueError, match="no fluctuation"):
        dfa(np.arange(300) * 0.1, 2)
    with pytest.raises(ValueError, match="alternates"):
        madogram([1.0, 1.1] * 50)
    with pytest.raises(ValueError, match="order"):
        dfa(NOISE, 4)


@pytest.mark.slow
@pytest.mark.parametrize("home_is_writable", [True, False])
def test_processes_start_at_once_from_an_installation_that_cannot_hold_a_cache(tmp_path, home_is_writable):
    shutil.copytree(PACKAGE, tmp_path / "gaitdrift", ignore=shutil.ignore_patterns("__pycache__"))
    # A file in the folder's place stops root too, which permissions do not.
    (tmp_path / "gaitdrift" / "__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if home_is_writable else home.touch()
    env = {key: value for key, value in os.environ.items() if key not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    env |= {"HOME": str(home), "PYTHONPATH": str(tmp_path)}
    code = "from gaitdrift.scaling import dfa; print(dfa([i * i % 17 for i in range(99)]).alpha)"
    command = [sys.executable, "-c", code]
    running = [subprocess.Popen(command, env=env, stdout=subprocess.PIPE) for _ in range(1 + home_is_writable)]
    for process in running:
        assert float(process.communicate()[0]) == pytest.approx(dfa([i * i % 17 for i in range(99)]).alpha)
    assert any(tmp_path.rglob("*.nbc")) == home_is_writable
