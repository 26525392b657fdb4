"""The template, the example and `python -m workbook`."""

import re
from dataclasses import fields, replace

import numpy as np
import openpyxl
import pytest

import solver
import workbook
from solver.instances import generate
from solver.offers import Alternate, with_alternates
from tests.solver.award import tiny
from tests.solver.enumeration import tiny_problem
from tests.workbook import books
from tests.workbook.report.pages import words
from workbook import pipeline, schema, template
from workbook.__main__ import main
from workbook.reading import interpret, load
from workbook.template import garden_furniture, packaging_tender, sensor_parts


def assert_same(read, written):
    assert (read.freight_basis, read.rules) == (written.freight_basis, written.rules)
    assert (read.policy, read.packages) == (written.policy, written.packages)
    assert read.award_rules == written.award_rules
    for table in (*schema.DATA_TABLES, *schema.TERM_TABLES):
        ours, theirs = getattr(read, table.attribute), getattr(written, table.attribute)
        for field in fields(ours):
            left, right = getattr(ours, field.name), getattr(theirs, field.name)
            if field.name == "attributes":
                assert left.tolist() == right.tolist()
            elif field.name == "names":
                assert list(left) == list(right)
            elif field.name == "split":
                for row in range(len(ours)):
                    assert ours.shares(row) == pytest.approx(theirs.shares(row))
            else:
                np.testing.assert_allclose(left, right, rtol=1e-14, err_msg=field.name)


@pytest.mark.parametrize("seed", range(12))
def test_a_written_problem_reads_back_the_same(tmp_path, seed):
    problem = tiny_problem(seed, rules=True)
    template.write(tmp_path / "book.xlsx", problem)
    assert_same(workbook.read(tmp_path / "book.xlsx"), problem)


@pytest.mark.parametrize("seed", range(9))
def test_written_terms_read_back_the_same_in_any_kind(tmp_path, seed):
    problem = tiny.tiny_problem(seed)
    template.write(tmp_path / "book.xlsx", problem, kind=[*template.KINDS][seed % 3])
    assert_same(workbook.read(tmp_path / "book.xlsx"), problem)


def test_names_that_look_like_something_else_stay_text(tmp_path, capsys):
    path = books.small(tmp_path, vendors=("=SUM(1,2)", "007"), materials=("1E5", "+20%"))
    assert books.run(capsys, path)[0] == 0
    awards = [row[:2] for row in books.values(path, "Assignments")[6:8]]
    assert awards == [("1E5", "=SUM(1,2)"), ("+20%", "007")]
    assert not any(b"<f>" in data for data in books.parts(path).values())


