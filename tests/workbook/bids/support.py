"""Buyers' workbooks from rows, and vendors who fill in their sheets."""

from collections import Counter
from dataclasses import fields

import openpyxl

import workbook
from workbook import bids
from workbook.cells import Sheet
from workbook.converting.copies import packed
from workbook.reading import load

HEADING_ROW = 7


def book(path, **sheets):
    """Each sheet is a list of rows, in which whole numbers stand for figures."""

    def figure(value):
        return float(value) if type(value) is int else value

    made = [Sheet(name, [[*map(figure, row)] for row in rows]) for name, rows in sheets.items()]
    path.write_bytes(packed(made, "test"))
    return path


def simple(folder, **sheets):
    usual = {
        "Vendors": [["Vendor"], ["Acme"], ["Borg"]],
        "Materials": [["Material", "Annual demand"], ["Bolt", 100], ["Nut", 50]],
        "Quotes": [
            ["Material", "Vendor", "Unit price", "My note"],
            ["Bolt", "Acme", 1, "ask Sales"],
            ["Bolt", "Borg", 2],
            ["Nut", "Acme", 3, "slow"],
        ],
    }
    return book(folder / "book.xlsx", **{k: v for k, v in (usual | sheets).items() if v})


def send(path, folder=None):
    return bids.request(load(path), folder or path.parent / "out").files


def fill(path, *rows, terms=(), change=None):
    """Replace the table's rows by `rows`, which map headings to values."""
    file = openpyxl.load_workbook(path)
    sheet = file["Bid"]
    if rows:
        sheet.delete_rows(HEADING_ROW + 1, sheet.max_row)
    columns = {cell.value: cell.column for cell in sheet[HEADING_ROW]}
    for number, row in enumerate(rows, HEADING_ROW + 1):
        for heading, value in row.items():
            column = columns.setdefault(heading, len(columns) + 1)
            sheet.cell(HEADING_ROW, column, heading)
            cell = sheet.cell(number, column, value)
            cell.data_type = "s" if isinstance(value, str) else cell.data_type
    for label, value in (row[:2] for row in file["Terms"].rows):
        if label.value in terms:
            value.value = terms[label.value]
    if change:
        change(file)
    file.save(path)
    return path


def line(material, price, **more):
    terms = {name.replace("_", " ").capitalize(): value for name, value in more.items()}
    return {"Material": material, "Unit price": price, **terms}


def prices(path):
    """Each quote as (vendor, material, price), in order."""
    problem = workbook.read(path)
    quotes = problem.quotes
    rows = zip(quotes.vendor, quotes.material, quotes.unit_price.tolist(), strict=True)
    return sorted((problem.vendors.names[v], problem.materials.names[m], p) for v, m, p in rows)


def meaning(path):
    """A workbook's problem, without the order of its quotes and rebates."""
    problem = workbook.read(path)

    def rows(table):
        columns = (getattr(table, each.name) for each in fields(table) if each.metadata)
        return [tuple(f"{value:.11g}" for value in row) for row in zip(*columns, strict=True)]

    listed = (problem.vendors, problem.materials, problem.products, problem.bom, problem.currencies)
    unordered = [Counter(rows(table)) for table in (problem.quotes, problem.rebates)]
    names = [tuple(problem.vendors.names), tuple(problem.materials.names)]
    return [*map(rows, listed), *unordered, *names, problem.rules, problem.policy, problem.packages]


def cells(path):
    return {
        (sheet.name, sheet.address(row, column)): value
        for sheet in load(path, lambda _: True)
        for row, values in enumerate(sheet.rows)
        for column, value in enumerate(values)
        if value is not None
    }
