"""The sheets that hold a plan's details. Each has only the columns that the problem calls for."""

from solver.problem import Buying
from workbook.report import kept
from workbook.report.compose import compose
from workbook.report.figures import Figures
from workbook.report.layout import Page
from workbook.report.plan import forecast, needs
from workbook.report.plan.assignments import assignments
from workbook.report.plan.breakdown import cost_breakdown
from workbook.report.plan.comparison import bid_comparison
from workbook.report.plan.orders import orders
from workbook.report.plan.shopping import shopping_list
from workbook.report.plan.vendors import selected_vendors


def pages(figures: Figures, with_bids: bool = True) -> list[Page]:
    """Bid comparison is by far the largest, so a first look may go without it."""
    sheets = {
        "Selected vendors": selected_vendors,
        "Assignments": assignments,
        kept.TITLE: shopping_list if figures.problem.buying is Buying.ONE_PURCHASE else orders,
        needs.TITLE: needs.what_to_buy,
        forecast.TITLE: forecast.forecast,
        "Cost breakdown": cost_breakdown,
    }
    if with_bids:
        sheets["Bid comparison"] = bid_comparison
    bodies = {title: blocks(figures) for title, blocks in sheets.items()}
    found = {title: compose(title, body) for title, body in bodies.items() if body}
    kept.keep(found[kept.TITLE], figures)
    return list(found.values())
