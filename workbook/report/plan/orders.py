"""Orders, where stock is kept: how much to order at a time, and when."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.problem import DAYS_A_YEAR, Buying
from workbook.report.blocks import (
    COUNT,
    FINE_PERCENT,
    PERCENT,
    QUANTITY,
    Block,
    Heading,
    Table,
    Text,
    Tone,
)
from workbook.report.figures import Figures
from workbook.report.plan.cycles import routines, turns, whens
from workbook.report.plan.lines import order_today, stock_positions
from workbook.report.tables import Columns, unless
from workbook.report.wording import UNDECIDED

_FEW_UNITS = 20  # Rounding a stock level below this would change the service.
_REORDER = "When stock on hand and on order falls to the reorder point, order the order quantity."
_TOP_UP = (
    "On a vendor's day, order enough of each material that is due to bring its stock, on hand and "
    "on order, up to Order up to, in whole packs. Order quantity is then the mean."
)
_SERVICE = (
    "The service level is the chance of no shortage between two orders; the fill rate is the part "
    "of demand that is met at once from stock."
)
_NO_LEAD_TIME = "Fill in Lead time days on Vendors or Quotes to get each material's reorder point."


def orders(figures: Figures) -> list[Block]:
    problem, products = figures.problem, figures.problem.products
    repeated, lead_times = problem.buying is Buying.REPEAT_ORDERS, _has_lead_times(figures)
    own = np.flatnonzero((problem.materials.annual_demand > 0) & (not repeated))
    lines = np.concatenate([np.arange(len(products)), len(products) + own])
    tables = {}
    if repeated:
        tables["Materials"] = _materials(figures)
    if len(lines):
        tables["Products" if not len(own) else "What is ordered"] = _lines(figures, lines)
    if lead_times and not repeated:
        tables["Stock of materials"] = _material_stock(figures)

    blocks: list[Block] = [Text(" ".join(_notes(figures, lines)), Tone.NOTE)]
    if figures.cycles[figures.vendors].any():
        blocks += routines(figures)
    for heading, table in tables.items():
        blocks += [Heading(heading), table] if len(tables) > 1 else [table]
    return blocks


def _notes(figures: Figures, lines: Ints) -> Iterator[str]:
    problem, awards, policy = figures.problem, figures.awards, figures.problem.policy
    repeated, lead_times = problem.buying is Buying.REPEAT_ORDERS, _has_lead_times(figures)
    cycled, products = awards.terms.review_days > 0, len(problem.products)
    if cycled.any():
        yield _TOP_UP
    if products or (lead_times and not cycled.all()):
        yield _REORDER.replace("When", "Otherwise, when") if cycled.any() else _REORDER
    elif not cycled.any():
        yield "How much to order, and how often."
    if np.isfinite(stock_positions(figures)).any():
        yield "Order today follows from On hand and On order" + (
            ", and starts each cycle." if cycled.any() else "."
        )
    if products or (repeated and (policy.best_service or policy.fill_rate is not None)):
        yield _SERVICE
    if repeated and not lead_times and not cycled.all():
        yield _NO_LEAD_TIME
    if repeated and (awards.share != 1).any():
        yield "Each part of a split material has its own stock and its own orders."
    if repeated and (awards.part_units != 1).any():
        yield "Orders and packs count the alternate's units, and stock levels the material's."
    unknown = np.isnan(figures.order_quantities[lines]).any()
    if unknown or (repeated and np.isnan(awards.order_quantity).any()):
        yield UNDECIDED


def _has_lead_times(figures: Figures) -> bool:
    return figures.uses("lead_time_days", "lead_time_std_dev_days")


def _lines(figures: Figures, lines: Ints) -> Table:
    """The products, and the materials that With products orders for their own sake."""
    problem, products = figures.problem, figures.problem.products
    own = len(lines) - len(products)

    def of_products(values: np.ndarray) -> np.ndarray:
        return np.concatenate([values, np.full(own, np.nan)])

    frequency, table = figures.orders_a_year[lines], Columns()
    item = "Product" if not own else "Product or material" if len(products) else "Material"
    table.names(item, problem.line_names, lines)
    table.quantity("Order quantity", figures.order_quantities[lines], QUANTITY)
    table.add("Reorder point", of_products(products.reorder_point), QUANTITY)
    table.add("Safety stock", of_products(products.safety_stock), QUANTITY)
    table.add("Orders a year", frequency, QUANTITY)
    table.add("Days between orders", DAYS_A_YEAR / frequency, QUANTITY)
    table.add("Annual demand", problem.line_demand[lines], COUNT)
    table.add("Service level", of_products(products.service_level), PERCENT)
    table.add("Fill rate", of_products(figures.fill_rates), FINE_PERCENT)
    return table.table()


def _materials(figures: Figures) -> Table:
    """Each award is its own stream of orders. On cycles, they are listed by vendor."""
    problem, awards, terms = figures.problem, figures.awards, figures.awards.terms
    kept, cycled, units = figures.keeps_columns, terms.review_days > 0, awards.part_units
    quantity, pack, stock = awards.order_quantity, figures.pack_sizes, stock_positions(figures)
    frequency = np.where(np.isnan(quantity), np.nan, terms.orders)
    packed, counted = np.isfinite(pack).any(), np.isfinite(stock).any()
    table = Columns()
    table.materials(figures, awards.material)
    table.names("Vendor", problem.vendors.names, awards.vendor, shown=not kept)
    table.parts(figures)
    if cycled.any():
        table.add("When", whens(figures))
        _level(table, "Order up to", np.where(cycled, terms.order_up_to, np.nan))
    table.quantity("On hand and on order", stock, shown=counted)
    table.quantity("Order today", unless(order_today(figures) * units), shown=counted)
    table.quantity("Order quantity", quantity * units, COUNT if cycled.any() else QUANTITY)
    table.units(figures, awards.part)
    table.quantity(
        "Packs", np.where(cycled, np.nan, quantity / pack), shown=packed and not cycled.all()
    )
    table.quantity("Pack size", pack * units, shown=packed)
    known = np.where(cycled | _has_lead_times(figures), 1, np.nan)
    reorder_point = np.where(cycled, np.nan, known * terms.reorder_point)
    _level(table, "Reorder point", reorder_point, kept)
    _level(table, "Safety stock", known * terms.safety_stock, kept)
    if problem.policy.best_service or problem.policy.fill_rate is not None:
        table.add("Service level", figures.service_levels, PERCENT)
        table.add("Fill rate", figures.material_fill_rates, FINE_PERCENT)
    table.add("Orders a year", frequency, QUANTITY)
    table.add("Days between orders", DAYS_A_YEAR / frequency, QUANTITY, shown=not cycled.all())
    table.quantity("Annual demand", awards.volume)
    lead_time = problem.term("lead_time_days")[awards.quote]
    table.quantity("Lead time days", lead_time, shown=_has_lead_times(figures))
    table.add("Spend per order", terms.net_price * quantity, figures.voice.money)
    charged = terms.delivery.any() if cycled.any() else figures.uses("delivery_charge")
    charge = np.where(cycled & (terms.delivery == 0), np.nan, terms.delivery / frequency)
    table.add("Delivery per order", charge, figures.voice.money, shown=charged)
    table.names("Vendor", problem.vendors.names, awards.vendor, shown=kept)
    if not cycled.any():
        return table.table()
    rank = np.zeros(len(problem.vendors), int)
    rank[figures.vendors] = np.arange(len(figures.vendors))
    return table.table(order=np.lexsort((turns(figures), rank[awards.vendor])))


def _level(table: Columns, heading: str, units: Floats, always: bool = False) -> None:
    fine = ((units > 0) & (units < _FEW_UNITS) & (units != np.rint(units))).any()
    table.add(heading, units, QUANTITY if fine else COUNT, shown=always or np.isfinite(units).any())


def _material_stock(figures: Figures) -> Table:
    """Materials follow the product orders, yet keep stock against their vendor's lead time."""
    problem, awards, table = figures.problem, figures.awards, Columns()
    table.names("Material", problem.materials.names, awards.material)
    table.parts(figures)
    table.quantity("Order quantity", awards.order_quantity, QUANTITY)
    table.add("Reorder point", awards.terms.reorder_point, QUANTITY)
    table.add("Safety stock", awards.terms.safety_stock, QUANTITY)
    table.quantity("Lead time days", problem.term("lead_time_days")[awards.quote])
    table.names("Vendor", problem.vendors.names, awards.vendor)
    return table.table()
