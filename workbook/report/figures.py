"""A plan's figures by award, vendor and line, worked out once for the sheets and the JSON."""

from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cached_property
from statistics import NormalDist
from textwrap import shorten

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.checks import undecided_lines
from solver.problem import Buying, FreightBasis, Problem
from solver.referee import TOLERANCE, AwardCosts, judge
from solver.referee.awards import cycle_days
from solver.referee.mixing import evenly_shared, mixed_awards
from solver.result import Costs, Finding, Plan
from solver.terms import MONTHS_A_YEAR, TERMS
from workbook.reading.inputs import Labels
from workbook.report.wording import Voice, voice_of

_AT_LIMIT = 1e-5
_NO_LABELS = Labels()
_LONGEST_DESCRIPTION = 40  # characters, within a sentence


@dataclass(frozen=True, eq=False)
class Awards:
    """One row an award, in the order of the Materials sheet. `terms` is the referee's costing.

    An award that mixes packs has a row for each. Quantities are in units of the need, `material`;
    each takes `part_units` of the material that is bought, `part`.
    """

    quote: Ints
    material: Ints
    vendor: Ints
    share: Floats
    volume: Floats
    purchase: Floats
    freight: Floats
    order_quantity: Floats
    at_min: Bools
    at_max: Bools
    terms: AwardCosts
    part: Ints
    part_units: Floats
    package: Ints

    @property
    def surplus(self) -> Floats:
        """The units that are paid for beyond the need."""
        beyond = self.terms.bought - self.volume
        return np.where(beyond > TOLERANCE * self.volume, beyond, 0.0)

    @property
    def landed(self) -> Floats:
        """Landed cost × the units bought."""
        return self.purchase + self.terms.unit_freight


