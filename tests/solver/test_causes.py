import re
from dataclasses import replace

import numpy as np
import pytest

from solver import (
    Alternate,
    Attribute,
    AwardRule,
    Buying,
    Condition,
    Package,
    Policy,
    Rules,
    Status,
    solve,
    with_alternates,
    with_packages,
)
from solver.causes import explain, oracle
from solver.causes.arithmetic import evident_causes, proves_no_plan
from solver.causes.conflict import find_conflict
from solver.causes.relaxing import least_changes
from solver.feasibility import is_feasible
from solver.rules import lift
from tests.solver.answers.support import chair, changed, full_case, shop
from tests.solver.award import enumeration
from tests.solver.enumeration import optimum, tiny_problem
from tests.solver.test_with_products import drawn

INF = np.inf


def causes(problem):
    assert optimum(problem) is None
    return explain(problem, 600)


def cause(problem):
    (finding,) = causes(problem)
    return finding


def test_solve_names_a_material_that_nobody_quotes():
    result = solve(shop([[1, 2], [None, None]], demand=[100, 1234]))
    (finding,) = result.findings
    assert result.status is Status.INFEASIBLE
    assert "Nobody quotes M1" in finding.message and "1,234" in finding.message
    assert (finding.table, finding.row) == ("materials", 1)


def test_arithmetic_never_finds_a_cause_where_there_is_a_plan():
    problems = [tiny_problem(seed, rules=True) for seed in range(300)]
    blamed = [problem for problem in problems if evident_causes(problem)]
    assert len(blamed) > 50
    assert not any(is_feasible(problem, 60) for problem in blamed)


def test_a_withdrawn_quote_is_no_quote():
    (finding,) = solve(chair([(0, 0, 1, 0, INF), (1, 1, 1, 0, 0)])).findings
    assert "Nobody quotes Foam" in finding.message and "Max order of 0" in finding.message


def test_many_like_causes_stay_a_small_set_that_counts_them_all():
    findings = explain(shop([[1]] + [[None]] * 40), 600)
    assert len(findings) == 6
    assert "M6, M7" in findings[-1].message and "15 more" in findings[-1].message


def test_a_material_above_every_capacity():
    finding = cause(shop([[1, 1, None]], demand=[500], capacity=[300, 450, 900]))
    assert "M0 needs 500" in finding.message and "50 too few" in finding.message
    assert "least change found: raise the Capacity of V1 from 450 to 500" in finding.message
    assert (finding.table, finding.row, finding.column) == ("vendors", 1, "capacity")


def test_the_least_capacity_counts_what_else_the_vendor_must_supply():
    problem = shop([[1, 1, None], [None, 1, None], [None, None, 1]], [500, 200, 1], [400, 450, 900])
    assert "least change found: raise the Capacity of V0 from 400 to 500" in cause(problem).message
    assert "V1 from 450 to 700" in cause(problem).message


def test_too_little_capacity_in_all():
    message = cause(shop([[1, 1]] * 3, capacity=[150, 120])).message
    assert "only 270 of the 300 needed" in message and "30 too little" in message
    # The shortfall itself would not do, as materials come whole.
    assert "least change found: raise the Capacity of V0 from 150 to 200" in message


def test_two_causes_that_one_change_mends():
    oversized, total = causes(shop([[1, 1], [1, 1]], demand=[500, 10], capacity=[300, 100]))
    assert "M0 needs 500" in oversized.message
    assert "110 too little" in total.message and "V0 from 300 to 500. That gives" in total.message


def test_enough_capacity_that_does_not_pack():
    message = cause(shop([[1, 1, None]] * 3 + [[1, 1, 1]], capacity=[160, 150, 500])).message
    assert "the Capacity of V0 is 160; the Capacity of V1 is 150." in message
    assert "M0, M1 and M2: 300 units" in message and "whole" in message
    assert "V2" not in message and "from 160 to 200" in message


def test_order_limits_that_conflict_through_a_product():
    finding = cause(chair([(0, 0, 1, 500, INF), (1, 1, 1, 0, 100)]))
    for words in ("Steel at Acme is 500", "Foam at Borg (100)", "50 Chair", "only 200 Steel"):
        assert words in finding.message
    assert "from 500 to 200" in finding.message and "from 100 to 250" in finding.message
    assert finding.table == "quotes"


