"""The page's own Python, which needs no browser."""

import json
from dataclasses import replace

import pytest

from addin.page.engine import view
from addin.page.engine.choices import Choices, apply, changes
from addin.page.engine.numbers import shown
from addin.page.engine.reading import window
from addin.page.engine.session import Session
from solver.answers.scenarios import Scenario
from solver.problem import Policy, Rules, Vendors
from solver.result import Progress
from tests.workbook import books
from workbook.cells import Percent, Sheet
from workbook.reading import Inputs
from workbook.report.blocks import CENTS, Column, Figure, Link, Subtotal, Table
from workbook.report.compose import compose


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (2.5, "#,##0", "3"),
        (1.005, "#,##0.00", "1.01"),
        (-1234567.8, "#,##0", "-1,234,568"),
        (-0.001, "#,##0", "0"),
        (0.12345, "#,##0.00##", "0.1235"),
        (1200, "#,##0.00##", "1,200.00"),
        (1200, "#,##0.##", "1,200"),
        (0.07555, "0.00%", "7.56%"),
        (12, "+#,##0;-#,##0;0", "+12"),
        (-12, "+#,##0;-#,##0;0", "-12"),
        (0, "+#,##0;-#,##0;0", "0"),
        (3, '"Top 10% "0" days"', "Top 10% 3 days"),
        (0, '0;-0;"none"', "none"),
        (1e30, "0", "1" + "0" * 30),
        (1500, "@", "1500"),
    ],
)
def test_numbers_read_as_in_a_spreadsheet(value, number_format, text):
    assert shown(value, number_format) == text


def test_a_table_keeps_its_shading_marks_and_subtotals():
    rows = [
        [Link("B2", "Quotes", "B2"), Figure(2, "0.0", "C6EFCE", True)],
        ["Nut", float("nan")],
        Subtotal(["Acme", 2]),
    ]
    table = Table([Column("Name"), Column("Cost", CENTS)], rows, chart="Costs")
    (described,) = view.sheet(compose("Orders", [table]))
    assert described["rows"][:2] == [
        ["B2", {"text": "✓ 2.0", "fill": "C6EFCE", "strong": True}],
        ["Nut", ""],
    ]
    assert [(cell["text"], cell["strong"]) for cell in described["rows"][2]] == [
        ("Acme", True),
        ("2.00", True),
    ]
    assert described["chart"] == {"title": "Costs", "values": [2, 0, 2]}


def test_progress_never_claims_more_than_is_proven():
    told = view.progress(Progress("Searching", 1, 10, 1000, 996.999))
    assert (told["bound"], told["gap"]) == ("996", "0.31%")
    told = view.progress(Progress("Searching", 1, 10, 1000, -5))
    assert (told["bound"], told["gap"]) == ("–", "–")


def test_choices_reach_the_scenarios_but_for_what_a_scenario_sets():
    read = books.small_problem()
    fewer = replace(read, rules=Rules(max_vendors=1))
    lost = replace(read, vendors=replace(read.vendors, excluded=[False, True]))
    inputs = Inputs(read, scenarios=(Scenario("Fewer", fewer), Scenario("Lost", lost)))
    chosen = apply(Choices(2, (0,), True, 5), inputs)
    problems = [chosen.problem, *(scenario.problem for scenario in chosen.scenarios)]
    assert [problem.rules.max_vendors for problem in problems] == [2, 1, 2]
    assert [problem.vendors.excluded.sum() for problem in problems] == [1, 1, 2]
    assert all(problem.policy.splits for problem in problems)
    assert chosen.settings.time_limit == 5


def test_overruling_a_status_is_said():
    vendors = Vendors(["Acme", "Borg"], required=[True, False], excluded=[False, True])
    read = replace(books.small_problem(), vendors=vendors)
    choices = Choices(None, (0,), False, 10)
    said = ("Acme left out, though Required", "Borg let in, though Excluded")
    assert changes(choices, Inputs(read)) == said
    assert not apply(choices, Inputs(read)).problem.vendors.required.any()
    assert changes(replace(Choices.of(Inputs(read)), time_limit=99), Inputs(read)) == ()


def test_turning_splits_off_admits_that_a_materials_own_split_stays():
    read, off = (
        replace(books.small_problem(), policy=Policy(splits=True)),
        Choices(None, (), False, 1),
    )
    assert changes(off, Inputs(read)) == ("Splits not allowed",)
    read = replace(read, materials=replace(read.materials, any_split=[True, False]))
    assert changes(off, Inputs(read)) == ("Splits only where a material has its own",)


