"""Order quantities for given awards, within an allowance of work.

Newton's method takes about a millisecond where HiGHS can take seconds, so HiGHS is asked only if
the allowance can pay for it.
"""

from weakref import WeakKeyDictionary

import numpy as np

from solver.answers.effort import Allowance
from solver.answers.plans import freight_costs, goods_costs
from solver.arrays import Floats, Ints
from solver.award import linearisation
from solver.award.folding.orders import Orders
from solver.model.compiling import compile_model
from solver.problem import Buying, Problem
from solver.referee import TOLERANCE
from solver.result import Plan
from solver.sizing.exact import exact_sizing, quick_sizing
from solver.sizing.newton import Failure, Sizer, Sizing

# Newton's method takes more steps as more limits bind, and all of them when it does not settle.
_BINDING_A_PRICING = 20
_UNSETTLED = 10

_WHOLE_ORDERS = WeakKeyDictionary[Problem, Orders]()


def repricer(
    problem: Problem, allowance: Allowance, near: Plan
) -> "Repricer | linearisation.Sizer":
    """What gives the `plan` for some quotes and shares, under the problem's way of buying."""
    if problem.buying is Buying.WITH_PRODUCTS:
        return Repricer(problem, allowance, near)
    return linearisation.Sizer(problem)


def whole_orders(problem: Problem) -> Orders:
    """`Sizer.best` for the whole need on every quote. Three comparisons ask, so it is kept."""
    if problem not in _WHOLE_ORDERS:
        count = len(problem.quotes)
        _WHOLE_ORDERS[problem] = linearisation.Sizer(problem).best(np.arange(count), np.ones(count))
    return _WHOLE_ORDERS[problem]


def best_orders(problem: Problem, rows: Ints, shares: Floats, days: Floats | None = None) -> Orders:
    """`Sizer.best`, which is worked out anew only for parts of a need and for cycles."""
    days = np.zeros(len(rows)) if days is None else days
    figures, anew = np.empty((len(Orders._fields), len(rows))), (shares < 1) | (days > 0)
    if not anew.all():
        figures[:] = [column[rows] for column in whole_orders(problem)]
    if anew.any():
        figures[:, anew] = linearisation.Sizer(problem).best(rows[anew], shares[anew], days[anew])
    return Orders(*figures)


def held_costs(problem: Problem, near: Plan) -> Floats:
    """By quote, the cost of the whole need before a vendor's deal; infinity if it cannot supply it.

    With products, the orders stay as in `near`. A quote whose limits they miss by some ratio is
    charged that much more on all the lines that would have to change, which is only a guess.
    """
    if problem.buying is not Buying.WITH_PRODUCTS:
        orders, once = whole_orders(problem), problem.buying is Buying.ONE_PURCHASE
        return orders.cost + once * np.nan_to_num(problem.quotes.delivery_charge)
    quotes, rows, quantities = problem.quotes, np.arange(len(problem.quotes)), near.order_quantities
    costs = goods_costs(problem) + freight_costs(problem, rows, np.ones(len(rows)), quantities)
    order, need = (
        problem.explode(quantities)[quotes.material],
        problem.material_demand[quotes.material],
    )
    usable = (need > 0) & (quotes.max_order > 0) & (need <= problem.available * (1 + TOLERANCE))
    with np.errstate(all="ignore"):
        ratio = np.maximum(quotes.min_order / order, order / quotes.max_order)
    drawn = np.bincount(problem.usage.material, minlength=len(problem.materials))[quotes.material]
    at_stake = costs[near.quotes] @ near.shares * drawn / max(1, int((quantities > 0).sum()))
    costs[usable] += at_stake[usable] * np.maximum(ratio[usable] - 1, 0)
    return np.where(usable, costs, np.inf)


class Repricer:
    """For With products. `near` is a like plan, for speed.

    An `essential` one is limited by the clock alone. After `plan` gives None, `gave_up` says
    whether that was for want of time rather than of room.
    """

    def __init__(
        self, problem: Problem, allowance: Allowance, near: Plan, essential: bool = False
    ) -> None:
        self._model = model = compile_model(problem)
        self._sizer = Sizer(model, allowance.expired)
        self._allowance, self._essential = allowance, essential
        choice = model.choice_of(near.quotes, near.shares)
        sizing = None if (choice < 0).any() else self._sizer.size(choice)
        self._start = sizing.multipliers if isinstance(sizing, Sizing) else None
        binding = 0 if self._start is None else np.count_nonzero(self._start)
        self._surcharge = min(binding / _BINDING_A_PRICING, _UNSETTLED)
        self.gave_up = False

    def plan(self, quotes: Ints, shares: Floats) -> Plan | None:
        """Not checked against any vendor's capacity or rule: that is for the referee."""
        model, allowance = self._model, self._allowance
        self.gave_up = False
        choice = model.choice_of(quotes, shares)
        if len(quotes) != len(choice) or (choice < 0).any():
            return None
        sizing: Sizing | Failure | None = quick_sizing(self._sizer, choice, self._start)
        allowance.pricings -= self._surcharge + _UNSETTLED * (sizing is Failure.UNSETTLED)
        rounded = isinstance(sizing, Sizing) and model.has_multiples
        if sizing is Failure.UNSETTLED or (rounded and allowance.covers_multiples):
            if allowance.take(allowance.program) or (self._essential and not allowance.expired()):
                seconds, stop = allowance.seconds_left, allowance.expired
                sizing = exact_sizing(self._sizer, choice, self._start, seconds, stop)
            self.gave_up = sizing is Failure.UNSETTLED or (sizing is None and allowance.expired())
        return model.plan(choice, sizing.quantities) if isinstance(sizing, Sizing) else None
