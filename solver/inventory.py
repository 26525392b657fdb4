"""Textbook formulas of the continuous-review (r, Q) policy. Times are in years."""

from functools import cache
from math import erfc, pi, sqrt
from statistics import NormalDist

import numpy as np

from solver.arrays import Floats

_NORMAL = NormalDist()
# A chosen safety factor is never negative, and beyond this no shortage is left to prevent.
_HIGHEST_Z = 6.0
# With this many steps, interpolating the logarithms is right to seven digits.
_TABLE_STEPS = 6000


def economic_order_quantity(annual_demand: float, order_cost: float, holding_cost: float) -> float:
    """√(2 A δ / g), in units.

    >>> round(economic_order_quantity(1300, 8, 0.225), 1)
    304.0
    """
    return sqrt(2 * order_cost * annual_demand / holding_cost)


def normal_loss(z: float) -> float:
    """φ(z) − z (1 − Φ(z)): by how much a standard normal value is expected to exceed z."""
    return _NORMAL.pdf(z) - z * _NORMAL.cdf(-z)


def safety_stock(demand_std_dev: float, lead_time: float, service_level: float) -> float:
    """z σ √LT with z = Φ⁻¹(α), in units."""
    return _NORMAL.inv_cdf(service_level) * demand_std_dev * sqrt(lead_time)


def reorder_point(
    annual_demand: float, demand_std_dev: float, lead_time: float, service_level: float
) -> float:
    """δ LT + z σ √LT, in units."""
    return annual_demand * lead_time + safety_stock(demand_std_dev, lead_time, service_level)


def expected_shortage(demand_std_dev: float, lead_time: float, service_level: float) -> float:
    """B = σ √LT (φ(z) − z (1 − α)), in units an order cycle."""
    return demand_std_dev * sqrt(lead_time) * normal_loss(_NORMAL.inv_cdf(service_level))


def normal_losses(z: Floats) -> Floats:
    """`normal_loss` of many safety factors from 0 to 6."""
    factors, _, log_loss = _table()
    return np.exp(np.interp(z, factors, log_loss))


def factor_for_stockouts(chance: Floats) -> Floats:
    """The z from 0 to 6 at which a cycle runs short with each `chance`.

    >>> factor_for_stockouts(np.array([0.05, 0.8])).round(3)
    array([1.645, 0.   ])
    """
    factors, log_chance, _ = _table()
    return np.interp(-np.log(np.fmax(chance, 1e-300)), -log_chance, factors)


def factor_for_loss(loss: Floats) -> Floats:
    """The z from 0 to 6 that has each normal `loss`."""
    factors, _, log_loss = _table()
    return np.interp(-np.log(np.fmax(loss, 1e-300)), -log_loss, factors)


@cache
def _table() -> tuple[Floats, Floats, Floats]:
    """z, log(1 − Φ(z)) and log G(z): numpy has no normal distribution function."""
    z = np.linspace(0, _HIGHEST_Z, _TABLE_STEPS + 1)
    chance = np.array([erfc(each / sqrt(2)) / 2 for each in z.tolist()])
    return z, np.log(chance), np.log(np.exp(-z * z / 2) / sqrt(2 * pi) - z * chance)
