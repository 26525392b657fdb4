"""A run as the fields of `--json`. What is not known is None."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from solver.problem import Buying
from solver.result import Result
from workbook.issues import Issue
from workbook.reading import Inputs
from workbook.report.figures import Figures
from workbook.report.measure import plain, plain_column
from workbook.report.plan.breakdown import every_part
from workbook.report.plan.lines import last_order_days, order_today, package_names
from workbook.report.tables import unless


def record(result: Result, figures: Figures | None, issues: Sequence[Issue]) -> dict[str, Any]:
    return {
        "status": result.status.value,
        "total_cost": plain(result.total_cost),
        "lower_bound": plain(result.lower_bound),
        "gap": plain(result.gap),
        "seconds": result.seconds,
        "costs": asdict(result.costs) if result.costs else None,
        "vendors": _vendors(figures) if figures else [],
        "assignments": _assignments(figures) if figures else [],
        "orders": _orders(figures) if figures else [],
        "issues": [asdict(issue) for issue in issues],
        "evaluated_cost": plain(result.evaluated_cost),
    }


def term_fields(figures: Figures | None) -> dict[str, Any]:
    compared = figures and figures.against_estimate
    return {
        "cost_parts": {part.key: part.amount for part in every_part(figures)} if figures else None,
        "estimate": {"total": compared[0], "awarded": compared[1]} if compared else None,
        "unmet": _unmet(figures) if figures else [],
    }


def reading_fields(inputs: Inputs | None) -> dict[str, Any]:
    return {
        "caveats": list(inputs.caveats) if inputs else [],
        "notes": [asdict(note) for note in inputs.notes] if inputs else [],
        "readings": [
            asdict(reading) | {"columns": [use._asdict() for use in reading.columns]}
            for reading in (inputs.readings if inputs else ())
        ],
    }


def _rows(**columns: Any) -> list[dict[str, Any]]:
    cells = (c.tolist() if isinstance(c, np.ndarray) else c for c in columns.values())
    values = [plain_column(each, set(map(type, each))) for each in cells]
    return [dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True)]


def _unmet(figures: Figures) -> list[dict[str, Any]]:
    problem, rows = figures.problem, np.flatnonzero(figures.problem.unmet)
    names = [problem.materials.names[row] for row in rows.tolist()]
    return _rows(material=names, quantity=problem.net_demand[rows])


def _vendors(figures: Figures) -> list[dict[str, Any]]:
    terms, used = figures.awards.terms, figures.vendors
    carriage = figures.by_vendor(terms.unit_freight + terms.distance_freight)
    return _rows(
        vendor=[figures.problem.vendors.names[row] for row in used],
        spend=figures.by_vendor(terms.spend)[used],
        freight=(carriage + figures.delivery)[used],
        yearly_quantity=figures.by_vendor(terms.volume)[used],
        duty=figures.by_vendor(terms.duty)[used],
        rejects=figures.by_vendor(terms.rejects)[used],
        delivery=figures.delivery[used],
        rebate=figures.rebate[used],
        total_cost=figures.vendor_costs[used],
        cycle_days=unless(figures.cycles[used]),
    )


def _assignments(figures: Figures) -> list[dict[str, Any]]:
    problem, awards, terms = figures.problem, figures.awards, figures.awards.terms
    described = figures.labels.descriptions
    stocked = np.nan if problem.buying is Buying.ONE_PURCHASE else 1
    return _rows(
        material=[problem.materials.names[row] for row in awards.material],
        vendor=[problem.vendors.names[row] for row in awards.vendor],
        share=awards.share,
        unit_price=problem.quotes.unit_price[awards.quote],
        order_quantity=awards.order_quantity,
        yearly_quantity=awards.volume,
        yearly_cost=awards.purchase,
        freight=awards.freight,
        description=[described[row] if described else None for row in awards.material],
        net_price=terms.net_price,
        landed_cost=terms.landed_cost,
        bought=terms.bought,
        surplus=awards.surplus,
        packs=awards.order_quantity / figures.pack_sizes,
        orders_a_year=stocked * np.where(np.isnan(awards.order_quantity), np.nan, terms.orders),
        reorder_point=stocked * terms.reorder_point,
        safety_stock=stocked * terms.safety_stock,
        lead_time_days=problem.term("lead_time_days")[awards.quote],
        part=[problem.materials.names[row] for row in awards.part],
        part_quantity=terms.bought * awards.part_units,
        package=package_names(figures),
        order_by=[str(day) if day else None for day in last_order_days(figures)],
        review_days=unless(terms.review_days),
        order_up_to=np.where(terms.review_days > 0, terms.order_up_to, np.nan),
        order_today=order_today(figures) * awards.part_units,
        service_level=stocked * figures.service_levels,
        fill_rate=stocked * figures.material_fill_rates,
    )


def _orders(figures: Figures) -> list[dict[str, Any]]:
    products = figures.problem.products
    stocked = np.nan if figures.problem.buying is Buying.ONE_PURCHASE else 1
    return _rows(
        product=products.names,
        quantity=figures.order_quantities[: len(products)],
        reorder_point=stocked * products.reorder_point,
        safety_stock=stocked * products.safety_stock,
        orders_a_year=figures.orders_a_year[: len(products)],
        fill_rate=figures.fill_rates,
    )
