"""New workbooks: the few parts that every one has, around its sheets."""

import io
import zipfile
from collections.abc import Collection, Mapping, Sequence

from workbook.report.layout import FONT, Page
from workbook.saving.markup import DECLARATION, escape
from workbook.saving.package import COMPRESSION, DRAWING, MAIN, RELATED, Package
from workbook.saving.placing import place

PROPERTIES = "docProps/app.xml"
SHEET_PART = "xl/worksheets/input{}.xml"
NO_STYLES = (
    f'<styleSheet xmlns="{MAIN}"><cellStyles count="1">'
    '<cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
).encode()

_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_OFFICE = "application/vnd.openxmlformats-officedocument"
_PALETTE = "000000 FFFFFF 44546A E7E6E6 4472C4 ED7D31 A5A5A5 FFC000 5B9BD5 70AD47 0563C1 954F72"


def new_workbook(pages: Sequence[Page]) -> bytes:
    """An .xlsx that holds `pages` and nothing else."""
    return with_pages(zipped({}, NO_STYLES, "VendorPlan"), pages)


def with_pages(data: bytes, pages: Sequence[Page]) -> bytes:
    package, file = Package(data), io.BytesIO()
    place(package, pages)
    package.store(file)
    return file.getvalue()


def zipped(
    sheets: Mapping[str, bytes], styles: bytes, application: str, hidden: Collection[str] = ()
) -> bytes:
    """An .xlsx of the worksheet parts in `sheets`, by their names."""
    parts = {**_skeleton(list(sheets), application, hidden), "xl/styles.xml": styles}
    parts |= {SHEET_PART.format(number): xml for number, xml in enumerate(sheets.values(), 1)}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=COMPRESSION) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return file.getvalue()


def _skeleton(names: list[str], application: str, hidden: Collection[str]) -> dict[str, bytes]:
    """The parts that list the sheets and tie them together."""

    def relations(*links: tuple[str, str]) -> str:
        entries = "".join(
            f'<Relationship Id="rId{number}" Type="{RELATED}/{kind}" Target="{target}"/>'
            for number, (kind, target) in enumerate(links, 1)
        )
        return f'<Relationships xmlns="{_PACKAGE}/relationships">{entries}</Relationships>'

    sheets = [SHEET_PART.format(number) for number in range(1, len(names) + 1)]
    kinds = {
        "xl/workbook.xml": "spreadsheetml.sheet.main",
        "xl/styles.xml": "spreadsheetml.styles",
        "xl/theme/theme1.xml": "theme",
        PROPERTIES: "extended-properties",
        **dict.fromkeys(sheets, "spreadsheetml.worksheet"),
    }
    overrides = "".join(
        f'<Override PartName="/{part}" ContentType="{_OFFICE}.{kind}+xml"/>'
        for part, kind in kinds.items()
    )
    tabs = "".join(
        f'<sheet name="{escape(name)}" sheetId="{number}" r:id="rId{number}"'
        + (' state="hidden"/>' if name in hidden else "/>")
        for number, name in enumerate(names, 1)
    )
    shown = next((at for at, name in enumerate(names) if name not in hidden), 0)
    parts = {
        "[Content_Types].xml": (
            f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
        ),
        "_rels/.rels": relations(
            ("officeDocument", "xl/workbook.xml"), ("extended-properties", PROPERTIES)
        ),
        PROPERTIES: (
            '<Properties xmlns="http://schemas.openxmlformats.org/officeDocument/2006/'
            f'extended-properties"><Application>{application}</Application></Properties>'
        ),
        "xl/workbook.xml": (
            f'<workbook xmlns="{MAIN}" xmlns:r="{RELATED}"><bookViews>'
            f'<workbookView activeTab="{shown}"/></bookViews>'
            f"<sheets>{tabs}</sheets></workbook>"
        ),
        "xl/_rels/workbook.xml.rels": relations(
            *(("worksheet", part.removeprefix("xl/")) for part in sheets),
            ("styles", "styles.xml"),
            ("theme", "theme/theme1.xml"),
        ),
        "xl/theme/theme1.xml": _theme(),
    }
    return {name: (DECLARATION + xml).encode() for name, xml in parts.items()}


def _theme() -> str:
    """The least that validators accept. Excel offers its colours to whoever formats the copy."""
    roles = ("dk1", "lt1", "dk2", "lt2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")
    colors = "".join(
        f'<{role}><srgbClr val="{color}"/></{role}>'
        for role, color in zip(roles, _PALETTE.split(), strict=True)
    )
    font = f'<latin typeface="{FONT}"/><ea typeface=""/><cs typeface=""/>'
    fill = '<solidFill><schemeClr val="phClr"/></solidFill>'
    return (
        f'<theme xmlns="{DRAWING}" name="Plain"><themeElements>'
        f'<clrScheme name="Plain">{colors}</clrScheme><fontScheme name="Plain">'
        f"<majorFont>{font}</majorFont><minorFont>{font}</minorFont></fontScheme>"
        f'<fmtScheme name="Plain"><fillStyleLst>{fill * 3}</fillStyleLst>'
        f"<lnStyleLst>{f'<ln>{fill}</ln>' * 3}</lnStyleLst>"
        f"<effectStyleLst>{'<effectStyle><effectLst/></effectStyle>' * 3}</effectStyleLst>"
        f"<bgFillStyleLst>{fill * 3}</bgFillStyleLst></fmtScheme></themeElements></theme>"
    )
