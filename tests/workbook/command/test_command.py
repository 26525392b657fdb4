"""`python -m solver`, from file to file."""

import io
import json
import os
import signal
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import openpyxl
import pytest

from solver import Costs, Result, Status
from solver.answers import Study
from solver.instances import generate
from tests.workbook import books
from workbook import pipeline, template
from workbook.command import main, workers
from workbook.command.job import Job

ROOT = Path(__file__).parents[3]
FIELDS = (
    "workbook status total_cost lower_bound gap seconds costs vendors assignments orders issues"
)


def spoil(path):
    books.edit(path, lambda book: book["Quotes"].cell(2, 3, -1))
    return path


def test_the_example_from_end_to_end(tmp_path):
    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        command = [sys.executable, "-m", *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    assert python("workbook", "example", "my book.xlsx").returncode == 0
    done = python("solver", "my book.xlsx")
    path = tmp_path / "my book.xlsx"
    assert done.returncode == 0
    assert set(books.RESULT_SHEETS) <= set(openpyxl.load_workbook(path).sheetnames)
    assert f"{books.values(path, 'Summary')[5][1]:,.0f}" in done.stdout
    assert "optimal" in done.stdout and "best plan" in done.stderr and "\r" not in done.stderr
    assert not books.audit_errors(path)
    assert list(tmp_path.iterdir()) == [path]


def test_the_json_has_every_field_and_agrees_with_itself(tmp_path, capsys):
    path = books.example(tmp_path)
    code, [record], _ = books.run(capsys, path)
    assert code == 0 and set(FIELDS.split()) <= set(record)
    assert (record["workbook"], record["status"], record["issues"]) == (str(path), "optimal", [])
    assert list(record["costs"]) == [field.name for field in fields(Costs)]
    total, awards = record["total_cost"], record["assignments"]
    assert sum(record["costs"].values()) == pytest.approx(total)
    assert record["gap"] == pytest.approx((total - record["lower_bound"]) / total, abs=1e-12)
    assert {row["vendor"] for row in record["vendors"]} == {row["vendor"] for row in awards}
    assert {"material", "share", "unit_price", "order_quantity"} <= set(awards[0])
    assert {"product", "quantity", "reorder_point", "safety_stock"} <= set(record["orders"][0])


def test_flags_override_the_settings_and_a_copy_leaves_the_book_alone(tmp_path, capsys):
    path, copy = books.small(tmp_path), tmp_path / "copy.xlsx"
    before = path.read_bytes()
    flags = ["--method", "EXACT", "--time-limit", "7.5", "--seed", "3"]
    assert books.run(capsys, path, "-o", copy, *flags)[0] == 0
    assert "Method exact, time limit 7.5 s, seed 3" in books.text(copy, "Summary")
    assert path.read_bytes() == before


def test_a_check_writes_nothing(tmp_path, capsys):
    path = books.small(tmp_path)
    before = path.read_bytes()
    code, [record], _ = books.run(capsys, path, "--check", "-o", tmp_path / "copy.xlsx")
    assert (code, record["total_cost"], record["output"]) == (0, None, None)
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("flags", [[], ["--check"]])
def test_bad_input_names_the_cell_and_leaves_the_file(tmp_path, capsys, flags):
    path = spoil(books.small(tmp_path))
    before = path.read_bytes()
    code, [record], messages = books.run(capsys, path, *flags)
    assert (code, record["status"]) == (2, "invalid") and set(FIELDS.split()) <= set(record)
    assert {"level": "error", "sheet": "Quotes", "cell": "C2"}.items() <= record["issues"][
        0
    ].items()
    assert "Quotes!C2" in messages
    assert path.read_bytes() == before


def test_an_infeasible_run_replaces_the_earlier_plan_with_its_causes(tmp_path, capsys):
    def shrink(book):
        book["Vendors"]["D2"] = book["Vendors"]["D3"] = 60

    path = books.small(tmp_path)
    books.run(capsys, path)
    books.edit(path, shrink)
    code, [record], _ = books.run(capsys, path)
    assert (code, record["status"], record["total_cost"]) == (3, "infeasible", None)
    assert record["issues"][0]["message"] in books.text(path, "Summary")
    assert "Bolt" not in books.text(path, "Assignments")


def test_running_out_of_time_is_not_called_infeasible(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(
        pipeline, "study", lambda given, *_, **__: Study(given, Result(Status.UNKNOWN))
    )
    code, [record], messages = books.run(capsys, books.small(tmp_path))
    assert (code, record["status"]) == (4, "unknown")
    assert "raise the Time limit" in messages


def test_a_fault_of_ours_is_one_line_and_the_next_book_is_tried(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(pipeline, "study", lambda *_, **__: 1 / 0)
    code, records, messages = books.run(capsys, books.small(tmp_path), "none.xlsx", "--jobs", 1)
    assert (code, [record["status"] for record in records]) == (2, ["unknown", "invalid"])
    assert "ZeroDivisionError" in messages and "Traceback" not in messages


def test_an_output_folder_that_does_not_exist(tmp_path, capsys):
    code, [record], _ = books.run(capsys, books.small(tmp_path), "-o", tmp_path / "no" / "out.xlsx")
    assert code == 1 and "no folder" in record["issues"][0]["message"]


@pytest.mark.parametrize(
    "line",
    [
        "",
        "a.xlsx --time-limit 0",
        "a.xlsx --time-limit nan",
        "a.xlsx --time-limit inf",
        "a.xlsx --seed -1",
        "a.xlsx --jobs 0",
        "a.xlsx --method best",
        "a.xlsx b.xlsx -o c.xlsx",
        "x/a.xlsx y/a.xlsx -o .",
        "a.xlsm -o b.xlsx",
    ],
)
def test_bad_usage(line, capsys):
    with pytest.raises(SystemExit) as stopped:
        main(line.split())
    assert stopped.value.code == 2 and "error" in capsys.readouterr().err


@pytest.mark.parametrize("jobs", [1, 2])
def test_every_workbook_is_tried_and_the_highest_code_wins(tmp_path, capsys, jobs):
    (tmp_path / "a.xlsx").write_text("not a workbook")
    books.small(tmp_path, "b.xlsx", capacity=[60, 60])
    books.small(tmp_path, "c.xlsx")
    (tmp_path / "~$d.xlsx").touch()
    (out := tmp_path / "out").mkdir()
    twice = tmp_path / "c.xlsx"
    code, records, _ = books.run(capsys, tmp_path / "*.xlsx", twice, "--jobs", jobs, "-o", out)
    assert [record["status"] for record in records] == ["invalid", "infeasible", "optimal"]
    assert code == 3 and books.values(out / "c.xlsx", "Summary")[5][1] == 200


class Fatal(str):
    """A name that ends the process which receives it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_worker_that_dies_fails_only_its_own_workbook(tmp_path):
    jobs = [Job(Fatal("a.xlsx")), Job(str(books.small(tmp_path)))]
    receipts = workers.in_parallel(jobs, 1, lambda: False, lambda _: None)
    assert [receipt.exit_code for receipt in receipts] == [1, 0]


def test_a_terminal_gets_a_progress_bar_that_is_wiped(tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    assert main([str(books.small(tmp_path))]) == 0
    *frames, wiped, message = sys.stderr.getvalue().split("\r")
    assert any(frame.startswith("[") and "best 200" in frame for frame in frames)
    assert wiped.isspace() and "best plan" in message


def test_ctrl_c_delivers_the_best_plan_so_far(tmp_path, capsys, monkeypatch):
    def press_once_there_is_a_plan(_, progress):
        if progress.cost and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    pressed, path, waiting = [], tmp_path / "hard.xlsx", books.small(tmp_path)
    template.write(path, generate(15, 20, 30, seed=1))
    monkeypatch.setattr("workbook.command.terminal.Bar.follow", press_once_there_is_a_plan)
    before = waiting.read_bytes()
    code, [first, second], _ = books.run(capsys, path, waiting, "--jobs", 1, "--time-limit", 300)
    assert (first["status"], first["ending"]) == ("feasible", "interrupted")
    assert books.values(path, "Summary")[5][1] == first["total_cost"]
    assert (code, second["status"], waiting.read_bytes()) == (4, "unknown", before)


def test_names_that_a_console_cannot_spell(tmp_path):
    path = books.small(tmp_path, "فولاد.xlsx", vendors=("鋼鉄", "007"))
    command = [sys.executable, "-m", "solver", path, "--json"]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=True)
    assert [row["vendor"] for row in json.loads(done.stdout)["assignments"]] == ["鋼鉄", "007"]


def test_a_run_does_not_import_what_is_slow_to_load(tmp_path):
    script = "import sys, workbook.command as c; c.main(); print(*sys.modules)"
    command = [sys.executable, "-c", script, books.example(tmp_path)]
    loaded = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.split()
    assert "workbook.saving" in loaded
    assert not {"openpyxl", "scipy", "xlwings"} & set(loaded)
