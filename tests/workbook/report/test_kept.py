"""The plan that is kept on Orders, and the order lines that follow from it."""

from dataclasses import replace

import numpy as np
import pytest

from workbook import pipeline, template
from workbook.cells import Sheet
from workbook.issues import InputError
from workbook.reading import interpret, load
from workbook.report import kept
from workbook.report.ownership import KEPT
from workbook.report.plan.lines import order_lines


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    path = tmp_path_factory.mktemp("kept") / "book.xlsx"
    template.example(kind="purchase").save(path)
    inputs = replace(interpret(load(path)), scenarios=())
    return inputs, pipeline.run(inputs, threads=1)


def sheets_of(outcome):
    return [Sheet(page.name, [list(row) for row in page.rows]) for page in outcome.pages]


@pytest.mark.parametrize("piece", [8000, 10])
def test_the_plan_comes_back_as_it_was(solved, monkeypatch, piece):
    monkeypatch.setattr(kept, "_PIECE", piece)
    inputs, _ = solved
    outcome = pipeline.run(inputs, threads=1)
    figures = kept.recall(sheets_of(outcome), inputs)
    assert figures.costs == outcome.result.costs
    assert figures.plan.quotes.tolist() == outcome.result.plan.quotes.tolist()


def test_a_changed_price_or_a_stale_sheet_is_refused(solved):
    inputs, outcome = solved
    quotes = inputs.problem.quotes
    price = quotes.unit_price + 1e-4 * (np.arange(len(quotes)) == 3)
    dearer = replace(inputs.problem, quotes=replace(quotes, unit_price=price))
    with pytest.raises(InputError, match="other input"):
        kept.recall(sheets_of(outcome), replace(inputs, problem=dearer))
    stale = sheets_of(outcome)
    for sheet in stale:
        sheet.rows[1][0] = KEPT
    with pytest.raises(InputError, match="no current plan"):
        kept.recall(stale, inputs)


def test_each_order_adds_up_to_its_vendors_cost(solved):
    figures = solved[1].figures
    for order in order_lines(figures):
        extras = sum(amount for _, amount in (*order.charges, *order.own_costs))
        goods = sum(line.quantity * line.net_price for line in order.lines)
        assert goods + extras == pytest.approx(figures.vendor_costs[order.vendor])