def test_an_order_that_falls_between_two_price_breaks():
    message = cause(chair([(0, 0, 2, 0, 100), (0, 0, 1, 900, INF), (1, 1, 1, 200, 300)])).message
    assert all(
        f"the {m} order of {n}" in message for m in ("Min", "Max") for n in ("Steel", "Foam")
    )
    assert "That gives a plan" in message


def test_an_order_multiple_that_no_order_limit_allows():
    problem = chair([(0, 0, 1, 0, 300), (1, 1, 1, 0, INF)])
    message = cause(changed(problem, "products", order_multiple=[100])).message
    assert "Order multiple" in message and "Steel at Acme from 300 to 400" in message


THREE = shop([[1, 2, 3]] * 3)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (replace(THREE, rules=Rules(3, 2)), ["Min vendors of 3 is above Max vendors of 2"]),
        (replace(THREE, rules=Rules(4)), ["Min vendors of 4", "at most 3", "from 4 to 3"]),
        (
            replace(changed(THREE, "vendors", required=[1, 1, 0]), rules=Rules(None, 1)),
            ["Max vendors of 1", "V0 is Required", "V1 is Required", "from 1 to 2"],
        ),
        (shop([[1, None]], required=[0, 1]), ["V1 is Required", "Nothing that is needed"]),
        (shop([[1, None]], excluded=[1, 0]), ["M0", "V0 is Excluded"]),
        (changed(shop([[1, None]]), "materials", locked_vendor=[1]), ["locked to V1", "not quote"]),
        (
            changed(shop([[1, 1]], excluded=[0, 1]), "materials", locked_vendor=[1]),
            ["locked to V1", "Excluded"],
        ),
        (changed(shop([[1, None]]), "materials", split={0: (0.7, 0.3)}), ["Split of M0 needs 2"]),
        (
            replace(
                changed(shop([[1, 1]], excluded=[1, 0]), "materials", current_vendor=[0]),
                rules=Rules(max_switches=0),
            ),
            ["Max switches of 0", "M0", "V0 is Excluded"],
        ),
        (
            replace(changed(THREE, "materials", split={1: (0.5, 0.5)}), rules=Rules(None, 1)),
            ["M1 is split", "Max vendors", "from 1 to 2"],
        ),
        (shop([[1, 1]] * 2, max_share=[0.4, 0.5]), ["V1 and V0 can take only 90%", "40% to 50%"]),
        (
            replace(changed(THREE, "vendors", max_share=0.4), rules=Rules(None, 2)),
            ["Max vendors of 2", "only 80% of the 100%"],
        ),
        (
            replace(changed(THREE, "vendors", capacity=[100, 120, 110]), rules=Rules(None, 2)),
            ["Max vendors of 2", "(V1 and V2)", "230 of the 300", "from 2 to 3"],
        ),
        (
            changed(shop([[1, 1], [1, None]], capacity=[150, 900]), "materials", locked_vendor=0),
            ["M0 is locked to V0", "buy M0 and M1", "150 to 200", "clear the Locked vendor"],
        ),
        (shop([[1, 2]], required=[0, 1], min_spend=[0, 900]), ["V1 is Required", "900 to 200"]),
        (shop([[1, 1]] * 2, capacity=[150, 150], excluded=[0, 1]), ["at least 200", "V1 is Excl"]),
    ],
)
def test_rules_that_conflict_are_named_together(problem, words):
    message = cause(problem).message
    assert [each for each in words if each not in message] == []


def test_rules_that_play_no_part_are_not_named():
    problem = changed(THREE, "vendors", capacity=[900] * 3, min_spend=[5] * 3, required=[1, 0, 0])
    problem = changed(problem, "materials", locked_vendor=[0, 1, 2])
    message = cause(replace(problem, rules=Rules(1, 2))).message
    assert "M1 is locked" in message and "M2 is locked" in message and "Max vendors" in message
    assert not re.search("Capacity|Min spend|Min vendors", message)


def test_two_separate_conflicts_are_both_named_and_neither_mend_is_oversold():
    prices = [[1, 1, None, None]] * 3 + [[None, None, 1, 1]] * 3
    first, second = causes(shop(prices, capacity=[150, 160, 170, 180]))
    assert "V1 from 160 to 200" in first.message and "V3 from 180 to 200" in second.message
    assert "gives a plan" not in first.message + second.message