@dataclass(frozen=True, eq=False)
class Figures:
    """An order quantity is NaN where no cost depends on it, as any number would be made up."""

    problem: Problem
    costs: Costs
    awards: Awards
    order_quantities: Floats  # by line
    rebate: Floats  # by vendor
    delivery: Floats  # by vendor: its own charge and its awards'
    labels: Labels
    voice: Voice
    plan: Plan
    ordering: Floats  # by vendor: the buyer's own cost of the orders on its cycle

    @cached_property
    def named(self) -> Problem:
        return with_descriptions(self.problem, self.labels)

    @property
    def cycles(self) -> Floats:
        """By vendor, the days between its orders; 0 where each material is ordered on its own."""
        return cycle_days(self.problem, self.plan)

    @property
    def order_date(self) -> date:
        return self.labels.order_date or date.today()

    @property
    def late(self) -> Bools:
        """The awards that come after Need by, as no quote could be in time."""
        problem, awards = self.problem, self.awards
        allowed = problem.materials.need_within_days[awards.material]
        once = problem.buying is Buying.ONE_PURCHASE
        return once & (problem.term("lead_time_days")[awards.quote] > allowed)

    def on_first_row(self, by_award: Floats) -> Floats:
        """With the sum over an award's packs on its first row, and NaN on the others."""
        pair = self.problem.quotes.pair[self.awards.quote]
        _, first, award = np.unique(pair, return_index=True, return_inverse=True)
        sums = np.full(len(pair), np.nan)
        sums[first] = sum_by(award, by_award, len(first))
        return sums

    def by_material(self, by_award: Floats) -> Floats:
        return sum_by(self.awards.material, by_award, len(self.problem.materials))

    def by_vendor(self, by_award: Floats) -> Floats:
        return sum_by(self.awards.vendor, by_award, len(self.problem.vendors))

    @cached_property
    def vendors(self) -> list[int]:
        """The rows of the vendors that are used, largest spend first."""
        spend = self.by_vendor(self.awards.terms.spend)
        return sorted(set(self.awards.vendor.tolist()), key=lambda row: (-spend[row], row))

    @property
    def vendor_costs(self) -> Floats:
        """All that each vendor is paid, and its fixed cost, less its rebate."""
        paid = self.by_vendor(self.awards.landed + self.awards.terms.distance_freight)
        return paid + self.delivery + self.problem.vendors.fixed_cost - self.rebate

    def uses(self, *columns: str) -> bool:
        """Whether any of these terms is given, and counts under the way of buying."""
        return not self._terms.isdisjoint(columns)

    @property
    def has_landed_costs(self) -> bool:
        """Whether a unit may cost something else than its quoted price."""
        changing = "currency price_per incremental discount duty freight_per_unit defect_rate"
        return self.uses(*changing.split())

    @property
    def keeps_columns(self) -> bool:
        """Whether the workbook says no more than the published model.

        Its sheets then have the same columns in every run, as formulas may count them.
        """
        return self.voice.yearly and self.problem.policy.buying is None and not self._terms

    @cached_property
    def _terms(self) -> frozenset[str]:
        problem = self.problem
        return frozenset(t.column for t in TERMS if problem.buying in t.ways and t.use(problem))

    @property
    def pack_sizes(self) -> Floats:
        """By award. NaN where single units are sold."""
        size = self.problem.quotes.pack_size[self.awards.quote] * self.uses("pack_size")
        return np.where((size > 0) & (size != 1), size, np.nan)

    @property
    def limits_reached(self) -> dict[str, Bools]:
        """By the name of each limit, the awards that stand at it."""
        problem, awards, near = self.problem, self.awards, 1 - _AT_LIMIT
        months = problem.policy.max_cover if self.uses("max_cover") else None
        cover = awards.volume * (months or np.inf) / MONTHS_A_YEAR
        return {
            "Available": awards.terms.bought >= problem.available[awards.quote] * near,
            "Max order": awards.at_max,
            "Min order": awards.at_min,
            "Max cover": awards.order_quantity >= cover * near,
        }

    @cached_property
    def estimates(self) -> Floats:
        """By material, the buyer's expected price of a unit; NaN where there is none."""
        return np.array(self.labels.estimates or [None] * len(self.problem.materials), float)

    @property
    def against_estimate(self) -> tuple[float, float] | None:
        """The estimate, and the landed cost of the materials that it covers."""
        estimated = self.estimates[self.awards.material] * self.awards.volume
        known = ~np.isnan(estimated)
        if not known.any():
            return None
        return float(estimated[known].sum()), float(self.awards.landed[known].sum())

    @property
    def orders_a_year(self) -> Floats:
        return self.problem.line_demand / self._ordered

    @property
    def fill_rates(self) -> Floats:
        """1 − B_i / Q_i by product: the part of demand that is met at once from stock."""
        products = self.problem.products
        return np.maximum(0, 1 - products.shortage_per_cycle / self._ordered[: len(products)])

    @property
    def service_levels(self) -> Floats:
        """By award, Φ(z): the chance of no shortage between two orders; NaN without risk."""
        terms = self.awards.terms
        levels = [NormalDist().cdf(z) for z in terms.safety_factor.tolist()]
        return np.where((terms.units_short > 0) | (terms.safety_stock != 0), levels, np.nan)

    @property
    def material_fill_rates(self) -> Floats:
        """By award, as `fill_rates`."""
        return np.maximum(0, 1 - self.awards.terms.units_short / self.awards.order_quantity)

    def oversized_orders(self) -> list[Finding]:
        """Awards that take over a year's need at a time, with no cost to weigh against it."""
        problem, awards = self.problem, self.awards
        least = problem.quotes.min_order[awards.quote]
        return [
            Finding(
                f"{problem.materials.names[awards.material[row]]} is awarded to "
                f"{problem.vendors.names[awards.vendor[row]]} at a Min order of "
                f"{least[row]:,.10g}, more than the {awards.volume[row]:,.10g} needed in a year. "
                "Fill in its Holding cost and Order cost to have that stock weighed.",
                "quotes",
                int(awards.quote[row]),
                "min_order",
            )
            for row in np.flatnonzero(np.isnan(awards.order_quantity) & (least > awards.volume))
        ]

    @property
    def _ordered(self) -> Floats:
        return np.where(self.order_quantities > 0, self.order_quantities, np.nan)


