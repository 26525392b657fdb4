"""CSV, TSV, .xls and .ods files as cells."""

import csv
import io
import random
import subprocess
import sys
import zipfile
from datetime import date

import openpyxl
import pytest
import xlrd
from hypothesis import given
from hypothesis import strategies as st

from tests.workbook import books
from workbook import InputError, converting
from workbook.cells import Area, Date, ErrorValue, Money, Percent
from workbook.reading.file import limits
from workbook.reading.file.loading import load, load_file

HEADINGS = ["Item", "Vendor", "Unit price", "Quantity"]
SIGNED = {
    '"$"#,##0.00': "$",
    '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)': "$",
    '#,##0.00 "CHF"': "CHF",
    "[$£-809]0.00": "£",
}


def sheet(content, name="bids.csv"):
    data = content.encode() if isinstance(content, str) else content
    [found] = load_file(io.BytesIO(data), name, lambda _: True)
    return found


def refusal(content, name="bids.csv"):
    with pytest.raises(InputError) as caught:
        sheet(content, name)
    return str(caught.value)


def said(found):
    return " ".join(f"{issue.level} {issue}" for issue in found.issues)


@given(
    st.lists(
        st.tuples(
            st.text('aé螺 ,;|\t"=@', max_size=6).map("x{}x".format),
            st.integers(1, 10**8).map(lambda cents: cents / 100),
            st.integers(1, 10**7),
        ),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from([".,", ",.", ", ", ".'"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
    st.sampled_from(["\r\n", "\n", "\r"]),
)
def test_any_export_gives_the_same_cells(lines, separator, marks, encoding, ending):
    local = str.maketrans(".,", marks)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=ending)
    writer.writerow(HEADINGS)
    for name, price, need in lines:
        figures = (f"{price:,.2f}".translate(local), f"{need:,}".translate(local))
        writer.writerow([name, "Acme", *figures])
    found = sheet(text.getvalue().encode(encoding))
    assert found.rows == [HEADINGS, *([name, "Acme", price, need] for name, price, need in lines)]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Müller"),
        ("cp1252", "Peña & Søren €"),
        ("cp1251", "Болт оцинкованный"),
        ("cp932", "ボルト 山田商事"),
        ("gbk", "不锈钢螺栓 华为公司"),
        ("cp1256", "شركة النور"),
    ],
)
def test_a_code_page_is_guessed_aloud(encoding, name):
    found = sheet(f"Item;Vendor;Price\r\nBolt;{name};1,5\r\n".encode(encoding))
    assert found.rows[1] == ["Bolt", name, 1.5]
    assert name in said(found) and "UTF-8" in said(found)


def test_one_stray_byte_does_not_split_a_name_in_two():
    found = sheet("a,b,c\nMüller,x,1\n".encode() + "Müller,y,2\n".encode("cp1252"))
    assert found.rows[1][0] == found.rows[2][0] == "Müller" and "line 3" in said(found)


def test_codes_and_formulas_stay_text():
    found = sheet('Line,Size,Note,Price\n1.10,007,=1+1,5%\n1.1,="0012",100+,$4.50\n2,12E3,(1),3\n')
    assert [row[:3] for row in found.rows[1:]] == [
        ["1.10", "007", "=1+1"], ["1.1", "0012", "100+"], ["2", "12E3", "(1)"],
    ]  # fmt: skip
    assert [type(row[3]) for row in found.rows[1:]] == [Percent, Money, float]


@pytest.mark.parametrize(
    ("lines", "last", "warned"),
    [
        ("a;1,25;1.200", 1200, False),  # the price shows the mark
        ("a,3,1.200", 1.2, True),  # only the separator does
        ("a;3;1,200", 1.2, True),
        ("a;2.5;1.200", 1.2, True),  # the price and the separator disagree
        ("a;3;1.200", "1.200", False),  # left to the reader, which knows the column
        ("a\t3\t1,200", "1,200", False),
    ],
)
def test_a_doubtful_figure_is_settled_aloud_or_not_at_all(lines, last, warned):
    found = sheet(f"{lines[1].join('xyz')}\n{lines}\n")
    assert found.rows[1][2] == last and ("warning bids!C2" in said(found)) == warned


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("Bolt,Acme,1,50\nBolt,Borg,1,75", "error bids!D2"),
        ("Bolt,Borg,2\nBolt,Acme, Inc.,1\nNut,Borg,2", "error bids!D3"),
        ('Bolt,Borg,2\n",Acme,1\n",Cole,3', "warning bids!A3"),
    ],
)
def test_cells_that_have_shifted_are_reported(lines, words):
    assert words in said(sheet(f"Item,Vendor,Price\n{lines}\n"))


@pytest.mark.parametrize("separator", ["\t", ";", ","])
@pytest.mark.parametrize("code", ["100.200.300", "7318.15", '"4,2"', '"1,000,000"'])
def test_a_column_that_is_not_read_does_not_settle_a_price(separator, code):
    rows = [["Item", "Vendor", "Price", "Account"], ["Fuel", "Acme", "3.459", code]]
    with_it, without = (sheet("\n".join(separator.join(r[:n]) for r in rows)) for n in (4, 3))
    assert with_it.rows[1][2] == without.rows[1][2] != 3459 and said(with_it) == said(without)


