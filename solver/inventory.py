"""Textbook formulas of the continuous-review (r, Q) policy. Times are in years."""

from math import sqrt
from statistics import NormalDist

_NORMAL = NormalDist()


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
