"""What a run gives back: the plan, its costs and how sure we are of it."""

from dataclasses import dataclass
from enum import StrEnum

from solver.arrays import Floats, Ints

OPTIMAL_GAP = 1e-4


@dataclass(frozen=True, eq=False)
class Plan:
    """The awards, as rows of the quotes with the share of the material that each one supplies,
    and an order quantity for every line of the problem (0 for a line without demand).

    `award_quantities` is each award's order under Repeat orders, and its units in One purchase.
    Without it, an award takes its share of the lines' orders, or buys the least that it can.
    Where packs are mixed, an award has an entry for each of its rows. `cycles` has each vendor's
    days between orders, or 0 where each of its materials is ordered on its own.
    """

    quotes: Ints
    shares: Floats
    order_quantities: Floats
    award_quantities: Floats | None = None
    cycles: Floats | None = None


@dataclass(frozen=True)
class Costs:
    """The eight terms of the paper's equation 1, per year."""

    vendor_fixed: float
    freight: float
    material_purchase: float
    material_holding: float
    ordering: float
    product_holding: float
    product_purchase: float
    shortage: float

    @property
    def total(self) -> float:
        return float(sum(vars(self).values()))


@dataclass(frozen=True)
class Finding:
    """A sentence for the buyer, and the input that it is about.

    `table` and `column` are attribute names, as in `problem.vendors.capacity[row]`.
    """

    message: str
    table: str | None = None
    row: int | None = None
    column: str | None = None


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"
    INVALID = "invalid"


class Ending(StrEnum):
    """Why a run ended."""

    FINISHED = "finished"
    STALLED = "stalled"
    TIME_LIMIT = "time limit"
    INTERRUPTED = "interrupted"


def relative_gap(cost: float | None, lower_bound: float | None) -> float | None:
    """(cost − bound) / cost, or None where either is unknown."""
    if cost is None or lower_bound is None:
        return None
    return max(0.0, (cost - lower_bound) / abs(cost)) if cost else 0.0


@dataclass(frozen=True)
class Progress:
    """How far a run has come: `stage` is a few words for the user."""

    stage: str
    seconds: float
    time_limit: float
    cost: float | None = None
    lower_bound: float | None = None


@dataclass(frozen=True, eq=False)
class Result:
    """A plan that the referee has passed, or the `findings` that say why there is none.

    `preference_credit` is what preferences leave out of the total when plans are compared. The
    bound and the gap refer to the rest, the evaluated cost.
    """

    status: Status
    plan: Plan | None = None
    costs: Costs | None = None
    lower_bound: float | None = None
    seconds: float = 0.0
    ending: Ending = Ending.FINISHED
    findings: tuple[Finding, ...] = ()
    preference_credit: float = 0.0

    @property
    def total_cost(self) -> float | None:
        return None if self.costs is None else self.costs.total

    @property
    def evaluated_cost(self) -> float | None:
        return None if self.costs is None else self.costs.total - self.preference_credit

    @property
    def gap(self) -> float | None:
        return relative_gap(self.evaluated_cost, self.lower_bound)