@pytest.fixture
def session(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    opened = Session(str(tmp_path / "book"))
    opened.open("small.xlsx", books.small(tmp_path).read_bytes())
    return opened


def solved(session, choices=None, **job):
    job |= {"choices": choices} if choices else {}
    return json.loads(session.solve(json.dumps(job), lambda _: None, lambda: False))


def asked(session, *question):
    return json.loads(session.ask(json.dumps(question)))["value"]


def test_the_meeting_lists_what_was_tried_and_what_moves(session):
    controls = solved(session)["meeting"]["choices"]
    answer = solved(session, controls | {"left_out": [0, 1]})
    assert answer["status"] in ("infeasible", "invalid")
    assert answer["meeting"]["difference"].startswith("With these changes, no plan")
    solved(session, controls | {"left_out": [1]})
    rows = [
        tuple(filter(None, row))
        for row in books.values(asked(session, "download", "workbook")["path"], "Award meeting")
    ]
    assert ("The file as it is", 200, 2, "Proven best") in rows
    assert ("Borg left out", 250, 50, 1, "Proven best") in rows
    assert ("Vendors dropped", "Borg") in rows
    assert ("Nut", "Borg", "Acme") in rows


def test_what_the_browser_cannot_read_is_refused_and_the_last_file_forgotten(session):
    session.open("folder", None)
    answer = solved(session)
    assert (answer["status"], answer["savable"], answer["meeting"]) == ("invalid", False, None)
    assert "not a folder" in answer["sheets"][0]["blocks"]


def test_a_rule_of_the_file_is_switched_off_whatever_its_sheet_is_called(session, tmp_path):
    def add_rule(book):
        del book["Rules"]
        sheet = book.create_sheet("Award rules")
        sheet.append(["Rule", "Measure", "At most"])
        sheet.append(["Few", "Vendors", 1])

    books.edit(path := books.small(tmp_path), add_rule)
    session.open(path.name, path.read_bytes())
    choices = solved(session)["meeting"]["choices"]
    choices["rules"][0]["on"] = False
    assert solved(session, choices)["meeting"]["difference"].startswith("50.00 (20.00%) less")
    assert "Rule switched off: Few" in books.text(
        asked(session, "download", "workbook")["path"], "Summary"
    )


def test_a_pin_takes_names_as_they_are(session, tmp_path):
    path = books.small(
        tmp_path, vendors=("Acme", "Size = L; x"), materials=("M8 < 20; zinc", "all")
    )
    session.open(path.name, path.read_bytes())
    choices = solved(session)["meeting"]["choices"]
    for pin, more in (([0, 1, False], "100.00"), ([1, 1, True], "50.00")):
        assert solved(session, choices | {"pins": [pin]})["meeting"]["difference"].startswith(more)


def test_a_correction_holds_only_once_it_is_solved_and_a_bad_one_loses_nothing(session):
    solved(session)
    without = [{"vendor": "Borg", "read_as": "Excluded"}]
    assert {"name": "Borg", "included": False} in asked(session, "reading", without)["bidders"]
    assert not solved(session)["reading"]["corrections"]
    bad = {"sheet": "Quotes", "cells": "??", "read_as": "Unit price"}
    reading = solved(session, corrections=[*without, bad])["reading"]
    assert reading["errors"] and len(reading["corrections"]) == 2 and reading["sheets"]


def test_a_part_of_a_large_sheet_is_as_small_as_any():
    sheet = Sheet("Bids", [[float(row), Percent(0.2)] for row in range(200_000)], 3, 2)
    part = window(sheet, 200_002, 900)
    assert part["rows"][-1] == ["199999", "20%"] and len(part["rows"]) <= 60
    assert (part["left"], part["extent"]) == (2, [3, 2, 200_002, 3])
    assert window(Sheet("Empty"), 1, 1)["rows"] == []


def test_a_sheet_that_was_not_opened_can_be_seen_and_picked(session, tmp_path):
    def add_bid(book):
        sheet = book.create_sheet("From Cole")
        sheet.append(["Material", "Vendor", "Unit price"])
        sheet.append(["Bolt", "Borg", 0.5])

    books.edit(path := books.small(tmp_path), add_bid)
    session.open(path.name, path.read_bytes())
    assert "From Cole" in [sheet["name"] for sheet in solved(session)["reading"]["sheets"]]
    assert asked(session, "cells", "From Cole", 1, 1)["rows"][1] == ["Bolt", "Borg", "0.5"]
    solved(session, corrections=[{"sheet": "From Cole", "read_as": "Quotes"}])
    saved = asked(session, "download", "workbook")["path"]
    assert ("Total cost a year", 150) in [row[:2] for row in books.values(saved, "Summary")]


def test_corrections_can_be_downloaded_before_there_is_a_plan(session):
    session.open("odd.csv", b"Qa,Qb\nBolt,Acme\n")
    answer = solved(session, corrections=[{"sheet": "odd", "cells": "A", "read_as": "Material"}])
    assert (answer["status"], answer["savable"], answer["planned"]) == ("invalid", True, False)
    assert "Material" in books.text(asked(session, "download", "workbook")["path"], "Mapping")
