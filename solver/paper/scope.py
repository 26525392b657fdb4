"""What the published algorithm cannot honour."""

from dataclasses import replace

from solver.problem import Buying, Problem
from solver.result import Finding
from solver.rules import stated
from solver.terms import TERMS

# These only make up the unit price, which the paper takes as given.
_PRICE_TERMS = ("currency", "price_per", "discount", "duty", "freight_per_unit", "defect_rate")


def refusals(problem: Problem) -> list[Finding]:
    """A finding for each rule, term or way of buying that the paper's model lacks."""
    found, buying = [], problem.buying
    for name, (cell, *_) in stated(problem):
        rule = f"the rule {name}" if cell.table == "award_rules" else name
        found.append(replace(cell, message=_mend(rule)))
    # One purchase only shows a lead time.
    harmless = _PRICE_TERMS + ("lead_time_days",) * (buying is Buying.ONE_PURCHASE)
    for term in TERMS:
        counts = buying in term.ways and term.column not in harmless
        if counts and (use := term.use(problem, _mend(term.name))):
            found.append(use)
    if len(problem.bom) and buying is not Buying.WITH_PRODUCTS:
        found.append(Finding(_mend(f"Buying = {buying} with a BOM"), "policy", None, "buying"))
    return list({finding.message: finding for finding in found}.values())


def _mend(name: str) -> str:
    return f"The paper method cannot honour {name}. Clear it, or use hybrid or exact."
