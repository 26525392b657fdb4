"""Random instances from the paper's test ranges, and its twelve classes of size."""

from typing import Literal, NamedTuple

import numpy as np

from solver.problem import DAYS_A_YEAR, Bom, Materials, Problem, Products, Quotes, Vendors

Size = Literal["small", "medium", "large"]


class InstanceClass(NamedTuple):
    """One row of the paper's results table."""

    vendors: int
    products: int
    materials: int
    size: Size

    @property
    def name(self) -> str:
        """Vendors-products-materials, such as 6-10-15."""
        return f"{self.vendors}-{self.products}-{self.materials}"


CLASSES = (
    InstanceClass(6, 10, 15, "small"),
    InstanceClass(6, 15, 20, "small"),
    InstanceClass(10, 10, 15, "small"),
    InstanceClass(10, 15, 20, "small"),
    InstanceClass(15, 20, 30, "medium"),
    InstanceClass(15, 30, 40, "medium"),
    InstanceClass(20, 20, 30, "medium"),
    InstanceClass(20, 30, 40, "medium"),
    InstanceClass(25, 50, 100, "large"),
    InstanceClass(25, 100, 100, "large"),
    InstanceClass(50, 50, 100, "large"),
    InstanceClass(50, 100, 100, "large"),
)


def generate(vendors: int, products: int, materials: int, seed: int) -> Problem:
    """An instance in which every vendor quotes, and every product uses, every material.

    The paper gives no range for the standard deviation of demand: ours is 10% to 30% of the mean.
    Capacities shrink with the number of vendors, so far more vendors than materials is infeasible.

    >>> len(generate(6, 10, 15, seed=1).quotes)
    90
    """
    if min(vendors, products, materials) < 1:
        raise ValueError("an instance needs at least one vendor, one product and one material")
    uniform = np.random.default_rng(seed).uniform
    demand = uniform(350, 1500, products)
    quantity = uniform(0, 10, (products, materials))
    even_load = (demand @ quantity).sum() / vendors
    offers = materials * vendors
    return Problem(
        vendors=Vendors(
            _names("V", vendors),
            fixed_cost=uniform(50_000, 100_000, vendors),
            distance=uniform(1, 150, vendors),
            capacity=uniform(4 * even_load, 8 * even_load, vendors),
        ),
        materials=Materials(_names("M", materials), holding_cost=uniform(10, 20, materials)),
        quotes=Quotes(
            material=np.repeat(np.arange(materials), vendors),
            vendor=np.tile(np.arange(vendors), materials),
            unit_price=uniform(1, 10, offers),
            freight_rate=uniform(0.0002, 0.01, offers),
            min_order=uniform(20, 100, offers),
            max_order=uniform(3000, 7000, offers),
        ),
        products=Products(
            _names("P", products),
            annual_demand=demand,
            demand_std_dev=demand * uniform(0.1, 0.3, products),
            lead_time_days=DAYS_A_YEAR * uniform(0.0001, 0.05, products),
            order_cost=uniform(75, 300, products),
            holding_cost=uniform(5, 10, products),
            unit_cost=uniform(15, 20, products),
            shortage_cost=uniform(5, 20, products),
        ),
        bom=Bom(
            product=np.repeat(np.arange(products), materials),
            material=np.tile(np.arange(materials), products),
            quantity=quantity.ravel(),
        ),
    )


def _names(prefix: str, count: int) -> tuple[str, ...]:
    return tuple(f"{prefix}{number}" for number in range(1, count + 1))
