"""The Rules sheet, the buyer's own columns, preferences, and scenarios that name a rule."""

import pytest

from solver.award_rules import MATERIAL, VENDOR, Attribute, Measure
from solver.coverage import figures, matching
from solver.result import Finding
from tests.workbook.reading.books import assert_issue, edited, read, said, table
from workbook.cells import ErrorValue, Percent

HEADINGS = "Rule|Materials|Vendors|Measure|At least|At most|For each|Active"


def book(*rules, **more):
    sheets = {
        "Vendors": """Vendor|Size|Country|Quality|Lead time days
            Alder|Small|DE|90|5
            Birch; Sons|Large|NA|70|20
            Cedar|small|FR|80|10""",
        "Materials": """Material|Annual demand|Category|Lot
            Film|10|Wrap|1.1
            Tape|20|Wrap|1.10
            Box|30|Board|2""",
        "Quotes": """Material|Vendor|Unit price|CO2
            Film|Alder|5|1
            Film|Birch; Sons|4|2
            Tape|Alder|3|3
            Tape|Cedar|2|4
            Box|Birch; Sons|1|5
            Box|Cedar|2|6""",
        "Rules": "\n".join([HEADINGS, *rules]),
    }
    found = {name: table(text) for name, text in (sheets | more).items()}
    found["Materials"][1][3], found["Materials"][2][3] = "1.1", "1.10"
    return found


def rule_of(row):
    inputs = read(book(row))
    assert inputs.problem, inputs.issues
    (rule,) = inputs.problem.award_rules
    return inputs.problem, rule


@pytest.mark.parametrize(
    ("materials", "vendors", "quotes"),
    [
        ("", "all", [0, 1, 2, 3, 4, 5]),
        ("film; Box", "", [0, 1, 4, 5]),
        ("", "Birch; Sons", [1, 4]),
        ("", "Size = SMALL", [0, 2, 3, 5]),
        ("", "Country = NA", [1, 4]),
        ("", "Country = DE; Country = FR; Quality > 85", [0, 2]),
        ("", "Country = DE; FR", [0, 2, 3, 5]),
        ("", "Country = DE, FR", [0, 2, 3, 5]),
        ("Category <> Board", "Vendor <> Alder", [1, 3]),
        ("Lot = 1.10", "", [2, 3]),
        ("Annual demand >= 20", "Lead time < 2 weeks", [2, 3, 5]),
        ("CO2 ≤ 2", "", [0, 1]),
    ],
)
def test_a_scope_chooses_its_quotes(materials, vendors, quotes):
    problem, rule = rule_of(f"|{materials}|{vendors}|Spend||500")
    assert matching(problem, rule.materials + rule.vendors).nonzero()[0].tolist() == quotes


@pytest.mark.parametrize(
    ("typed", "measure", "limit"),
    [
        ("Number of suppliers||2", Measure.VENDORS, 2),
        ("share of spend||30%", Measure.SHARE_OF_SPEND, 0.3),
        ("Share of units||30", Measure.SHARE_OF_UNITS, 0.3),
        ("Share of units||0.3", Measure.SHARE_OF_UNITS, 0.3),
        ("Total CO2||900", Measure.TOTAL, 900),
        ("Average quality by spend||82", Measure.AVERAGE_BY_SPEND, 82),
        ("Average Lead time||2 weeks", Measure.AVERAGE, 14),
    ],
)
def test_a_measure_says_how_its_limit_is_read(typed, measure, limit):
    _, rule = rule_of(f"|||{typed}")
    assert (rule.measure, rule.at_most) == (measure, limit)


def test_groups_and_the_columns_that_they_name_are_read_without_a_word():
    inputs = read(book("|||Total CO2||900|Country; Category", "|||Materials|1||Vendor, Material"))
    first, second = inputs.problem.award_rules
    assert first.for_each == (Attribute("vendors", "Country"), Attribute("materials", "Category"))
    assert second.for_each == (VENDOR, MATERIAL)
    assert not any(name in said(inputs) for name in ("CO2", "Country", "Category"))


def test_a_quotes_own_figure_comes_before_its_vendors():
    quotes = "Material|Vendor|Unit price|Quality\nFilm|Alder|5|60\nTape|Alder|3\nBox|Cedar|2"
    problem = read(book("|||Average Quality|70", Quotes=quotes)).problem
    assert figures(problem, problem.award_rules[0].figure).tolist() == [60, 90, 80]


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        ("|||Vendrs||2", "D2", 'Did you mean "Vendors"'),
        ("|||||2", "D2", "Measure is blank"),
        ("No more than two", "D2", "Measure is blank"),
        ("Two|||Vendors", "F2", "no limit"),
        ("|||Vendors|3|2", "E2", "above At most"),
        ("|||Vendors||2.5", "F2", "whole number"),
        ("|||Vendors||two", "F2", "not a number"),
        ("|||Spend||30%", "F2", "Share of spend"),
        ("|||Share of spend|130%", "E2", "to 100%"),
        ("|||Total Carbon||9", "D2", "add the column"),
        ("|||Average Size||9", "D2", "no figures"),
        ("|||Vendors||2|Catgory", "G2", 'Did you mean "Category"'),
        ("|Flim||Vendors||2", "B2", 'Did you mean "Film"'),
        ("||Size = Smal|Spend||2", "C2", "matches nothing"),
        ("||Quality > 95|Spend||2", "C2", "matches no quote"),
        ("||Quality > high|Spend||2", "C2", "Type a number"),
        ("|Size = Small||Spend||2", "B2", "under Vendors"),
        ("|Box|Alder|Share of units|1", "C2", "for these materials"),
        ("|||Vendors||2||maybe", "H2", "Yes or No"),
    ],
)
def test_a_rule_that_cannot_be_read_is_an_error_in_its_cell(row, cell, words):
    assert_issue(read(book(row)), f"Rules!{cell}", words)