def test_every_column_has_its_heading_help_and_check(tmp_path):
    assert main(["template", str(tmp_path / "blank.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    assert book.sheetnames == [
        "Start",
        *(table.name for table in schema.TABLES if table is not schema.HISTORY),
    ]
    for table in schema.DATA_TABLES:
        sheet = book[table.name]
        rules = sheet.data_validations.dataValidation
        assert sheet.freeze_panes == "B2"
        cells = {cell.value: cell for cell in sheet[1]}
        for column in table.columns:
            cell = cells.get(column.label) or cells[f"{column.label}\n{column.unit}"]
            assert any(cell.coordinate in r.sqref and column.help in r.prompt for r in rules)
            checked = any(f"{cell.column_letter}900" in rule.sqref for rule in rules)
            assert checked or column.kind is schema.Kind.SPLIT
    assert not books.audit_errors(tmp_path / "blank.xlsx")


@pytest.mark.parametrize("kind", template.KINDS)
def test_every_kind_offers_rules_and_packages_and_folds_the_rest_away(kind):
    book = template.blank(kind=kind)
    rules = book["Rules"]
    assert [cell.value for cell in rules[1]] == [column.heading for column in schema.RULES.columns]
    lists = [r.formula1 for r in rules.data_validations.dataValidation if "D2" in r.sqref]
    assert "Share of spend" in lists[0] and "Packages" in book.sheetnames
    materials, settings = book["Materials"], book["Settings"]
    shown = [
        str(c.value)
        for c in materials[1]
        if not materials.column_dimensions[c.column_letter].hidden
    ]
    shown += [c.value for c in settings["A"] if not settings.row_dimensions[c.row].hidden]
    of_stock = [name for name in shown if name.startswith(("On hand", "Need by", "Buyer name"))]
    shared = ("Deliveries", "Shared") in [row[:2] for row in settings.values]
    assert shared == (kind in ("tender", "stock"))
    assert bool(of_stock) == ("History" in book.sheetnames) == (kind == "stock")


@pytest.mark.parametrize("kind", template.KINDS)
def test_a_blank_template_is_short_and_refused_for_its_missing_rows_only(tmp_path, kind):
    main(["template", str(tmp_path / "blank.xlsx"), "--kind", kind])
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    for sheet in (book["Vendors"], book["Materials"], book["Quotes"]):
        hidden = [sheet.column_dimensions[cell.column_letter].hidden for cell in sheet[1]]
        assert hidden == sorted(hidden) and 3 <= hidden.count(False) <= 7
    assert ("Freight basis", "Per unit") in [row[:2] for row in book["Settings"].values]
    inputs = interpret(load(tmp_path / "blank.xlsx"))
    assert inputs.problem is None
    assert {issue.sheet for issue in inputs.issues} <= {
        "Vendors",
        "Materials",
        "Products",
        "Quotes",
    }


def test_the_example_shows_a_saving_and_three_scenarios(tmp_path, capsys):
    path = books.example(tmp_path)
    inputs = interpret(load(path))
    assert (inputs.issues, len(inputs.scenarios)) == ((), 3)
    books.run(capsys, path)
    assert "less than today" in books.text(path, "Summary")


@pytest.mark.parametrize(
    ("kind", "worked", "buying"),
    [
        ("production", garden_furniture, "With products"),
        ("tender", packaging_tender, "Repeat orders"),
        ("purchase", sensor_parts, "One purchase"),
    ],
)
def test_each_example_is_proven_and_orders_whole_units(tmp_path, kind, worked, buying):
    (path := tmp_path / "example.xlsx").write_bytes(template.to_bytes(template.example(kind=kind)))
    inputs = interpret(load(path))
    problem = worked.problem()
    assert_same(
        inputs.problem, replace(problem, products=replace(problem.products, order_multiple=1))
    )
    outcome = pipeline.run(inputs, threads=1)
    record = outcome.record
    assert (record["status"], record["buying"]) == ("optimal", buying)
    assert (record["issues"], record["notes"], record["caveats"]) == ([], [], [])
    ordered = [order["quantity"] for order in record["orders"]]
    ordered = ordered or [award["order_quantity"] for award in record["assignments"]]
    assert ordered == pytest.approx(np.rint(ordered), abs=1e-6)
    typed = [books.text(path, name) for name in openpyxl.load_workbook(path).sheetnames]
    yearly = re.findall(
        r".{,30}(?:year|annual)", " ".join([*typed, *map(words, outcome.pages)]), re.I
    )
    assert bool(yearly) == (kind != "purchase"), yearly


def test_the_stock_example_takes_its_demand_from_its_history(tmp_path):
    path = tmp_path / "example.xlsx"
    path.write_bytes(template.to_bytes(template.example(kind="stock")))
    inputs = interpret(load(path))
    assert inputs.labels.history.gave_demand.tolist() == [True] * len(inputs.problem.materials)
    record = pipeline.run(inputs, threads=1).record
    assert (record["status"], record["issues"], record["caveats"]) == ("optimal", [], [])
    assert any(award["review_days"] for award in record["assignments"])


def test_stock_dates_and_alternates_read_back_the_same(tmp_path):
    problem = sensor_parts.problem()
    materials = replace(problem.materials, on_hand=5, need_within_days=[3, *[np.inf] * 7])
    problem = with_alternates(replace(problem, materials=materials), [Alternate(2, 3)])
    template.write(tmp_path / "book.xlsx", problem, kind="purchase")
    assert_same(workbook.read(tmp_path / "book.xlsx"), problem)


def test_the_published_method_runs_on_a_template_and_says_that_it_does_not_round(tmp_path):
    sheets = load(books.example(tmp_path))
    outcome = pipeline.run(sheets, method="paper", time_limit=0.1, threads=1)
    assert outcome.record["total_cost"] > 0
    assert "Whole units was not used" in outcome.headline


def test_an_unknown_kind():
    with pytest.raises(ValueError, match="production, tender, purchase"):
        template.example(kind="auction")


def test_a_capacity_and_an_order_limit_matter_in_the_example():
    problem = garden_furniture.problem()
    roomy = replace(problem, vendors=replace(problem.vendors, capacity=None))
    unlimited = replace(problem, quotes=replace(problem.quotes, max_order=None))
    bound = solver.solve(problem).lower_bound
    assert solver.solve(roomy).total_cost < bound
    assert solver.solve(unlimited).total_cost < bound


def test_generate_writes_the_instance_of_its_seed(tmp_path):
    assert main(["generate", str(tmp_path / "g.xlsx"), "--size", "3-4-5", "--seed", "7"]) == 0
    assert_same(workbook.read(tmp_path / "g.xlsx"), generate(3, 4, 5, seed=7))


@pytest.mark.parametrize("command", ["template", "example", "generate"])
def test_an_existing_file_is_replaced_only_on_request(tmp_path, capsys, command):
    path = tmp_path / "mine.xlsx"
    path.write_text("my work")
    assert main([command, str(path)]) == 2
    assert path.read_text() == "my work" and "--force" in capsys.readouterr().err
    assert main([command, str(path), "--force"]) == 0
    assert "Quotes" in openpyxl.load_workbook(path).sheetnames


@pytest.mark.parametrize(
    "line", ["example a.csv", "generate a.xlsx --size 6-10", "generate a.xlsx --size 9999-1-9999"]
)
def test_bad_usage(line):
    with pytest.raises(SystemExit) as stopped:
        main(line.split())
    assert stopped.value.code == 2


def test_a_folder_that_does_not_exist(tmp_path, capsys):
    assert main(["template", str(tmp_path / "no" / "a.xlsx")]) == 1
    assert "could not be written" in capsys.readouterr().err