def test_in_a_grid_a_mark_from_another_column_is_said():
    found = sheet("Item\tAccount\tAcme\tBorg\nFuel\t100.200.300\t3.459\t3.5\n")
    assert found.rows[1][2] == 3.459 and "warning bids!C2" in said(found)


def test_quotation_marks():
    assert sheet('a,b,c\nPipe 2",Acme,1\n"Pipe 3" long",Acme,2\n').rows[2][1:] == ["Acme", 2]
    assert sheet('"a,b,c";;\n"x,y,1.5";;\n').rows == [["a", "b", "c"], ["x", "y", 1.5]]
    assert "Row 2" in refusal('a,b,c\n"Pipe,Acme,1\nBolt,Borg,2\n')


def test_the_content_decides_the_format_and_the_file_names_the_sheet():
    assert sheet("sep=;\na,b,c;d\n", "export.xls").rows[1] == ["a,b,c", "d"]
    assert [sheet("a,b", name).name for name in ("[a]:b.TSV", "Vendors.csv")] == ["_a__b", "Bids"]
    assert "web page" in refusal("<html><table>", "export.xls")


def test_the_limits_hold(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3)
    assert "too large" in refusal("a,b\n" * 4)
    monkeypatch.setattr(limits, "UNPACKED_FILE_BYTES", 3)
    assert "too large" in refusal("a,b\n")


def ods(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    return file.getvalue()


def test_a_small_ods_cannot_claim_a_million_rows():
    content = (
        '<table name="a"><table-row number-rows-repeated="1000000">'
        '<table-cell number-columns-repeated="9000"><p>x</p></table-cell></table-row></table>'
    )
    assert "too large" in refusal(ods(content), "bids.ods")


def test_the_copy_of_a_linked_file_is_no_sheet():
    rows = "<table-row><table-cell><p>{}</p></table-cell></table-row></table>"
    tables = f"""<table name="'file:///old.ods'#Quotes">{rows}<table name="Bids">{rows}"""
    found = sheet(ods(f"<body>{tables.format('old', 'new')}</body>"), "bids.ods")
    assert (found.name, found.rows) == ("Bids", [["new"]])


@pytest.fixture(scope="module")
def others(tmp_path_factory):
    """The folder with one workbook as LibreOffice saves it in each format."""
    folder = tmp_path_factory.mktemp("formats")
    book = openpyxl.load_workbook(books.small(folder))
    odd = book.create_sheet("Odd")
    odd.append(["=1/0", "=NA()", 0.2, date(2031, 1, 2), "007", "a  b\nc", 4.5, "=2*3", True])
    odd["C1"].number_format, odd["G1"].number_format = "0%", "[$€-407]0.00"
    for column, code in enumerate(SIGNED, 1):
        odd.cell(2, column, 11).number_format = code
    odd["A3"] = "wide"
    odd["A3"].comment = openpyxl.comments.Comment("no value", "")
    odd.sheet_state = "hidden"
    odd.merge_cells("A3:B4")
    book.save(folder / "book.xlsx")
    for kind in ("xls", "ods"):
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", kind, "book.xlsx"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return folder


@books.needs_libreoffice
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_xls_and_ods_keep_errors_and_formats(others, kind, tmp_path, capsys):
    path, out = others / f"book.{kind}", tmp_path / "out.xlsx"
    code, [record], _ = books.run(capsys, path, "-o", out)
    assert (code, record["total_cost"]) == (0, 200) and not books.audit_errors(out)
    for file in (path, out):
        odd = next(found for found in load(file, lambda _: True) if found.name == "Odd")
        errors = [ErrorValue("#DIV/0!"), ErrorValue("#N/A")]
        assert odd.rows[0] == [*errors, 0.2, Date("2031-01-02"), "007", "a  b\nc", 4.5, 6, True]
        assert (type(odd.rows[0][2]), type(odd.rows[0][6])) == (Percent, Money)
        assert [value.currency for value in odd.rows[1]] == list(SIGNED.values())
        assert [found.name for found in load(file, lambda _: True) if found.hidden] == ["Odd"]
        assert list(odd.merged) == [Area(3, 1, 4, 2)] and odd.rows[2] == ["wide"]


@books.needs_libreoffice
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_damaged_file_is_refused_or_read(others, kind):
    whole, chance, refused = (others / f"book.{kind}").read_bytes(), random.Random(1), 0
    for _ in range(15):
        at = chance.randrange(len(whole))
        try:
            converting.as_xlsx(f"a.{kind}", whole[:at] + chance.randbytes(50) + whole[at + 90 :])
        except InputError:
            refused += 1
    assert refused


@books.needs_libreoffice
def test_an_xls_whose_streams_share_a_sector(others):
    data = bytearray((others / "book.xls").read_bytes())
    root, stream = (data.rindex(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    data[root + 116 : root + 124] = data[stream + 116 : stream + 124]  # the first sector and size
    with pytest.raises(xlrd.compdoc.CompDocError):
        xlrd.open_workbook(file_contents=bytes(data), logfile=io.StringIO())
    assert load_file(io.BytesIO(data), "book.xls") == load(others / "book.xls")


def test_without_the_optional_libraries(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlrd", None)
    monkeypatch.setitem(sys.modules, "chardet", None)
    assert ".xlsx" in refusal(b"\xd0\xcf\x11\xe0" + bytes(600), "old.xls")
    assert sheet("a,Müller".encode("cp1252")).rows == [["a", "Müller"]]
