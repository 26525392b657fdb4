"""The sheets that hold a plan's details. Their columns are the same in every run."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from solver.problem import DAYS_A_YEAR
from workbook.issues import Issue, Level
from workbook.report.blocks import (
    COUNT,
    MONEY,
    PERCENT,
    PRICE,
    QUANTITY,
    Block,
    Cell,
    Column,
    Link,
    Table,
    Text,
    Tone,
)
from workbook.report.compose import compose
from workbook.report.figures import Figures
from workbook.report.layout import Page
from workbook.report.wording import COMPONENTS, FREIGHT_BASES, counted

_Columns = dict[Column, Sequence[Cell] | np.ndarray]
_UNDECIDED = "A blank order quantity means that no cost depends on it, so none is advised."


def _table(columns: _Columns, summed: Sequence[str] = ()) -> Table:
    cells = [c.tolist() if isinstance(c, np.ndarray) else c for c in columns.values()]
    total = [
        float(np.sum(values)) if column.heading in summed else None  # type: ignore[arg-type]
        for column, values in columns.items()
    ]
    rows = list(zip(*cells, strict=True))
    return Table(list(columns), rows, ["Total", *total[1:]] if summed else None)


def selected_vendors(figures: Figures) -> Page:
    vendors, awards, used = figures.problem.vendors, figures.awards, figures.vendors
    spend = figures.by_vendor(awards.purchase)[used]
    freight = figures.by_vendor(awards.freight)[used]
    volume = figures.by_vendor(awards.volume)[used]
    capacity = np.where(np.isfinite(vendors.capacity), vendors.capacity, np.nan)[used]
    columns: _Columns = {
        Column("Vendor"): [vendors.names[row] for row in used],
        Column("Spend", MONEY): spend,
        Column("Share of spend", PERCENT): spend / (spend.sum() or np.nan),
        Column("Materials", COUNT): np.bincount(awards.vendor, minlength=len(vendors))[used],
        Column("Freight", MONEY): freight,
        Column("Fixed cost", MONEY): vendors.fixed_cost[used],
        Column("Total cost", MONEY): spend + freight + vendors.fixed_cost[used],
        Column("Units a year", COUNT): volume,
        Column("Capacity", COUNT): capacity,
        Column("Capacity used", PERCENT): volume / capacity,
    }
    table = _table(columns, ("Spend", "Share of spend", "Freight", "Fixed cost", "Total cost"))
    note = "Spend is what the materials cost a year. A blank capacity is no limit."
    return compose("Selected vendors", [Text(note, Tone.NOTE), table])


def assignments(figures: Figures) -> Page:
    problem, awards = figures.problem, figures.awards
    least, most = problem.quotes.min_order[awards.quote], problem.quotes.max_order[awards.quote]
    columns: _Columns = {
        Column("Material"): [problem.materials.names[row] for row in awards.material],
        Column("Vendor"): [problem.vendors.names[row] for row in awards.vendor],
        Column("Share", "0%"): awards.share,
        Column("Unit price", PRICE): problem.quotes.unit_price[awards.quote],
        Column("Yearly quantity", _quantity_format(awards.volume)): awards.volume,
        Column("Yearly cost", MONEY): awards.purchase,
        Column("Freight", MONEY): awards.freight,
        Column("Order quantity", _quantity_format(awards.order_quantity)): awards.order_quantity,
        Column("Min order", _quantity_format(least)): np.where(least > 0, least, np.nan),
        Column("Max order", _quantity_format(most)): most,
        Column("Limit reached"): np.select(
            [awards.at_max, awards.at_min], ["Max order", "Min order"], ""
        ),
    }
    note = "Who supplies what. The order quantity is what one order of everything that uses the "
    note += "material needs."
    if np.isnan(awards.order_quantity).any():
        note += f" {_UNDECIDED}"
    table = _table(columns, ("Yearly cost", "Freight"))
    return compose("Assignments", [Text(note, Tone.NOTE), table])


def orders(figures: Figures) -> Page:
    problem, products = figures.problem, figures.problem.products
    own = np.flatnonzero(problem.materials.annual_demand > 0)
    lines = np.concatenate([np.arange(len(products)), len(products) + own])

    def of_products(values: np.ndarray) -> np.ndarray:
        return np.concatenate([values, np.full(len(own), np.nan)])

    quantity, frequency = figures.order_quantities[lines], figures.orders_a_year[lines]
    item = "Product" if not len(own) else "Product or material" if len(products) else "Material"
    columns: _Columns = {
        Column(item): [problem.line_names[line] for line in lines],
        Column("Order quantity", _quantity_format(quantity, QUANTITY)): quantity,
        Column("Reorder point", QUANTITY): of_products(products.reorder_point),
        Column("Safety stock", QUANTITY): of_products(products.safety_stock),
        Column("Orders a year", QUANTITY): frequency,
        Column("Days between orders", QUANTITY): DAYS_A_YEAR / frequency,
        Column("Annual demand", COUNT): problem.line_demand[lines],
        Column("Service level", PERCENT): of_products(products.service_level),
        Column("Fill rate", "0.00%"): of_products(figures.fill_rates),
    }
    notes = ["How much to order at a time, and how often."]
    if len(products):
        notes = [
            "When stock on hand and on order falls to the reorder point, order the order quantity. "
            "The service level is the chance of no shortage between two orders; the fill rate is "
            "the part of demand that is met at once from stock."
        ]
    if np.isnan(quantity).any():
        notes.append(_UNDECIDED)
    return compose("Orders", [Text(" ".join(notes), Tone.NOTE), _table(columns)])


def _quantity_format(values: np.ndarray, usual: str = COUNT) -> str:
    """Enough decimals that the smallest quantity does not read as 0, nor 2.5 as 3."""
    finite = values[np.isfinite(values)]
    smallest = finite[np.abs(finite - np.rint(finite)) > 1e-6].min(initial=np.inf)
    return f"[<1]0.000;{QUANTITY}" if smallest < 1 else QUANTITY if smallest < 100 else usual


def cost_breakdown(figures: Figures) -> Page:
    total, basis = figures.costs.total, figures.problem.freight_basis
    rows: list[list[Cell]] = [
        [COMPONENTS[key][0], cost, cost / total if total else None, COMPONENTS[key][1]]
        for key, cost in asdict(figures.costs).items()
    ]
    columns = [Column("Cost"), Column("Per year", MONEY), Column("Share", PERCENT)]
    table = Table([*columns, Column("What it is")], rows, ["Total", total, 1.0, None])
    note = Text(f"Freight basis: {basis}. {FREIGHT_BASES[basis]}", Tone.NOTE)
    return compose("Cost breakdown", [table, note])


def tally(issues: Sequence[Issue]) -> str:
    """Such as `2 errors and 1 warning`."""
    counts = {level: sum(issue.level == level for issue in issues) for level in Level}
    found = [counted(count, level) for level, count in counts.items() if count]
    return " and ".join(found) or "no errors or warnings"


def issue_list(issues: Sequence[Issue]) -> Page:
    if not issues:
        return compose("Issues", [Text("No errors or warnings.", Tone.GOOD)])
    failed = any(issue.level == Level.ERROR for issue in issues)
    banner = f"{tally(issues)}."
    if failed:
        banner += " Mend the errors, then run again."
    if any(issue.sheet and issue.cell for issue in issues):
        banner += " Click a cell's address to go there."
    rows: list[list[Cell]] = [
        [
            issue.level.capitalize(),
            issue.sheet,
            Link(issue.cell, issue.sheet, issue.cell) if issue.sheet and issue.cell else issue.cell,
            issue.message,
        ]
        for issue in issues
    ]
    columns = [Column("Level"), Column("Sheet"), Column("Cell"), Column("Message")]
    blocks: list[Block] = [Text(banner, Tone.BAD if failed else Tone.WARNING), Table(columns, rows)]
    return compose("Issues", blocks)
