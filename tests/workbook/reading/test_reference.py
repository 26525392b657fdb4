"""docs/reference.md stays in step with the schema and the limits.

`python -m tests.workbook.reading.test_reference` rewrites the page's tables.
"""

import re
from pathlib import Path

from workbook import schema
from workbook.reading.file import limits
from workbook.reading.scenarios.applying import MOST_SCENARIOS

PAGE = Path(__file__).resolve().parents[3] / "docs" / "reference.md"
SYNONYMS_SHOWN = 2


def markdown(*rows):
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def synonyms(column):
    """The first other spellings, less those that only add name, code, ID or no to another."""
    nouns = "|".join(map(re.escape, (column.heading, *column.aliases)))
    names = [a for a in column.aliases if not re.fullmatch(f"({nouns}) (name|code|ID|no)", a)]
    return ", ".join(names[:SYNONYMS_SHOWN])


def columns_table(title, columns, described):
    """A column that is `described` on an earlier sheet is only named."""
    rows, repeated = [], {}
    for column in columns:
        if sheet := described.get((column.heading, column.help)):
            name = f"**{column.heading}**" if column.required else column.heading
            repeated.setdefault(sheet, []).append(name)
            continue
        is_said = not column.unit or column.heading.endswith(column.unit) or column.unit == "units"
        rows.append(
            [
                f"**{column.label}**" if column.required else column.label,
                column.help if is_said else f"{column.help[:-1]} ({column.unit}).",
                "" if column.blank in ("0", "none") else column.blank,
                synonyms(column),
            ]
        )
    rows += [[", ".join(names), f"As on {sheet}.", "", ""] for sheet, names in repeated.items()]
    return markdown([title, "Meaning", "If blank", "Also accepted"], *rows)


def tables():
    found, described = {}, {}
    for table in (*schema.DATA_TABLES, *schema.TERM_TABLES, schema.SETTINGS, schema.SCENARIOS):
        columns = schema.SETTING_ROWS if table is schema.SETTINGS else table.known
        title = "Setting" if table is schema.SETTINGS else "Column"
        found[table.name] = columns_table(title, columns, described)
        described = {(c.heading, c.help): table.name for c in columns if not c.required} | described
    found["Limits"] = markdown(
        ["Limit", "At most"],
        ["Filled rows on one sheet", f"{limits.ROWS:,}"],
        ["Filled cells", f"{limits.CELLS:,}"],
        ["Cells from column A to the end of each row", f"{limits.SPAN:,}"],
        ["Characters of text", f"{limits.TEXT_CHARACTERS:,}"],
        ["Size of a text file or an .xls", f"{limits.UNPACKED_FILE_BYTES // 10**6} MB"],
        ["Unpacked size", f"{limits.UNPACKED_BYTES // 10**6} MB"],
        ["XML elements, besides empty formatted rows", f"{limits.XML_ELEMENTS:,}"],
        ["Scenarios", f"{MOST_SCENARIOS}"],
    )
    return found


def current(page):
    for name, table in tables().items():
        marker = f"<!-- table: {name} -->\n"
        before, after = page.split(marker)
        page = before + marker + table + re.sub(r"\A(\|.*\n)*", "", after)
    return page


def test_the_tables_follow_from_the_schema():
    page = PAGE.read_text(encoding="utf-8")
    assert page == current(page), f"run: python -m {__name__}"


if __name__ == "__main__":
    PAGE.write_text(current(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
