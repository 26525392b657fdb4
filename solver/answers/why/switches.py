"""Every way to move one award to another vendor, costed at once with order quantities held."""

import numpy as np

from solver.answers.plans import freight_costs, freight_rates
from solver.arrays import Bools, Floats, Ints, ranges, sum_by
from solver.problem import NO_VENDOR, FreightBasis, Problem
from solver.referee import TOLERANCE
from solver.result import Plan

_SLACK = 1 + TOLERANCE


def at_limit(order: Floats, limit: Floats) -> Bools:
    return np.abs(order - limit) <= 1e-6 * order


class Switches:
    """Columns by switch, sorted by `award`, which is a place in the plan. Costs are differences."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        quotes, vendors = problem.quotes, problem.vendors
        self.award, self.quote = _pairs(problem, plan)
        self.starts = np.searchsorted(self.award, np.arange(len(plan.quotes) + 1))
        old, new, share = plan.quotes[self.award], self.quote, plan.shares[self.award]
        self.material, self.share = quotes.material[new], share
        self.loser, self.gainer = quotes.vendor[old], quotes.vendor[new]
        self.volume = share * problem.material_demand[self.material]
        self.old_price, self.price = quotes.unit_price[old], quotes.unit_price[new]

        awards = np.bincount(quotes.vendor[plan.quotes], minlength=len(vendors))
        self.opens, self.closes = awards[self.gainer] == 0, awards[self.loser] == 1
        self.fixed = (
            self.opens * vendors.fixed_cost[self.gainer]
            - self.closes * vendors.fixed_cost[self.loser]
        )
        lots = plan.order_quantities
        self.rate = freight_rates(problem, new, share) - freight_rates(problem, old, share)
        self.freight = freight_costs(problem, new, share, lots)
        self.freight -= freight_costs(problem, old, share, lots)
        self.held = self.fixed + self.freight + self.volume * (self.price - self.old_price)

        order = share * problem.explode(lots)[self.material]
        self.fits = (quotes.min_order[new] <= order * _SLACK) & (
            order <= quotes.max_order[new] * _SLACK
        )
        # The held quantities stay the best if their costs are unchanged and no limit is let go.
        pressed = at_limit(order, quotes.min_order[old]) | at_limit(order, quotes.max_order[old])
        if problem.products.order_multiple.any():
            pressed = (quotes.min_order[old] > 0) | np.isfinite(quotes.max_order[old])
        unchanged = (self.rate == 0) | (problem.freight_basis is FreightBasis.PER_UNIT)
        self.settled = self.fits & unchanged & ~pressed
        self.floor = np.where(unchanged & ~pressed, self.held, -np.inf)

    def of(self, award: int) -> Ints:
        return np.arange(self.starts[award], self.starts[award + 1])

    def quotes_after(self, switch: int) -> Ints:
        quotes = self.plan.quotes.copy()
        quotes[self.award[switch]] = self.quote[switch]
        return quotes

    def obstacles(self, price: Floats) -> np.ndarray:
        """The heading of a limit that forbids each switch at this unit price, or ''.

        The referee would say the same, but one plan at a time.
        """
        problem, plan = self.problem, self.plan
        vendors, materials, rules = problem.vendors, problem.materials, problem.rules
        material, vendor = problem.quotes.material[plan.quotes], problem.quotes.vendor[plan.quotes]
        volume = plan.shares * problem.material_demand[material]
        load = sum_by(vendor, volume, len(vendors))
        spend = sum_by(vendor, volume * problem.quotes.unit_price[plan.quotes], len(vendors))
        gainer, loser = self.gainer, self.loser
        gained = spend[gainer] + self.volume * price
        left = spend[loser] - self.volume * self.old_price
        count = len(np.unique(vendor)) + self.opens - self.closes

        current = materials.current_vendor
        stays = np.bincount(material, vendor == current[material], len(materials)) > 0
        switched = int(((current != NO_VENDOR) & (problem.material_demand > 0) & ~stays).sum())
        leaves = loser == current[self.material]
        most_switches = np.inf if rules.max_switches is None else rules.max_switches

        broken = {
            "Excluded status": vendors.excluded[gainer],
            "Locked vendor": loser == materials.locked_vendor[self.material],
            "Capacity": load[gainer] + self.volume > vendors.capacity[gainer] * _SLACK,
            "Required status": self.closes & vendors.required[loser],
            "Min vendors": count < (rules.min_vendors or 0),
            "Max vendors": count > (np.inf if rules.max_vendors is None else rules.max_vendors),
            "Max switches": leaves & (switched + 1 > most_switches),
            "Max share": self._over_share(spend, gained, left),
            "Min spend": (vendors.min_spend[gainer] > gained * _SLACK)
            | (~self.closes & (vendors.min_spend[loser] > left * _SLACK)),
        }
        first = np.select(list(broken.values()), range(1, len(broken) + 1), 0)
        return np.array(["", *broken], object)[first]

    def _over_share(self, spend: Floats, gained: Floats, left: Floats) -> Bools:
        cap = self.problem.vendors.max_share
        if (cap >= 1).all() or not len(gained):
            return np.zeros(len(gained), bool)
        total = (spend.sum() - spend[self.gainer] - spend[self.loser] + gained + left) * _SLACK
        # A lower total can also push a bystander over its cap.
        needs = np.divide(spend, cap, out=np.zeros(len(cap)), where=cap > 0)
        second, first = np.argsort(needs)[-2:]
        bystander = np.where(self.loser == first, needs[second], needs[first])
        return (
            (gained > cap[self.gainer] * total)
            | (~self.closes & (left > cap[self.loser] * total))
            | (bystander > total)
        )


def _pairs(problem: Problem, plan: Plan) -> tuple[Ints, Ints]:
    """Each award with each quote for its material from a vendor who has no share of it."""
    quotes = problem.quotes
    pair = quotes.material * len(problem.vendors) + quotes.vendor
    rivals = np.flatnonzero(~np.isin(pair, pair[plan.quotes]) & (quotes.max_order > 0))
    rivals = rivals[np.argsort(quotes.material[rivals], kind="stable")]
    material = quotes.material[plan.quotes]
    starts = np.searchsorted(quotes.material[rivals], material)
    counts = np.searchsorted(quotes.material[rivals], material, "right") - starts
    return np.repeat(np.arange(len(material)), counts), rivals[ranges(starts, counts)]
