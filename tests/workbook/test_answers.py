"""What the comparisons say on their sheets, on Summary and in the JSON."""

import json
from dataclasses import replace

import pytest

from solver import Buying, Currencies, Rules
from solver.answers import study
from solver.answers.scenarios import Scenario
from tests.solver.answers.support import changed, shop
from tests.solver.award.enumeration import tiny_problem as with_terms
from tests.solver.enumeration import tiny_problem
from workbook import command
from workbook.report import answers
from workbook.report.blocks import Fact
from workbook.report.wording import Voice
from workbook.template import garden_furniture, write

BASE = shop([[1, 2, 4], [3, 2, 4], [5, 5, 4]])


def sheets(found):
    return {page.name: page for page in answers.pages(found.problem, found)}


def row(page, first):
    return next(cells for cells in page.rows if cells[0] == first)


def text(page):
    return " ".join(str(cell) for cells in page.rows for cell in cells if cell is not None)


def facts(found):
    blocks = answers.headline_facts(found.problem, found)
    blocks += answers.summary_blocks(found.problem, found)
    return {block.label: block.value for block in blocks if isinstance(block, Fact)}


def test_a_problem_with_nothing_to_compare_gets_no_sheet():
    assert sheets(study(shop([[1]]))) == {}


def test_savings_show_components_switches_and_broken_limits():
    problem = changed(BASE, "materials", current_vendor=[1, 1, -1])
    found = study(changed(problem, "vendors", capacity=[900, 150, 900]))
    page = sheets(found)["Savings"]
    assert row(page, "Total")[1:4] == [800, 700, 100]
    assert row(page, "M0")[1:6] == ["V1", "V0", 2, 1, 100]
    assert "its Capacity is 150" in text(page) and "no Current vendor: M2" in text(page)
    assert facts(found)["Saving against today"].startswith("100 a year (12.5%) less")


def test_a_cheaper_plan_that_breaks_a_limit_is_not_called_a_saving():
    found = study(changed(shop([[1, 2]], capacity=[50, 500]), "materials", current_vendor=[0]))
    words = facts(found)["Saving against today"]
    assert words.startswith("None") and "breaks 1 limit" in words


def test_summary_says_which_rules_bind():
    problem = replace(changed(BASE, "vendors", excluded=[1, 0, 0]), rules=Rules(max_vendors=3))
    said = facts(study(problem))
    assert said["All rules together"].startswith("100 a year (14.3%) more than the plan with no")
    assert "V0" in said["Binds"] and "saves 100 a year" in said["Binds"]
    assert "Max vendors" in said["Does not bind"]


def test_scenarios_stand_side_by_side_with_a_chart():
    what_ifs = [
        Scenario("=More", changed(BASE, "materials", annual_demand=120), ("Demand +20%",)),
        Scenario("Full", changed(BASE, "vendors", capacity=10)),
    ]
    page = sheets(study(BASE, what_ifs))["Scenario results"]
    assert row(page, "=More")[1:8] == [840, 140, pytest.approx(0.2), 3, 0, 0.0001, "V0, V1 and V2"]
    assert row(page, "Full")[1] is None and "can take only 30" in text(page)
    assert "Demand +20%" in text(page) and len(page.charts) == 1


def test_the_price_on_the_sheet_is_rounded_towards_winning():
    page = sheets(study(shop([[1, 2]], demand=[300], fixed_cost=[0, 100])))["Why"]
    assert row(page, "M0")[1:7] == ["V0", 1, "V1", 2, 400, 0.6666]


@pytest.mark.parametrize("seed", range(12))
def test_any_study_can_be_reported(seed):
    problem = tiny_problem(seed, rules=True)
    what_if = Scenario("Less", changed(problem, "vendors", capacity=problem.vendors.capacity / 2))
    found = study(problem, [what_if], time_limit=0.1, threads=1, stop=lambda: seed == 0)
    fields = json.loads(json.dumps(answers.json_fields(problem, found), allow_nan=False))
    assert fields["scenarios"][0]["scenario"] in facts(found)
    assert "nan" not in " ".join(map(text, sheets(found).values())).split()
    assert all((each["switching_cost"] or 0) >= 0 for each in fields["runners_up"])


def test_the_example_shows_a_saving_and_three_scenarios(tmp_path, capsys):
    path = tmp_path / "example.xlsx"
    write(path, garden_furniture.problem(), scenarios=garden_furniture.SCENARIOS)
    assert command.main([str(path), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    today = record["today"]
    assert 0 < today["saving"] == pytest.approx(today["total_cost"] - record["total_cost"])
    assert [each["difference"] > 0 for each in record["scenarios"]] == [True] * 3
    assert all(each["reoptimised"] for each in record["runners_up"]) and record["negotiate"]


def test_vendor_count_says_what_each_vendor_is_worth_and_where_there_is_no_plan():
    problem = shop([[1, None, 2, 2], [None, 2, 3, None], [5, 5, None, 4]], fixed_cost=[0, 0, 0, 30])
    found = study(replace(problem, rules=Rules(max_vendors=2)))
    page = sheets(found)["Vendor count"]
    assert row(page, "1 vendor")[4:6] == ["Proven", "No plan is possible."]
    assert row(page, "2 vendors")[1:6] == [70, 800, None, "Proven best", "V0 and V1"]
    assert row(page, "3 vendors")[1:6] == [0, 730, 70, "Proven best", "V0, V1 and V3"]
    assert row(page, "4 vendors")[1:4] == [0, 730, 0] and len(page.charts) == 1
    words = "No plan has fewer. With one more, the best plan costs 70 a year (8.8%) less."
    assert words in facts(found)["Number of vendors"]
    none, two, *_ = answers.json_fields(problem, found)["vendor_count"]
    assert (none["status"], two["max_vendors"], two["vendors"]) == ("infeasible", 2, ["V0", "V1"])


def test_summary_says_what_splits_would_bring():
    cheaper, needed = (study(shop([[1, 2]], capacity=[60, most])) for most in (100, 60))
    assert "Sharing M0 among vendors would save 60 a year" in facts(cheaper)["With splits"]
    assert "would give a plan that costs 140" in facts(needed)["With splits"]
    assert answers.json_fields(cheaper.problem, cheaper)["splits"]["saving"] == pytest.approx(60)
    assert "With splits" not in facts(study(shop([[1, 2]], capacity=100)))


def test_why_gives_the_winning_price_beside_the_quoted_one():
    problem = replace(shop([[1, 100]]), currencies=Currencies(["EUR"], [2]))
    page = sheets(study(changed(problem, "quotes", currency=[-1, 0], price_per=[1, 100])))["Why"]
    assert row(page, "M0")[1:10] == ["V0", 1, "V1", 2, 100, 100, "EUR per 100", 50, 0.5]


@pytest.mark.parametrize("seed", range(12))
def test_one_purchase_never_speaks_of_a_year(seed):
    problem, voice = with_terms(seed, Buying.ONE_PURCHASE), Voice(yearly=False, cents=True)
    what_if = Scenario("Less", changed(problem, "vendors", capacity=3))
    found = study(problem, [what_if], time_limit=1, threads=1)
    said = [*map(text, answers.pages(problem, found, voice)), *found.result.findings]
    said += [*answers.headline_facts(problem, found, voice)]
    assert "year" not in str([*said, *answers.summary_blocks(problem, found, voice)])
    json.dumps(answers.json_fields(problem, found), allow_nan=False)
