"""Assignments: who supplies what, and how each quoted price becomes a landed cost."""

from collections.abc import Collection

import numpy as np

from solver.arrays import Floats
from solver.problem import NO_CURRENCY, NO_PACKAGE, Buying
from workbook.report.blocks import PERCENT, PERCENT_CHANGE, Block, Text, Tone
from workbook.report.figures import Figures
from workbook.report.plan.lines import package_names
from workbook.report.tables import RATE, Columns, unless
from workbook.report.wording import UNDECIDED

_WIDE = 12  # columns, beyond which the material's name would scroll out of view
_ADDED = ("Duty", "Freight per unit", "Defect rate")  # to the net price
_PERCENTAGES = ("Discount", "Duty", "Defect rate")
_IN_WORDS = {
    "Rate": " × rate",
    "Price per": " ÷ price per",
    "Discount": " × (1 − discount)",
    "Duty": " × (1 + duty)",
    "Freight per unit": " + freight per unit",
}


def assignments(figures: Figures) -> list[Block]:
    problem, awards = figures.problem, figures.awards
    whole = np.allclose(100 * awards.share, np.rint(100 * awards.share))
    shared = figures.keeps_columns or (awards.share != 1).any()
    table = Columns()
    table.materials(figures, awards.material)
    table.names("Vendor", problem.vendors.names, awards.vendor)
    table.parts(figures)
    table.texts("Package", package_names(figures))
    table.add("Share", awards.share, "0%" if whole else PERCENT, shown=shared)
    _price(table, figures)
    _amounts(table, figures)
    _preference(table, figures)
    _order(table, figures)
    _surplus(table, figures, figures.keeps_columns)
    if figures.against_estimate:
        estimate = figures.estimates[awards.material]
        table.price("Estimate", estimate)
        table.add(
            "Against estimate", awards.terms.landed_cost / unless(estimate) - 1, PERCENT_CHANGE
        )
    return [Text(_note(figures), Tone.NOTE), table.table(int(len(table.columns) > _WIDE))]


def _steps(figures: Figures) -> dict[str, Floats]:
    """The terms that change some awarded price, in the order in which they apply."""
    problem, rows = figures.problem, figures.awards.quote
    tiered = problem.quotes.incremental[rows] & figures.uses("incremental")
    steps = {
        "Rate": unless(problem.exchange_rate[rows], 1),
        "Price per": unless(problem.quotes.price_per[rows], 1),
        "Mean over tiers": np.where(tiered, figures.awards.terms.list_price, np.nan),
        "Discount": unless(problem.term("discount")[rows]),
        "Duty": unless(problem.term("duty")[rows]),
        "Freight per unit": unless(problem.term("freight_per_unit")[rows]),
        "Defect rate": unless(problem.term("defect_rate")[rows]),
    }
    return {heading: values for heading, values in steps.items() if not np.isnan(values).all()}


def _price(table: Columns, figures: Figures) -> None:
    problem, rows, terms = figures.problem, figures.awards.quote, figures.awards.terms
    quotes, steps = problem.quotes, _steps(figures)
    table.price("Unit price", quotes.unit_price[rows], typed=True)
    own, vendors = quotes.currency[rows], problem.vendors.currency[quotes.vendor[rows]]
    currency = np.where(own == NO_CURRENCY, vendors, own)
    table.names("Currency", [*problem.currencies.names, ""], currency, "Rate" in steps)
    first_added = next((heading for heading in steps if heading in _ADDED), None)
    for place, (heading, values) in enumerate(steps.items()):
        table.price("Net price", terms.net_price, shown=place and heading == first_added)
        if heading == "Price per":
            table.quantity(heading, values)
        elif heading in _PERCENTAGES:
            table.add(heading, values, RATE)
        else:
            table.price(heading, values, typed=heading != "Mean over tiers")
    table.price("Landed cost", terms.landed_cost, shown=figures.has_landed_costs)