def test_without_time_the_cause_is_wide_and_says_so():
    (finding,) = explain(shop([[1, 1]] * 3, capacity=[160, 150]), 0)
    assert "Time ran out" in finding.message and "V0 is 160" in finding.message
    assert "least" not in finding.message and "gives a plan" not in finding.message


def test_an_unanswered_question_never_makes_a_change_the_least(monkeypatch):
    def unsure_of_refusals(problem, seconds):
        return is_feasible(problem, seconds) or None

    monkeypatch.setattr(oracle, "is_feasible", unsure_of_refusals)
    (finding,) = explain(shop([[1, 1]] * 3, capacity=[150, 120]), 600)
    assert "A change that helps" in finding.message


@pytest.mark.parametrize("seed", [13, 15, 21, 25, 27, 28, 33, 37])
def test_conflicts_and_their_changes_hold_under_enumeration(seed):
    problem = tiny_problem(seed, rules=seed % 2 == 1)
    assert optimum(problem) is None
    conflict = find_conflict(problem, oracle.Oracle(600))
    alone = conflict.alone()
    assert conflict.minimal and optimum(alone) is None
    for member in conflict.members:
        assert is_feasible(replace(conflict, others=[*conflict.others, member]).alone(), 60)

    changes = least_changes(alone, dict.fromkeys(conflict.limits()), oracle.Oracle(600))
    assert changes
    for change in changes:
        limit = change.limit
        if change.words.startswith("clear"):
            assert optimum(lift(alone, [limit.finding("")])) is not None
            continue
        shown = change.words.rpartition(" to ")[2].replace(",", "")
        value = float(shown.rstrip("%")) / (100 if "%" in shown else 1)
        assert optimum(limit.set_to(alone, value)) is not None
        if limit.row is not None:
            step = 0.001 if "%" in shown else 1
            nearly = value + step * np.sign(limit.value(alone) - value)
            assert is_feasible(limit.set_to(alone, nearly), 60) is False


def test_arithmetic_on_the_terms_never_finds_a_cause_where_there_is_a_plan():
    blamed = 0
    for seed in range(150):
        problem, rng = enumeration.tiny_problem(seed), np.random.default_rng(seed)
        need = problem.material_demand[problem.quotes.material]
        if seed % 3 == 1:
            available = np.ceil(need * rng.uniform(0.15, 1.3, len(need)))
            problem = changed(problem, "quotes", available=available)
        elif seed % 3 == 2:
            problem = changed(problem, "vendors", max_share=rng.uniform(0.3, 0.5, 3))
        if proves_no_plan(problem):
            assert enumeration.optimum(problem) is None
            blamed += 1
    assert blamed > 35


def test_a_material_above_every_max_share_is_named_despite_a_placeholder_price():
    prices = [[100, 110, 120, 130]] + [[1, 2, 1, 2]] * 30 + [[1, 999_999, 1, 1]]
    (found,) = evident_causes(shop(prices, max_share=[0.3, 0.5, 0.3, 0.3]))
    assert found.message.startswith("M0 alone is too much spend")
    assert "it comes to 64.3%, against V1's Max share of 50%" in found.message
    assert not proves_no_plan(shop(prices, max_share=[0.3, 0.65, 0.3, 0.3]))


def test_too_few_vendors_to_quote_everything():
    prices = [[1, None, None, None], [None, 1, 1, None], [None, None, 1, 1], [None, 1, None, 1]]
    (found,) = evident_causes(replace(shop(prices), rules=Rules(max_vendors=2)))
    assert "at least 3 to quote everything, and only V0 can supply some" in found.message


ONCE = Policy(Buying.ONE_PURCHASE)
VENDOR, MATERIAL = Attribute("vendors", "names"), Attribute("materials", "names")
FIRST = [Condition(VENDOR, "=", "V0")]


