"""The History sheet: its shapes, and what must not pass for low demand."""

from datetime import date, timedelta

import pytest

from tests.workbook.reading.books import assert_issue, read, said, table
from workbook.cells import Date

MONTHS = [date(2023 + at // 12, at % 12 + 1, 1) for at in range(24)]
WEEKS = [date(2024, 1, 1) + timedelta(weeks=at) for at in range(24)]
HEADINGS = [f"{month:%Y-%m}" for month in MONTHS]


def with_history(rows, today="2025-01-10", **more):
    sheets = {
        "Vendors": "Vendor|Lead time days\nAlder|30",
        "Materials": "Material|Order cost|Annual demand\nA|5\nB|5|77",
        "Quotes": "Material|Vendor|Unit price\nA|Alder|5\nB|Alder|4",
        "Settings": f"Setting|Value\nOrder date|{today}\nHolding rate|20%",
    }
    return read({name: table(text) for name, text in (sheets | more).items()} | {"History": rows})


def wide(usage, headings=HEADINGS, other=None, **more):
    rows = [["Item", *headings], ["A", *usage], *([["B", *other]] if other else [])]
    return with_history(rows, **more)


def moves(entries, **more):
    rows = [[Date(str(day)), "A", units] for day, units in entries]
    return with_history([["Date", "Material", "Quantity"], *rows], **more)


def demand(inputs):
    assert inputs.problem, inputs.issues
    return inputs.problem.materials.annual_demand[0]


@pytest.mark.parametrize(
    ("headings", "periods"),
    [
        (HEADINGS, 12),
        (HEADINGS[::-1], 12),
        ([Date(str(month)) for month in MONTHS], 12),
        ([Date(str(month - timedelta(1))) for month in MONTHS], 12),
        ([int(f"{month:%Y%m}") for month in MONTHS], 12),
        *(
            ([f"{m:{form}}" for m in MONTHS], 12)
            for form in ("%b-%y", "%B %Y", "%m/%Y", "%d/%m/%Y")
        ),
        ([f"{month:%b}" for month in MONTHS[3:15]], 12),
        ([str(week) for week in WEEKS], 365 / 7),
        ([f"{week:%G-W%V}" for week in WEEKS], 365 / 7),
        ([str(WEEKS[0] + timedelta(14 * at)) for at in range(20)], 365 / 14),
        ([str(MONTHS[0] + timedelta(28 * at)) for at in range(20)], 365 / 28),
        ([f"{year}-12-31" for year in range(2018, 2025)], 1),
        ([f"Week {number}" for number in range(1, 30)], 365 / 7),
        ([f"Q{number} {year}" for year in (2023, 2024) for number in (1, 2, 3, 4)], 4),
    ],
)
def test_the_headings_say_how_long_a_period_is(headings, periods):
    inputs = wide([100] * len(headings), headings)
    assert (demand(inputs), inputs.issues) == (pytest.approx(100 * periods), ())


def test_a_list_is_the_same_as_a_table_and_a_typed_figure_wins():
    usage = [90 + 7 * (at % 4) for at in range(24)]
    inputs = wide(usage, other=usage)
    listed = moves(zip(MONTHS, usage, strict=True)).problem.materials
    materials = inputs.problem.materials
    assert materials.annual_demand.tolist() == [listed.annual_demand[0], 77]
    assert materials.demand_std_dev.tolist() == [listed.demand_std_dev[0]] * 2
    assert inputs.labels.history.gave_demand.tolist() == [True, False] and inputs.yearly


@pytest.mark.parametrize(("days", "period"), [(100, "week"), (500, "month")])
def test_single_days_are_added_up_without_the_partial_ends(days, period):
    inputs = moves((date(2024, 12, 11) - timedelta(ago), 10) for ago in range(days))
    assert inputs.labels.history.period == period and "in full" in said(inputs)
    assert demand(inputs) == pytest.approx(3650, rel=0.01)


@pytest.mark.parametrize(
    ("usage", "today", "words"),
    [
        ([100] * 23 + [90], "2024-12-28", "not over"),
        ([100] * 21 + [40, 0, 0], "2024-10-12", "not over"),
        ([100] * 23 + [40], "2026-01-01", "unfinished"),
        ([None] * 18 + [100] * 6, "2025-01-10", "starts late"),
        ([0] * 21 + [100] * 3, "2025-01-10", "starts late"),
        ([100] * 20 + [None, "n/a", 100, 100], "2025-01-10", "gap"),
        ([None] * 22 + [100] * 2, "2025-01-10", "too few"),
    ],
)
def test_missing_usage_is_not_low_usage(usage, today, words):
    inputs = wide(usage, other=[0, 1] * 12, today=today)
    assert demand(inputs) == pytest.approx(1200) and words in said(inputs)


def test_the_blanks_of_a_rarely_used_item_are_no_usage():
    inputs = wide([None, 12, None] * 8, other=[5] * 24)
    assert demand(inputs) == pytest.approx(48, rel=0.1) and "no usage" in said(inputs)


def test_a_list_has_no_row_for_an_idle_month_and_one_zero_does_not_change_that():
    rows = [[HEADINGS[at], "A", 12] for at in range(24) if at % 6 != 2]
    rows += [[heading, "B", at] for at, heading in enumerate(HEADINGS)]
    inputs = with_history([["Month", "Item", "Used"], *rows])
    assert demand(inputs) == pytest.approx(120, rel=0.05)


def test_a_return_comes_off_its_period():
    inputs = moves([*((month, 100) for month in MONTHS), (MONTHS[-1], 30), (MONTHS[-1], -30)])
    assert demand(inputs) == pytest.approx(1200)
    assert_issue(inputs, "History!C27", "return", level="warning")


def test_in_a_ledger_the_issues_are_the_usage():
    inputs = moves([*((month, -100) for month in MONTHS), (MONTHS[5], 900)])
    assert demand(inputs) == pytest.approx(1200) and inputs.caveats


@pytest.mark.parametrize(("heading", "periods"), [("Month", 12), ("Week", 365 / 7)])
def test_the_year_may_have_a_column_of_its_own(heading, periods):
    rows = [[2024, number, "A", 10] for number in range(1, 13)]
    inputs = with_history([["Year", heading, "Item", "Used"], *rows])
    assert (demand(inputs), inputs.issues) == (pytest.approx(10 * periods), ())


def test_a_table_may_be_turned_or_have_a_row_for_each_year():
    turned = [["Month", "A", "B"], *([heading, 10, 3] for heading in HEADINGS)]
    months = [f"{month:%b}" for month in MONTHS[:12]]
    by_year = [["Item", "Year", *months], *(["A", year, *[10] * 12] for year in (2023, 2024))]
    for inputs in map(with_history, (turned, by_year)):
        assert demand(inputs) == pytest.approx(120) and inputs.labels.history.periods[0] == 24


def test_a_period_that_stands_twice_is_an_error():
    assert_issue(wide([1] * 4, [*HEADINGS[:3], "Mar 2023"]), "History!E1", "twice")
    rows = [[month, "A", 5] for month in ("Jan", "Feb", "Jan")]
    assert_issue(with_history([["Month", "Item", "Used"], *rows]), "History!A4", "its year")


def test_text_and_bad_dates_are_errors():
    assert_issue(wide([100, "lots", *[100] * 22]), "History!C2", "not a number")
    rows = [["Date", "Material", "Quantity"], ["2024-01-01", "A", 1], ["spring", "A", 2]]
    assert_issue(with_history(rows), "History!A3", "no date")


def test_a_stranger_is_named_and_a_total_is_not_usage():
    rows = [
        ["Item", *HEADINGS, "Total"],
        *([name, *[100] * 24, 2400] for name in ("A", "Zed", "Total")),
    ]
    inputs = with_history(rows)
    assert demand(inputs) == pytest.approx(1200) and '"Zed" is no material' in said(inputs)


def test_a_product_takes_its_demand_and_its_materials_follow():
    rows = [["Product", *HEADINGS], ["Desk", *[8, 12] * 12], ["A", *[99] * 24]]
    made = {"Products": "Product|Order cost\nDesk|5", "BOM": "Product|Material|Quantity\nDesk|A|2"}
    inputs = with_history(rows, **made)
    assert inputs.problem.material_demand[0] == pytest.approx(240, rel=0.05)
    assert inputs.problem.products.demand_std_dev[0] > 0 and "BOM gives the need" in said(inputs)
    made["Products"] += "\nChair|5"
    assert_issue(with_history(rows, **made), "Products!A3", "no usage on History")


def test_bids_and_a_history_are_enough():
    bids = table("Item|Vendor|Price\nA|Alder|5\nA|Birch|6")
    inputs = read({"Bids": bids, "History": [["Item", *HEADINGS], ["A", *[90, 110] * 12]]})
    assert demand(inputs) == pytest.approx(1200, rel=0.02)
    assert not inputs.caveats and not inputs.problem.materials.demand_std_dev.any()
