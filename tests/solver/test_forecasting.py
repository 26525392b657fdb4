"""The forecast and the replay, on series whose truth is known, and on real ones."""

import numpy as np
import pytest

from benchmarks import history as benchmark
from solver.forecasting import History, forecast


def test_steady_demand_gives_the_textbooks_figures():
    fitted = forecast(np.random.default_rng(0).normal(100, 10, (400, 104)))
    assert fitted.level.mean() == pytest.approx(100, rel=0.01)
    assert np.sqrt(fitted.variance.mean()) == pytest.approx(10, rel=0.05)
    assert np.median(fitted.drift) < 0.05


def test_a_drifting_level_widens_the_spread_of_long_lead_times():
    rng = np.random.default_rng(1)
    usage = 500 + rng.normal(0, 5, (2000, 66)).cumsum(axis=1) + rng.normal(0, 10, (2000, 66))
    fitted = forecast(usage[:, :60], 6)
    error = usage[:, 60:].sum(axis=1) - 6 * fitted.level
    stated = 6 * fitted.variance * (1 + 5 * fitted.drift)
    assert np.sqrt(stated.mean()) == pytest.approx(error.std(), rel=0.1)
    assert error.std() > 1.5 * np.sqrt(6 * fitted.variance.mean())


def test_unknown_periods_at_either_end_change_nothing():
    usage = np.random.default_rng(2).poisson(4, (5, 20)).astype(float)
    plain, padded = (
        forecast(usage),
        forecast(np.pad(usage, ((0, 0), (7, 2)), constant_values=np.nan)),
    )
    for name in ("level", "variance", "drift"):
        assert getattr(padded, name) == pytest.approx(getattr(plain, name))


def test_the_replay_counts_the_lead_times_without_a_shortage():
    usage, typed = np.array([[10.0, 14, 10, 10, 18, 10]]), np.array([False])
    history = History("week", np.array([3]), usage, forecast(usage), typed, typed)
    days, stock = np.array([7.0, 14, 7]), np.array([14.0, 24, 14])
    found = history.backtest(np.array([3, 3, 4]), days, stock, np.full(3, 20.0))
    assert found.tried.tolist() == [6, 5, 0]
    assert found.covered[:2] == pytest.approx([5 / 6, 3 / 5]) and np.isnan(found.covered[2])
    assert found.fill_rate[:2] == pytest.approx([1 - 4 / 6 / 20, 1 - 8 / 5 / 20])


def test_reorder_points_cover_real_lead_times_with_little_more_stock(public_data):
    path = public_data / "history" / "hospital.csv"
    usage = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, 85))[::4]
    covered, stock = benchmark.trial(benchmark.product("month"), usage, 36, 3)
    assert covered >= 0.91 and stock <= 1.2 * benchmark.trial(benchmark.smoothing, usage, 36, 3)[1]
