"""`workbook mapping`, `--mapping`, and the one command for all."""

import csv
import sys
from importlib import import_module

import openpyxl
import pytest

from addin import entry
from tests.workbook import books
from tests.workbook.bids.support import book, fill, line
from workbook.__main__ import main
from workbook.mapping import load_mapping

ROWS = [["Zub", "Wek", "Tolo", "Mip"], ["Acme", "Bolt", 10, 20], ["Borg", "Bolt", 10, 30]]
MEANINGS = {"Zub": "Vendor", "Wek": "Material", "Tolo": "Quantity", "Mip": "Unit price"}


def write(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


@pytest.fixture
def mapping(tmp_path):
    return write(tmp_path / "map.csv", [["Heading", "Read as"], *MEANINGS.items()])


def test_a_refusal_names_the_way_out(tmp_path, capsys):
    path = write(tmp_path / "bids.csv", [ROWS[0][:3], ["a", "b", "c"]])
    code, [record], said = books.run(capsys, path)
    assert (
        code == 2 and "workbook mapping" in said and "--mapping" in record["notes"][-1]["message"]
    )
    assert main(["request", str(path), str(tmp_path / "out")]) == 2
    assert "--mapping" in capsys.readouterr().err
    assert main(["mapping", str(path), "-o", str(tmp_path / "m.csv")]) == 0
    assert "Wek" in (tmp_path / "m.csv").read_text(encoding="utf-8")


def test_the_sheet_is_corrected_obeyed_and_outlasts_a_run(tmp_path, capsys):
    path = book(tmp_path / "book.xlsx", Datos=ROWS)
    assert main(["mapping", str(path)]) == 0 and not books.audit_errors(path)
    file = openpyxl.load_workbook(path)
    sheet = file["Mapping"]
    for row in (row for row in sheet.rows if row[2].value in MEANINGS):
        [rule] = (r for r in sheet.data_validations.dataValidation if row[3].coordinate in r.sqref)
        assert MEANINGS[row[2].value] in [cell.value for [cell] in sheet[rule.formula1]]
        row[3].value, row[8].value = MEANINGS[row[2].value], None
    file.save(path)
    typed = books.values(path, "Mapping")
    for _ in range(2):
        assert books.run(capsys, path)[1][0]["total_cost"] == 200
    assert books.values(path, "Mapping") == typed
    assert main(["mapping", str(path)]) == 0 and main(["orders", str(path), str(tmp_path)]) == 0


def test_a_mapping_file_serves_the_whole_round_and_the_copy_keeps_it(tmp_path, mapping, capsys):
    path, flag = write(tmp_path / "bids.csv", ROWS), ["--mapping", str(mapping)]
    assert (
        main(["mapping", str(path), "-o", str(mapping)]) == 0
        and len(load_mapping(mapping).own) == 4
    )
    assert books.run(capsys, path, *flag)[1][0]["total_cost"] == 200
    assert books.run(capsys, tmp_path / "bids.xlsx")[1][0]["total_cost"] == 200
    assert main(["request", str(path), str(tmp_path / "out"), *flag]) == 0
    answer = fill(tmp_path / "out" / "Borg.xlsx", line("Bolt", 15), line("Bolt", 14, min_order=10))
    assert main(["collect", str(path), str(answer), "-o", str(tmp_path / "b.xlsx"), *flag]) == 0
    assert books.run(capsys, tmp_path / "b.xlsx")[1][0]["total_cost"] == 140
    assert main(["orders", str(tmp_path / "b.xlsx"), str(tmp_path / "orders"), *flag]) == 0


def test_nothing_of_the_buyers_is_written_over(tmp_path, capsys):
    path = book(tmp_path / "book.xlsx", Datos=ROWS, Mapping=[["Old", "New"], ["a", "b"]])
    other, before = write(tmp_path / "prices.csv", ROWS), path.read_bytes()
    assert main(["mapping", str(path)]) == 2 and main(["mapping", str(path), "-o", str(other)]) == 2
    assert path.read_bytes() == before and "Zub" in other.read_text()
    code, _, said = books.run(capsys, path, "--mapping", tmp_path / "gone.csv")
    assert code == 2 and "gone.csv" in said


def test_vendorplan_has_every_command(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["/bin/vendorplan"])
    monkeypatch.setattr(entry, "as_process", lambda name, given: import_module(name).main(given))
    assert entry.main(["--version"]) == 0 and capsys.readouterr().out[11].isdigit()
    entry.main(["--help"])
    names = [
        line.split()[0] for line in capsys.readouterr().out.splitlines() if line[2:3].isalpha()
    ]
    for name in names[1:-1]:
        with pytest.raises(SystemExit, match="0"):
            entry.main([name, "--help"])
        assert f"usage: vendorplan {name}" in capsys.readouterr().out
    path = str(books.small(tmp_path))
    assert entry.main([path]) == entry.main(["solve", path, "--check"]) == 0
    assert entry.main(["slove"]) == entry.main([]) == 2
