"""Files as programs save them, and files that are something else."""

import contextlib
import datetime
import random
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

import workbook
from tests.workbook.reading.books import (
    assert_issue,
    assert_same,
    clean,
    edited,
    replace_in,
    rewrite,
    save,
)
from workbook.cells import Date, Money, Percent
from workbook.reading import interpret, load
from workbook.reading.file import limits, regular

VENDORS = "sheet1.xml"


@pytest.fixture
def path(tmp_path):
    return save(clean(), tmp_path / "book.xlsx")


def read_file(path):
    return interpret(load(path))


def refusal(path):
    with pytest.raises(workbook.InputError) as caught:
        workbook.read(path)
    return str(caught.value)


def with_cell(path, reference, xml):
    cell = re.compile(rb'<c r="%s".*?</c>' % reference.encode())
    return rewrite(path, lambda name, data: cell.sub(xml, data) if name.endswith(VENDORS) else data)


def test_hidden_filtered_and_merged_rows_in_excel_tables(tmp_path):
    def dress(file):
        file["Vendors"].add_table(Table(displayName="Suppliers", ref="A1:D4"))
        file["Quotes"].auto_filter.ref = "A1:F8"
        file["Quotes"].row_dimensions[3].hidden = True
        file["Quotes"].column_dimensions["D"].hidden = True
        file["Quotes"].merge_cells("A2:A3")
        file["BOM"].sheet_state = "hidden"

    assert_same(read_file(save(clean(), tmp_path / "book.XLSM", dress)))


@pytest.mark.parametrize(
    ("reference", "xml"),
    [
        ("B2", b'<c r="B2"><f>600*2</f><v>1200</v></c>'),
        ("B2", b'<c r="B2"><f t="shared" si="0"/><v>1.2E3</v></c>'),
        ("B2", b"<c>\n  <v>1200</v>\n</c>"),
        ("A2", b'<c r="A2" t="str"><f>"Ac"&amp;"me"</f><v>Acme_x000D_</v></c>'),
        (
            "A2",
            b'<c r="A2" t="inlineStr"><is><r><t>Ac</t></r><r><t>me</t></r>'
            b"<rPh><t>x</t></rPh></is></c>",
        ),
        ("C3", b'<c r="C3"><v>120</v></c><c r="D3" t="str"><f>""</f><v></v></c>'),
    ],
)
def test_ways_to_store_a_cell(path, reference, xml):
    assert_same(read_file(with_cell(path, reference, xml)))


@pytest.mark.parametrize(
    ("xml", "words"),
    [
        (b'<c r="B2"><f>600*2</f><v/></c>', "never calculated"),
        (b'<c r="B2" t="str"><f>600*2</f></c>', "never calculated"),
        (b'<c r="B2"><f>600*2</f><v>0</v></c>', "never calculated"),
        (b'<c r="B2" t="e"><f>1/0</f><v>#DIV/0!</v></c>', "#DIV/0!"),
        (b'<c r="B2" t="d"><v>2024-03-01T00:00:00</v></c>', "2024-03-01"),
        (b'<c r="B2" t="b"><v>1</v></c>', "TRUE"),
    ],
)
def test_cells_that_hold_no_number(path, xml, words):
    assert_issue(read_file(with_cell(path, "B2", xml)), "Vendors!B2", words)


def test_shared_strings(path):
    strings = b"<sst><si><t>unused</t></si><si><r><t>Ac</t></r><r><t>me</t></r></si></sst>"
    link = b'<Relationship Id="text" Type="x/sharedStrings" Target="text.xml"/></Relationships>'
    with_cell(path, "A2", b'<c r="A2" t="s"><v>1</v></c>')
    rewrite(path, lambda name, data: re.sub(rb"<[^<]*sharedStrings[^>]*>", b"", data))
    assert "missing" in refusal(path)
    replace_in(path, "workbook.xml.rels", b"</Relationships>", link)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/text.xml", strings)
    assert_same(read_file(path))


