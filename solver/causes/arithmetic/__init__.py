"""The common causes of having no plan, which adding and dividing are enough to show."""

from solver.causes.arithmetic import bounds, orders, supply
from solver.causes.arithmetic.cause import Cause, Offers
from solver.causes.limits import Limit, listed
from solver.problem import Problem

_MOST_OF_A_KIND = 5
_KINDS = (
    supply.unquoted,
    supply.short_supply,
    bounds.contradictions,
    bounds.out_of_reach,
    bounds.too_little_in_all,
    bounds.too_much_spend,
    orders.order_limits,
)


def proves_no_plan(problem: Problem) -> bool:
    """Whether some cause is evident. It takes a few passes over the quotes."""
    offers = Offers(problem)
    return any(next(kind(offers), None) for kind in _KINDS)


def evident_causes(problem: Problem) -> list[Cause]:
    """A few of each kind; the last of them counts those that are left out."""
    offers = Offers(problem)
    causes: list[Cause] = []
    for kind in _KINDS:
        found = list(kind(offers))
        causes += found[:_MOST_OF_A_KIND]
        if more := found[_MOST_OF_A_KIND:]:
            names = list(dict.fromkeys(_subject(problem, cause.at) for cause in more))
            message = f"There is a like fault with {listed(names, 20)}."
            causes.append(Cause(message, "Mend each in the same way.", more[0].at))
    return causes


def _subject(problem: Problem, at: Limit) -> str:
    if at.row is None or at.table == "award_rules":
        return at.name(problem)
    if at.table == "quotes":
        return problem.materials.names[problem.quotes.material[at.row]]
    return getattr(problem, at.table).names[at.row]
