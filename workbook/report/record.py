"""A run as the fields of `--json`. What is not known is None."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from solver.result import Result
from workbook.issues import Issue
from workbook.report.figures import Figures
from workbook.report.measure import plain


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
    }


def _rows(**columns: Any) -> list[dict[str, Any]]:
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, map(plain, row), strict=True)) for row in rows]


def _vendors(figures: Figures) -> list[dict[str, Any]]:
    awards, used = figures.awards, figures.vendors
    return _rows(
        vendor=[figures.problem.vendors.names[row] for row in used],
        spend=figures.by_vendor(awards.purchase)[used],
        freight=figures.by_vendor(awards.freight)[used],
        yearly_quantity=figures.by_vendor(awards.volume)[used],
    )


def _assignments(figures: Figures) -> list[dict[str, Any]]:
    problem, awards = figures.problem, figures.awards
    return _rows(
        material=[problem.materials.names[row] for row in awards.material],
        vendor=[problem.vendors.names[row] for row in awards.vendor],
        share=awards.share,
        unit_price=problem.quotes.unit_price[awards.quote],
        order_quantity=awards.order_quantity,
        yearly_quantity=awards.volume,
        yearly_cost=awards.purchase,
        freight=awards.freight,
    )


def _orders(figures: Figures) -> list[dict[str, Any]]:
    products = figures.problem.products
    return _rows(
        product=products.names,
        quantity=figures.order_quantities[: len(products)],
        reorder_point=products.reorder_point,
        safety_stock=products.safety_stock,
        orders_a_year=figures.orders_a_year[: len(products)],
        fill_rate=figures.fill_rates,
    )
