"""Writes the orders, the notices and orders.csv into a folder."""

from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from workbook.cells import Sheet
from workbook.mapping import Mapping
from workbook.orders.documents import Letterhead, order_page, regret_page
from workbook.orders.listing import orders_csv
from workbook.orders.order import Order, Purpose, knows_stock, orders_of
from workbook.reading import interpret, wanted_sheets
from workbook.reading.text.spelling import listed
from workbook.report import kept
from workbook.report.figures import Figures
from workbook.saving.new import new_workbook
from workbook.schema import SETTING_ROWS
from workbook.sending import Sent, check_free, counted, deliver, file_names

LIST, NOT_AWARDED = "orders.csv", "not awarded"

_COUNTED = {
    Purpose.ORDER: ("1 purchase order", "{} purchase orders"),
    Purpose.AWARD: ("1 notice of award", "{} notices of award"),
}


def sheets_for_orders(names: Sequence[str], picked: Sequence[str] = ()) -> set[str]:
    """Of all a workbook's sheets, those whose cells `write_orders` needs."""
    return wanted_sheets(names, picked) | kept.sheets_with_plan(names)


def write_orders(
    sheets: Sequence[Sheet],
    folder: Path,
    *,
    force: bool = False,
    picked: Sequence[str] = (),
    keep: Path | None = None,
    mapping: Mapping | None = None,
) -> Sent:
    """Write the files for the plan on the result sheets. Raises `InputError` before it writes any.

    That is so if the input has changed since, or if a file exists and `force` is off. The file
    `keep`, which is the buyer's workbook, is never replaced.
    """
    figures = kept.recall(sheets, interpret(sheets, picked, mapping))
    return write_orders_of(figures, folder, force=force, keep=keep)


def write_orders_of(
    figures: Figures, folder: Path, *, force: bool = False, keep: Path | None = None
) -> Sent:
    """As `write_orders`, for a plan that is at hand."""
    problem, labels = figures.problem, figures.labels
    head = Letterhead(labels.buyer, labels.address, labels.currency, figures.order_date)
    names, orders = problem.vendors.names, orders_of(figures)
    pages = {order.vendor: order_page(order, head) for order in orders}
    paths, stale, addresses = {}, [], labels.addresses or [""] * len(names)
    for vendor, address, name in zip(names, addresses, file_names(names), strict=True):
        won, lost = folder / name, folder / NOT_AWARDED / name
        paths[vendor], other = (won, lost) if vendor in pages else (lost, won)
        stale += [other] * other.is_file()
        if vendor not in pages:
            pages[vendor] = regret_page(vendor, address, head)
    check_free([*paths.values(), folder / LIST, *stale], force, keep, "an order that was sent")

    is_today = knows_stock(figures)
    due = [order for order in orders if order.is_part or not is_today]
    files = {path: new_workbook([pages[vendor]]) for vendor, path in paths.items()}
    for path, data in (*files.items(), (folder / LIST, orders_csv(due, head.day, head.currency))):
        deliver(path, data)
    lines = [_line(order, paths[order.vendor], is_today) for order in orders]
    if losers := len(paths) - len(orders):
        lines.append(f"{NOT_AWARDED}: {counted(losers, 'notice')} to the other vendors.")
    lines += _set_aside(stale)
    lines += _cautions(figures, orders)
    kinds = ((kind, sum(order.purpose is kind for order in orders)) for kind in Purpose)
    written = [_COUNTED[kind][many > 1].format(many) for kind, many in kinds if many]
    return Sent(f"Wrote {listed([*written, LIST], 'and')} to {folder}.", tuple(lines), paths)


def _line(order: Order, path: Path, is_today: bool) -> str:
    size = f"{counted(len(order.items), 'line')}, {order.total:,.2f}"
    if order.purpose is Purpose.AWARD:
        return f"{path.name}: {size} a year.{' Nothing is to be ordered today.' * is_today}"
    return f"{path.name}: {size}{', to order today' * is_today}."


def _set_aside(stale: Sequence[Path]) -> Iterator[str]:
    """An earlier plan's order must not pass for this one's, and is not ours to delete."""
    for path in stale:
        others = (path.with_name(f"{path.name}.old{number or ''}") for number in count())
        aside = path.rename(next(other for other in others if not other.exists()))
        yield f"{path} is not of this plan, and is now {aside.name}."


def _cautions(figures: Figures, orders: Sequence[Order]) -> Iterator[str]:
    vendors = figures.problem.vendors
    for order in (order for order in orders if order.is_part):
        least = vendors.min_order_value[vendors.names.index(order.vendor)]
        if sum(item.amount for item in order.items) < least:
            yield f"Today's order to {order.vendor} is below its Min order value of {least:,.10g}."
    if figures.awards.terms.rejects.any():
        yield "Quantities are good units. Add to them where you expect rejects."
    if late := int(figures.late.sum()):
        yield f"{counted(late, 'line')} will come after Need by, and the order gives the later day."
    if unmet := int(figures.problem.unmet.sum()):
        yield f"No vendor can supply {counted(unmet, 'material')}: see Summary."
    if not figures.labels.buyer:
        name, address = (s.heading for s in SETTING_ROWS if s.attribute.startswith("buyer_"))
        yield f"For your own letterhead, fill in {name} and {address} on Settings."