def told(problem):
    result = solve(problem, time_limit=600)
    assert result.status is Status.INFEASIBLE
    return result.findings


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (AwardRule("Spend", at_most=250, name="Budget"), ["Budget", "least 300", "250 to 300"]),
        (AwardRule("Vendors", 4, for_each=[MATERIAL]), ["for M0", "at most 3"]),
        (AwardRule("Share of units", at_most=0.3, for_each=[VENDOR]), ["90%", "30% to 33.4%"]),
        (AwardRule("Units", at_most=80, for_each=[VENDOR]), ["M0 needs 100", "20 too few"]),
        (AwardRule("Materials", at_most=0), ["No vendor that may be used", "Materials at most 0"]),
        (
            AwardRule("Average X", at_most=0.5, figure=Attribute("quotes", "unit_price")),
            ["No choice of quotes", "from 0.5 to 1"],
        ),
    ],
)
def test_a_row_of_rules_that_cannot_hold_is_named(rule, words):
    message = " ".join(each.message for each in told(replace(THREE, award_rules=[rule])))
    assert [each for each in words if each not in message] == []


def test_a_conflict_names_its_rows_of_rules_and_no_others():
    rules = [
        AwardRule("Vendors", at_most=3, name="Few"),
        AwardRule("Share of units", at_least=0.6, vendors=FIRST, name="Local"),
        AwardRule("Materials", at_most=1, for_each=[VENDOR], name="Spread"),
    ]
    (finding,) = told(replace(THREE, award_rules=rules))
    assert "Local" in finding.message and "Spread" in finding.message
    assert "Few" not in finding.message and "That gives a plan" in finding.message
    assert finding.table == "award_rules" and finding.row in (1, 2)


def test_a_line_that_cannot_be_supplied_offers_to_leave_it_out():
    problem = changed(replace(shop([[1, 2]] * 2), policy=ONCE), "quotes", available=[9, 9, 100, 9])
    assert "set Unmet needs to Allowed" in told(problem)[0].message
    assert solve(changed(problem, "policy", unmet_needs=True)).total_cost == 100
    assert "Unmet" not in told(shop([[1, 1]] * 3, capacity=[150, 120]))[0].message


def test_need_by_takes_part_in_a_conflict():
    problem = replace(shop([[1, 2], [1, None]]), policy=ONCE, rules=Rules(max_vendors=1))
    problem = changed(problem, "quotes", lead_time_days=[30, 2, 30])
    (finding,) = told(changed(problem, "materials", need_within_days=[5, INF]))
    assert "M0 is needed within 5 days" in finding.message
    assert "clear the Need by of M0" in finding.message


def test_a_min_order_value_that_the_stock_cannot_reach():
    problem = replace(shop([[1]], min_order_value=[500]), policy=ONCE)
    (finding,) = told(changed(problem, "quotes", available=120))
    assert "the Min order value of V0 is 500" in finding.message
    assert "from 500 to 120" in finding.message and "from 120 to 500" in finding.message


def test_shared_deliveries_are_offered_where_one_order_would_reach_the_min_order_value():
    policy = Policy(Buying.REPEAT_ORDERS, holding_rate=0.2, max_cover=6)
    (finding,) = told(replace(shop([[1]] * 3, min_order_value=[120]), policy=policy))
    assert "set Deliveries to Shared" in finding.message


def test_an_alternate_is_named_in_its_own_units():
    problem = changed(replace(shop([[None], [1]], [100, 0]), policy=ONCE), "quotes", available=150)
    (finding,) = told(with_alternates(problem, [Alternate(0, 1, 2)]))
    assert "V0, in M1, has 150 Available" in finding.message
    assert "M1 at V0 from 150 to 200" in finding.message


def test_packages_that_overlap_are_named():
    offers = [Package("Left", 0, (0, 1), price=9), Package("Right", 1, (1, 2), price=9)]
    problem = replace(shop([[None, None], [1, None], [None, None]]), policy=ONCE)
    (finding,) = told(with_packages(problem, offers))
    assert "package Left of V0" in finding.message and "package Right" in finding.message
    assert finding.table == "packages"


def test_arithmetic_on_rules_and_offers_never_finds_a_cause_where_there_is_a_plan():
    problems = [*map(drawn, range(150)), *map(full_case, range(40))]
    blamed = [problem for problem in problems if evident_causes(problem)]
    assert len(blamed) > 30
    assert not any(is_feasible(problem, 60) for problem in blamed)