def _amounts(table: Columns, figures: Figures) -> None:
    awards, terms, voice = figures.awards, figures.awards.terms, figures.voice
    table.quantity("Yearly quantity" if voice.yearly else "Quantity", terms.bought)
    table.units(figures, awards.material)
    _surplus(table, figures, not figures.keeps_columns)
    table.add("Yearly cost" if voice.yearly else "Cost", awards.landed, voice.money, summed=True)
    heading = "Freight by distance" if terms.unit_freight.any() else "Freight"
    hauled = figures.keeps_columns or terms.distance_freight.any()
    table.add(heading, terms.distance_freight, voice.money, shown=hauled, summed=True)
    table.add(
        "Delivery charges", terms.delivery, voice.money, shown=terms.delivery.any(), summed=True
    )


def _preference(table: Columns, figures: Figures) -> None:
    awards, preference = figures.awards, figures.problem.preference[figures.awards.quote]
    table.add("Preference", unless(preference), RATE, shown=preference.any())
    evaluated = awards.landed - awards.terms.preference_credit
    table.add("Evaluated", evaluated, figures.voice.money, shown=preference.any(), summed=True)


def _surplus(table: Columns, figures: Figures, here: bool) -> None:
    surplus = figures.awards.surplus
    table.quantity("Surplus in quantity", unless(surplus), shown=here and surplus.any())


def _order(table: Columns, figures: Figures) -> None:
    problem, awards = figures.problem, figures.awards
    least, most = problem.quotes.min_order[awards.quote], problem.quotes.max_order[awards.quote]
    reached = figures.limits_reached
    limit = np.select([*reached.values()], [*reached], "")
    sized = problem.buying is not Buying.ONE_PURCHASE or np.isfinite(awards.order_quantity).any()
    kept, tied = figures.keeps_columns and sized, problem.buying is Buying.WITH_PRODUCTS
    # Otherwise Orders has the quantity, beside the packs and the stock that go with it.
    table.quantity("Order quantity", awards.order_quantity, shown=kept or tied)
    table.quantity("Min order", unless(least), shown=kept or (tied and least.any()))
    table.quantity("Max order", most, shown=kept or (tied and np.isfinite(most).any()))
    table.add("Limit reached", limit, shown=kept or (limit != "").any())


def _note(figures: Figures) -> str:
    notes = ["Who supplies what."]
    if steps := _steps(figures):
        notes.append(f"Landed cost = {_formula(steps)}.")
        notes.append("The cost is landed cost × quantity.")
    if "Mean over tiers" in steps:
        notes.append("With incremental tiers, the unit price is that of the last tier reached.")
    problem, awards = figures.problem, figures.awards
    won = [problem.packages[row] for row in set(awards.package.tolist()) - {NO_PACKAGE}]
    if any(package.price is None for package in won):
        notes.append("Discount includes a package's.")
    if any(package.price is not None for package in won):
        notes.append("A Package price is spread over its materials, and is not their unit prices.")
    if (awards.part_units != 1).any():
        notes.append("An alternate's quantities and costs are by the unit of the material.")
    if np.isnan(figures.on_first_row(awards.share)).any():
        notes.append("An award that mixes packs has a row for each size.")
    if problem.preference[awards.quote].any():
        notes.append(
            "Evaluated is the cost less the preference, which Score counts in; it is not paid."
        )
    if figures.rebate.any():
        notes.append("Rebates are on Selected vendors.")
    if figures.problem.buying is Buying.WITH_PRODUCTS:
        notes.append(
            "The order quantity is what one order of everything that uses the material needs."
        )
        if np.isnan(figures.awards.order_quantity).any():
            notes.append(UNDECIDED)
    return " ".join(notes)


def _formula(steps: Collection[str]) -> str:
    """Such as `unit price × rate + freight per unit`."""
    price = "unit price" + "".join(words for step, words in _IN_WORDS.items() if step in steps)
    if "Mean over tiers" in steps:
        price = f"the order's mean of {price}"
    return f"({price}) ÷ (1 − defect rate)" if "Defect rate" in steps else price