def test_a_calculated_zero_is_a_zero(path):
    with_cell(path, "B2", b'<c r="B2"><f>1-1</f><v>0</v></c>')
    replace_in(path, "workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert_same(read_file(path), edited(Vendors_B2=0))


@pytest.mark.parametrize(
    ("code", "kind", "currency"),
    [
        ("0%", Percent, None),
        ("+0.0%;-0.0%", Percent, None),
        ('0"%"', float, None),
        ("d-mmm", Date, None),
        ("[h]:mm", Date, None),
        ("mm:ss.0", Date, None),
        ("[$-F800]dddd\\,\\ mmmm\\ dd", Date, None),
        ('0 "days"', float, None),
        ("0.00E+00", float, None),
        ("[Red]General", float, None),
        ("[$-409]0.00", float, None),
        ("#,##0\\ _€", float, None),
        ('"$"#,##0.00', Money, "$"),
        ("#,##0.00\\ [$€-407]", Money, "€"),
        ("[$CHF] 0", Money, "CHF"),
    ],
)
def test_number_formats(tmp_path, code, kind, currency):
    def dress(file):
        file["Vendors"]["B2"].number_format = code

    value = load(save(clean(), tmp_path / "book.xlsx", dress))[0].rows[1][1]
    assert (type(value), getattr(value, "currency", None)) == (kind, currency)


def test_a_price_that_became_a_date(tmp_path):
    path = save(edited(Quotes_C2=datetime.date(2024, 2, 4)), tmp_path / "book.xlsx")
    assert_issue(read_file(path), "Quotes!C2", "2024-02-04")


def test_a_wrong_dimension_and_formatting_to_the_last_row(path):
    replace_in(path, VENDORS, b'<dimension ref="A1:D4"', b'<dimension ref="A1:A1"')
    row = b'<row r="%d" s="0"><c r="A%d" s="0"/><c r="B%d" s="0"/></row>'
    empty = b"".join(row % (at, at, at) for at in range(5, 1_048_577))
    replace_in(path, VENDORS, b"</sheetData>", empty + b"</sheetData>")
    sheets = load(path)
    assert len(sheets[0].rows) == 4
    assert_same(interpret(sheets))


def test_strict_open_xml_with_prefixes(path):
    def strict(name, data):
        for old, new in (
            (
                b"schemas.openxmlformats.org/spreadsheetml/2006",
                b"purl.oclc.org/ooxml/spreadsheetml",
            ),
            (
                b"schemas.openxmlformats.org/officeDocument/2006",
                b"purl.oclc.org/ooxml/officeDocument",
            ),
        ):
            data = data.replace(old, new)
        if name.startswith("xl/") and name.endswith(".xml"):
            data = re.sub(rb"<(/?)(\w+[ />])", rb"<\1x:\2", data).replace(b"xmlns=", b"xmlns:x=")
        return data

    assert_same(read_file(rewrite(path, strict)))


def test_other_sheets_are_not_parsed(tmp_path):
    path = save({"Mine": [["secret"]]} | clean(), tmp_path / "book.xlsx")
    assert_same(read_file(replace_in(path, "sheet1.xml", b"<sheetData>", b"<broken")))


def test_the_reader_does_not_import_openpyxl(path):
    code = "import sys, workbook; workbook.read(sys.argv[1]); print('openpyxl' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True)
    assert done.stdout.strip() == "False", done.stderr


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(1024)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"Vendor;Price\nAcme;4", "CSV"),
        (b"<html><table>", "web page"),
        (b"%PDF-1.7", "PDF"),
        (OLE, ".xls"),
        (OLE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (b"PK\x03\x04 and no more", "damaged"),
        (bytes(range(256)), "not an Excel workbook"),
    ],
)
def test_files_that_are_something_else(tmp_path, data, words):
    (tmp_path / "book.xlsx").write_bytes(data)
    assert words in refusal(tmp_path / "book.xlsx")


@pytest.mark.parametrize(
    ("part", "words"),
    [("xl/workbook.bin", ".xlsb"), ("content.xml", ".ods"), ("a.txt", "no workbook")],
)
def test_packages_that_are_something_else(tmp_path, part, words):
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as archive:
        archive.writestr(part, "")
    assert words in refusal(tmp_path / "book.xlsx")


def test_a_missing_file_and_a_folder(tmp_path):
    assert "does not exist" in refusal(tmp_path / "none.xlsx")
    assert "folder" in refusal(tmp_path)