@pytest.mark.parametrize("value", [None, "tbd", ErrorValue("#N/A")])
@pytest.mark.parametrize(("name", "cell"), [("Quality", "D3"), ("Lead time days", "E3")])
def test_a_figure_is_needed_only_on_the_awards_that_a_rule_covers(name, cell, value):
    change = {f"Vendors_{cell}": value}
    assert_issue(read(edited(book(f"|||Average {name}|5"), **change)), f"Vendors!{cell}", name)
    if value is None:
        assert read(edited(book(f"|Tape||Average {name}|5"), **change)).problem


def test_a_rule_that_is_off_is_skipped_and_the_others_keep_their_rows():
    inputs = read(book("Old|Gone||Vendors||1||No", "New|||Vendors||2"))
    assert [rule.name for rule in inputs.problem.award_rules] == ["New"]
    assert inputs.place(Finding("", "award_rules", 0, "at_most")) == ("Rules", "F3")
    assert [row[-1] for row in inputs.rule_rows] == ["No", None]


@pytest.mark.parametrize("sheet", ["Rules", "Packages", "History"])
def test_a_sheet_of_the_buyers_own_is_left_alone_and_named(sheet):
    inputs = read(book(**{sheet: "Name|Vendor|Text\nGifts|Alder|None above 20"}))
    assert inputs.problem and not inputs.problem.award_rules
    assert any(issue.sheet == sheet and "not read" in issue.message for issue in inputs.issues)


def test_a_further_column_on_rules_narrows_nothing_and_says_so():
    inputs = read(book(Rules="Category|Measure|At most|Notes\nWrap|Vendors|1|From the board"))
    assert [each for each in inputs.caveats if "Rules" in each] == [
        "Category on Rules was not used"
    ]


def test_a_rule_beside_a_lone_list_of_bids():
    bids = """Item|Qty|Category|Supplier|Size|Price
        Film|10|Wrap|Alder|Small|5
        Film|10|Wrap|Birch|Large|4
        Box|30|Board|Alder|Small|2
        Box|30|Board|Birch|Large|1"""
    rules = f"{HEADINGS}\n|Category = Wrap|Size = Small|Share of spend|30%"
    problem = read({"Bids": table(bids), "Rules": table(rules)}).problem
    (rule,) = problem.award_rules
    assert matching(problem, rule.materials + rule.vendors).tolist() == [True, False, False, False]


@pytest.mark.parametrize(
    ("row", "limits"),
    [
        ("Rules|Few|At most|3", [(1, 3), (0.3, None)]),
        ("|few|At least|none", [(None, 2), (0.3, None)]),
        ("||Small|40%", [(1, 2), (0.4, None)]),
        ("|Small||lifted", [(1, 2)]),
        ("Rules|Small|At least|none", [(1, 2)]),
        ("Rules|Few|Active|No", [(0.3, None)]),
        ("Rules|all||off", []),
        ("Rules|Budget|Active|Yes", [(1, 2), (0.3, None), (None, 200)]),
        ("|Budget|At most|+10%", [(1, 2), (0.3, None), (None, pytest.approx(220))]),
        ("Rules|Fwe|At most|3", "C2"),
        ("Rules|Few||3", "D2"),
        ("Rules|Few|Measure|Spend", "D2"),
        ("Rules|Few|At least|3", "E2"),
    ],
)
def test_a_scenario_changes_or_lifts_a_rule_by_its_name(row, limits):
    rules = "Few|||Vendors|1|2", "Small||Size = Small|Share of spend|30%", "Budget|||Spend||200||No"
    inputs = read(book(*rules, Scenarios=f"Scenario|Sheet|Item|Column|Change\nA|{row}"))
    if isinstance(limits, str):
        assert_issue(inputs, f"Scenarios!{limits}")
    else:
        changed = inputs.scenarios[0].problem.award_rules
        assert [(rule.at_least, rule.at_most) for rule in changed] == limits
        assert len(inputs.problem.award_rules) == 2


def with_vendors(heading, *cells, **more):
    sheets = book(**more)
    for row, cell in zip(sheets["Vendors"], (heading, *cells), strict=True):
        row[1:] = [cell]
    return read(sheets)


def test_a_preference_may_be_against_a_vendor():
    inputs = with_vendors("Preference", Percent(0.05), "-3%", None)
    assert inputs.problem.vendors.preference.tolist() == [0.05, -0.03, 0]


def test_ranks_under_preference_are_the_buyers_own():
    inputs = with_vendors("Preference", 2, 1, 3)
    assert not inputs.problem.preference.any() and "Preference" in said(inputs)


def test_a_score_counts_only_through_point_value():
    inputs = with_vendors("Score", 90, "B+", 80)
    assert not inputs.problem.preference.any() and "Point value" in said(inputs)
    settings = "Setting|Value\nPoint value|0.5%"
    assert_issue(with_vendors("Score", 90, "B+", 80, Settings=settings), "Vendors!B3", "number")
    inputs = with_vendors("Score", 90, 70, 80, Settings=settings)
    assert inputs.problem.preference[:2].tolist() == pytest.approx([0, -0.1])
