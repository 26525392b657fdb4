"""What a run took for granted, in a few words."""

from collections.abc import Iterator

import numpy as np

from solver.causes.limits import listed
from solver.problem import Buying, FreightBasis, Problem
from workbook.report.blocks import Fact
from workbook.report.wording import Voice

_MOST_RATES = 8
_WAYS = {
    Buying.WITH_PRODUCTS: "Materials are ordered with the products that use them.",
    Buying.REPEAT_ORDERS: "Each material has its own reorder point and order quantity.",
    Buying.ONE_PURCHASE: "The need is bought once, and no stock is costed.",
}
_PUBLISHED = (
    "Rate × distance × the whole year's volume, charged again at every order, as in the published "
    "model. Carriers do not quote this way: for a carrier's rates, set Freight basis to Per unit "
    "or Per delivery on Settings."
)


def assumptions(problem: Problem, voice: Voice) -> list[Fact]:
    guessed = " (from the data)" if problem.policy.buying is None else ""
    currencies = zip(problem.currencies.names, problem.currencies.rate.tolist(), strict=True)
    rates = [f"1 {name} = {rate:,.10g}" for name, rate in currencies if rate != 1]
    way = "Each material is kept in stock." if _deliveries(problem) else _WAYS[problem.buying]
    facts = {
        "Buying": f"{problem.buying}{guessed}. {way}",
        "Freight basis": freight_basis(problem, voice),
        "Rates of exchange": f"{listed(rates, _MOST_RATES)}, in your currency." if rates else "",
        "Stock": "; ".join(_stock(problem)).capitalize(),
        "Deliveries": _deliveries(problem),
        "Splits": _splits(problem),
    }
    return [Fact(label, text.rstrip(".") + ".") for label, text in facts.items() if text]


def freight_basis(problem: Problem, voice: Voice) -> str:
    """How freight rates are charged; empty where there are none."""
    basis = problem.freight_basis
    if not problem.quotes.freight_rate.any():
        return ""
    if basis is FreightBasis.PER_DELIVERY:
        words = "Rate × distance for each delivery, whatever its size."
        if problem.buying is Buying.WITH_PRODUCTS:
            words += " Every order for a product brings one delivery of each of its materials."
    elif basis is FreightBasis.PER_UNIT or problem.buying is Buying.ONE_PURCHASE:
        words = f"Rate × distance × the units bought{voice.a_year}, charged once."
    else:
        words = _PUBLISHED
    return f"{basis}. {words}"


def _stock(problem: Problem) -> Iterator[str]:
    if problem.buying is Buying.ONE_PURCHASE:
        return
    policy, repeated = problem.policy, problem.buying is Buying.REPEAT_ORDERS
    if repeated and problem.holding_rate.any():
        yield f"holding at {_span(problem.holding_rate)} of landed cost a year"
    lead_times = (problem.term("lead_time_days") + problem.term("lead_time_std_dev_days")).any()
    by_level = not (repeated and (policy.best_service or policy.fill_rate is not None))
    stocked = lead_times or (
        repeated and policy.shared_deliveries and problem.material_std_dev.any()
    )
    levels = np.append(
        problem.products.service_level, [policy.service_level] * bool(stocked and by_level)
    )
    if repeated and policy.best_service:
        yield "each material's service level as its shortage cost makes best"
    elif repeated and policy.fill_rate is not None:
        yield f"a fill rate of {100 * policy.fill_rate:g}% for the materials"
    if len(levels):
        yield f"service level {_span(levels)}"
    if repeated and policy.max_cover is not None:
        yield f"at most {policy.max_cover:g} months of need in an order"


def _deliveries(problem: Problem) -> str:
    if not problem.policy.shared_deliveries or problem.buying is not Buying.REPEAT_ORDERS:
        return ""
    return (
        "Shared. Where it costs less, a vendor gets one order for all its materials at fixed "
        "intervals. Free delivery and Min order value are then judged on the mean order, so a "
        "smaller one may be charged for or refused."
    )


def _span(shares: np.ndarray) -> str:
    low, high = f"{100 * shares.min():g}%", f"{100 * shares.max():g}%"
    return low if low == high else f"{low} to {high}"


def _splits(problem: Problem) -> str:
    if not (count := int(problem.splittable.sum())):
        return ""
    which = "" if problem.policy.splits else f" for {count:,} of the materials"
    least = problem.policy.min_share
    return f"Allowed{which}" + (f", in parts of at least {100 * least:g}%" if least else "")
