"""Turns a problem into a tender, where each award's cost is its own."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.award.dominance import kinds, possible, undominated
from solver.award.limits import Limits
from solver.award.linearisation import Linearisation, Lots, Segments, on_deals
from solver.award.merging import merged
from solver.award.tender import PlanAt, Tender
from solver.model import Model
from solver.model.compiling import admit, compile_model
from solver.model.deals import Deals
from solver.model.economic import best_quantity
from solver.problem import Buying, Problem
from solver.result import Plan
from solver.rules import Amount, Constraint, barred, constraints


def tender_of(problem: Problem) -> Tender | None:
    """None if an award bears on the order quantity of a line that other materials share."""
    if problem.buying is not Buying.WITH_PRODUCTS:
        return _own_orders(problem)
    quotes = problem.quotes
    shared = np.bincount(problem.usage.material, minlength=len(problem.materials)) > 1
    if (shared[quotes.material] & (quotes.min_order > 0)).any():  # No need to compile it to tell.
        return None
    model = admit(compile_model(problem))
    options, lines = model.options, model.lines
    if options.rate.any() or options.least.any() or np.isfinite(options.most).any():
        return None
    limits = np.zeros(len(lines)), np.full(len(lines), np.inf)
    best = best_quantity(lines.per_order, lines.per_unit, lines.demand, *limits, lines.multiple)
    constant = model.constant + lines.per_order @ (1 / best) + lines.per_unit @ best
    return at_costs(model, options.cost, float(constant), lambda choice: model.plan(choice, best))


def _own_orders(problem: Problem) -> Tender:
    """The tender of Repeat orders or One purchase."""
    terms, rules = Linearisation(problem), constraints(problem)
    lots, (lot, quote) = terms.lots, terms.lots.quoted(problem)
    keep = ~barred(problem, quote, (np.diff(lots.material, prepend=-1) != 0)[lot])
    priced, loaded = (_read(problem, rules, amount) for amount in (Amount.SPEND, Amount.BOUGHT))
    deals, segments = terms.segments(lot[keep], quote[keep], priced, loaded)
    return _tender(problem, rules, lots, deals, segments, terms.constant, terms.plan, terms)


def at_costs(model: Model, costs: Floats, constant: float, plan: Callable[[Ints], Plan]) -> Tender:
    """The tender in which a model's options have the given `costs`. `plan` completes a choice."""
    options, problem, count = model.options, model.problem, len(model.options)
    volume = model.share * problem.material_demand[model.material]
    lots = Lots(model.material, model.share, volume, np.zeros(model.lots, bool))
    # No quantity is left to decide, so that column can carry the number of the option.
    figures = (np.ones(count), np.arange(count), costs, options.load, options.spend)
    cover, number, cost, load, spend = (np.array([figure, figure], float) for figure in figures)
    spans = options.lot, options.quote, np.full(count, -1), cover, number
    price = np.tile(options.spend / options.load, (3, 1))
    segments = Segments(*spans, cost, load, spend, load, price, np.zeros(count))

    def plan_at(segments: Segments, position: Floats, cover: Floats | None) -> Plan:
        return plan(np.sort(segments.quantity[0]).astype(int))

    deals, segments = on_deals(problem, lots, segments.subset(np.isfinite(costs)))
    return _tender(problem, constraints(problem), lots, deals, segments, constant, plan_at, None)


def _tender(
    problem: Problem,
    rules: tuple[Constraint, ...],
    lots: Lots,
    deals: Deals,
    segments: Segments,
    constant: float,
    plan_at: PlanAt,
    terms: Linearisation | None,
) -> Tender:
    offered = sum_by(segments.quote, segments.load[1], len(problem.quotes))
    rules = tuple(_without_slack(rule, offered) for rule in rules)
    limits = Limits.of(problem, rules, deals, np.flatnonzero(np.bincount(segments.quote)))
    kind = kinds(problem, limits)
    tender = Tender(problem, lots, deals, segments, constant, limits, kind, plan_at, terms)
    tender = replace(tender, segments=tender.in_order(segments))
    tender = replace(tender, segments=possible(tender))
    return merged(replace(tender, segments=undominated(tender)))


def _read(problem: Problem, rules: tuple[Constraint, ...], amount: Amount) -> Bools:
    """The quotes whose `amount` some constraint adds up."""
    read = np.zeros(len(problem.quotes), bool)
    for rule in rules:
        if rule.amount is amount:
            read |= (rule.group >= 0) | (rule.pool is not None and rule.pool >= 0)
    return read


def _without_slack(rule: Constraint, offered: Floats) -> Constraint:
    """The constraint without the groups whose Capacity is more than all that they offer."""
    if rule.amount is not Amount.BOUGHT or rule.weight is not None:
        return rule
    slack = rule.limit >= sum_by(rule.group + 1, offered, len(rule) + 1)[1:]
    return replace(rule, group=np.where(np.append(slack, True)[rule.group], -1, rule.group))