def with_descriptions(problem: Problem, labels: Labels) -> Problem:
    """The problem with material names for sentences, where a bare line number would say nothing."""
    if not any(labels.descriptions):
        return problem
    short = (shorten(text, _LONGEST_DESCRIPTION, placeholder="…") for text in labels.descriptions)
    names = [
        f"{name} ({text})" if text.strip("…") else name
        for name, text in zip(problem.materials.names, short, strict=True)
    ]
    return replace(problem, materials=replace(problem.materials, names=names))


def figures_of(
    problem: Problem, plan: Plan, labels: Labels = _NO_LABELS, yearly_need: bool = True
) -> Figures:
    quotes, verdict = problem.quotes, judge(problem, plan)
    plan = evenly_shared(plan, mixed_awards(problem, plan))
    voice = voice_of(problem, verdict.costs.total, yearly_need)
    pair = quotes.pair[plan.quotes]
    whole = sum_by(pair, plan.shares, len(quotes))[pair]
    order = np.lexsort((-quotes.pack_size[plan.quotes], pair, -whole, quotes.material[plan.quotes]))
    quote, share = plan.quotes[order], plan.shares[order]
    material, vendor = quotes.material[quote], quotes.vendor[quote]
    terms = AwardCosts(*(getattr(verdict.awards, f.name)[order] for f in fields(AwardCosts)))

    by_line = np.where(_undecided_lines(problem, plan), np.nan, plan.order_quantities)
    if problem.buying is Buying.WITH_PRODUCTS:
        quantity = share * problem.explode(by_line)[material]
        limited = np.ones(len(quote), bool)
    else:
        quantity = np.where(_size_matters(problem, quote, terms, voice), terms.quantity, np.nan)
        limited = ~quotes.incremental[quote]  # The ends of a band are no limits.
    at_min = limited & (quantity <= quotes.min_order[quote] * (1 + _AT_LIMIT))
    if problem.buying is Buying.ONE_PURCHASE:
        at_min &= quantity > terms.volume * (1 + _AT_LIMIT)
    awards = Awards(
        quote=quote,
        material=material,
        vendor=vendor,
        share=share,
        volume=terms.volume,
        purchase=verdict.purchase[order],
        freight=verdict.freight[order],
        order_quantity=quantity,
        at_min=at_min,
        at_max=limited & (quantity >= quotes.max_order[quote] * (1 - _AT_LIMIT)),
        terms=terms,
        part=quotes.part_bought[quote],
        part_units=quotes.part_units[quote],
        package=quotes.package[quote],
    )
    delivery = verdict.delivery + sum_by(vendor, terms.delivery, len(problem.vendors))
    money = verdict.rebate, delivery
    return Figures(
        problem, verdict.costs, awards, by_line, *money, labels, voice, plan, verdict.ordering
    )


def _undecided_lines(problem: Problem, plan: Plan) -> Bools:
    products, undecided = problem.products, np.ones(len(problem.line_demand), bool)
    if problem.buying is Buying.WITH_PRODUCTS:
        undecided = undecided_lines(problem, plan)
    elif problem.buying is Buying.REPEAT_ORDERS:
        by_order = products.order_cost + products.shortage_cost * products.shortage_per_cycle
        undecided[: len(products)] = by_order + products.holding_cost == 0
    return undecided & (problem.line_demand > 0)


def _size_matters(problem: Problem, rows: Ints, terms: AwardCosts, voice: Voice) -> Bools:
    """The awards whose order quantity is advice. A year's need may be called off in any lots."""
    quotes = problem.quotes
    if problem.buying is Buying.ONE_PURCHASE:
        limits = quotes.min_order.any() or np.isfinite(quotes.max_order).any()
        return np.full(
            len(rows), not voice.yearly or limits or any(term.use(problem) for term in TERMS)
        )
    freight = terms.distance_freight * (problem.freight_basis is not FreightBasis.PER_UNIT)
    by_order = terms.ordering + terms.shortage + freight + problem.term("delivery_charge")[rows]
    forced = (terms.bought > terms.volume) | (terms.review_days > 0)
    forced |= problem.vendors.min_order_value[quotes.vendor[rows]] > 0
    return (by_order + terms.cycle_holding > 0) | quotes.incremental[rows] | forced