def test_a_missing_or_broken_part(path):
    assert refusal(replace_in(path, VENDORS, b"</row>", b"</r>")).startswith("Vendors: The file is")
    assert "is missing" in refusal(rewrite(path, lambda n, data: None if VENDORS in n else data))


def test_random_damage_is_refused_or_harmless(path):
    whole, rng = path.read_bytes(), random.Random(0)
    for _ in range(150):
        data = bytearray(whole)
        data[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        path.write_bytes(data)
        with contextlib.suppress(workbook.InputError):
            assert_same(read_file(path))


def test_entities_are_refused(path):
    doctype = b'<!DOCTYPE worksheet [<!ENTITY a "Acme">]><worksheet'
    assert "DTD" in refusal(replace_in(path, VENDORS, b"<worksheet", doctype))


@pytest.mark.parametrize(
    ("limit", "value"),
    [
        ("ROWS", 7),
        ("CELLS", 99),
        ("SPAN", 99),
        ("UNPACKED_BYTES", 5000),
        ("TEXT_CHARACTERS", 99),
        ("XML_ELEMENTS", 300),
    ],
)
def test_limits(path, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert re.match(r"(\w+: )?The workbook is too large", refusal(path))


@pytest.mark.parametrize(
    "filler",
    [
        b"<a>" * 10_000,
        b"<!--" + b"x" * 6_000_000 + b"-->",
        b"<c><v>" + b"1" * 300_000 + b"</v></c>",
    ],
    ids=["deep", "long comment", "long value"],
)
def test_xml_that_no_spreadsheet_writes(path, filler):
    assert "damaged" in refusal(
        replace_in(path, VENDORS, b"</sheetData>", filler + b"</sheetData>")
    )


def test_public_workbooks_load_as_openpyxl_reads_them(public_data):
    compared = 0
    for path in sorted((public_data / "workbooks").glob("*.xlsx")):
        sheets = load(path, wanted=lambda name: True)
        assert sheets, path
        if path.name == "strict.xlsx":  # openpyxl cannot read it
            assert any(sheet.rows for sheet in sheets)
            continue
        file = openpyxl.load_workbook(path, data_only=True, read_only=True)
        for sheet in sheets:
            for cell in (cell for row in file[sheet.name].iter_rows() for cell in row):
                if cell.value not in (None, ""):
                    value = sheet.rows[cell.row - sheet.first_row][cell.column - 1]
                    assert isinstance(value, Date) if cell.is_date else value == cell.value
                    compared += 1
        file.close()
    assert compared > 50


def test_public_instances_read_without_an_issue(public_data):
    for path in [*public_data.glob("catalogue/*.xlsx"), *public_data.glob("usaid/*.xlsx")]:
        inputs = read_file(path)
        assert (inputs.issues, inputs.problem is not None) == ((), True), path


@pytest.mark.parametrize("seed", range(4))
def test_regular_rows_read_as_expat_reads_them(tmp_path, monkeypatch, seed):
    chance, file = random.Random(seed), openpyxl.Workbook()
    kinds = [1.5, -7, "Müller & <Söhne>", "_x000A_", " a ", True, "#N/A", "=1+1", None]
    kinds += [datetime.date(2031, 1, 2), "two\nlines"]
    usual = chance.sample(kinds, 8)
    for row in range(1, 400):
        for column, value in enumerate(usual, 2):
            value = chance.choice(kinds) if chance.random() < 0.03 else value
            cell = file.active.cell(row + row // 90, column, None if value == "=1+1" else value)
            if column == 3 and row % 2:
                cell.number_format = "0%"
    file.active["K7"] = "=1+1"
    file.save(path := tmp_path / "long.xlsx")
    taken, take = [], regular.take_rows

    def counting(chunk, with_formulas):
        found, rest = take(chunk, with_formulas)
        taken.extend(number for rows in found for number in rows.numbers)
        return found, rest

    def typed():
        return [[(type(value), value) for value in row] for row in load(path)[0].rows]

    monkeypatch.setattr(regular, "take_rows", counting)
    fast = typed()
    monkeypatch.setattr(regular, "take_rows", lambda chunk, with_formulas: ([], chunk))
    assert fast == typed() and len(taken) > 50
