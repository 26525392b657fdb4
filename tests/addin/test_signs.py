"""Currency signs on PCs whose own currency is not the dollar."""

import pytest
from openpyxl import Workbook

from addin.escaping import escaped
from addin.signs import interpreted, spelled, wrapper_of
from addin.values import Survey, sheet_of
from tests.addin.interpreter import excel
from workbook import pipeline
from workbook.cells import Sheet
from workbook.reading.file.formats import wrapper

RATES = Sheet("Currencies", [["Currency", "Rate"], ["GBP", 1.0], ["USD", 0.8]])
BIDS = [
    ["Material", "Vendor", "Unit price", "Annual demand"],
    ["Bolt", "Alder", 10.0, 100.0],
    ["Bolt", "Birch", 9.0, 100.0],
]


def outcome(first, second, *others):
    """The run on Alder's price in the format `first` and Birch's in `second`, as surveyed."""
    survey = Survey.parse(f"extent\tA1:D3\nformat\tC2\t{first}\nformat\tC3\t{second}\nend")
    return pipeline.run(interpreted([sheet_of("Quotes", survey, BIDS), *others]))


@pytest.mark.parametrize(
    ("code", "local", "sign"),
    [
        ("$#,##0.00", "£#,##0.00", "£"),
        ("$#,##0.00", "$#,##0.00", "$"),
        ("#,##0.00 $;[Red]-#,##0.00 $", "#.##0,00 €;[Rot]-#.##0,00 €", "€"),
        ('_-$* #,##0_-;_-$* "-"_-', '_-R$ * #.##0_-;_-R$ * "-"_-', "R$"),
        ("[$$-409]#,##0", "[$$-409]#.##0", "$"),
        ("General $", "Standard ¤", None),
    ],
)
def test_the_sign_is_the_one_that_the_buyer_sees(code, local, sign):
    wrap = wrapper_of(f"{code}\t{escaped(local)}", False)
    assert (wrap and wrap(1.0).currency) == sign


def test_the_macros_tell_the_local_spelling(tmp_path):
    book = Workbook()
    book.active["A1"], book.active["A1"].number_format = 10, "$#,##0.00"
    book.save(tmp_path / "b.xlsx")
    british = {"= block.NumberFormatLocal": '= Replace(block.NumberFormat, "$", ChrW(163))'}
    reply = excel(tmp_path / "b.xlsx", replaced=british).run(
        "VendorPlanTask", "b.xlsx", "Sheet", "survey\nend"
    )
    assert sheet_of("Sheet", Survey.parse(reply), 10.0).rows[0][0].currency == "£"


def test_pounds_are_not_converted_as_dollars():
    found = outcome(f"$0.00\t{escaped('£0.00')}", "0.00", RATES)
    assert found.result.total_cost == 900 and "sign" not in found.headline
    assert outcome("[$$-409]0.00", "0.00", RATES).result.total_cost == 800


@pytest.mark.parametrize("code", ["$0.00", f"$0\t{escaped(chr(92) + '0')}"])
def test_a_sign_in_doubt_converts_nothing_and_is_said_where_it_could_matter(code):
    found = outcome(code, "0.00", RATES)
    assert found.result.total_cost == 900 and "currency sign" in found.headline
    assert ("Quotes", "C2") in [(issue.sheet, issue.cell) for issue in found.issues]
    assert "currency sign" in outcome(code, "[$£-809]0.00").headline
    assert not outcome(code, code).issues


def test_a_dollar_is_written_so_that_it_stays_one():
    code = spelled('#,##0.00\\ "$"')
    assert code == "#,##0.00\\ [$$-409]" and wrapper(code, False)(1.0).currency == "$"
