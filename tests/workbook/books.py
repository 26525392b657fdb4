"""Workbooks to run on, and ways to look inside the saved files."""

import json
import shutil
import subprocess
import zipfile
from collections import Counter
from functools import cache

import openpyxl
import pytest
from openxml_audit import OpenXmlValidator, ValidationSeverity

from solver import Materials, Problem, Quotes, Vendors
from workbook import template
from workbook.command import main

RESULT_SHEETS = ["Summary", "Selected vendors", "Assignments", "Orders", "Cost breakdown", "Issues"]
# The parts that list the sheets and their styles; a save may add to these and to no others.
INDEX_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"}
INDEX_PARTS |= {"xl/styles.xml"}

needs_libreoffice = pytest.mark.skipif(
    not shutil.which("soffice"), reason="LibreOffice (soffice) is not installed"
)


@cache
def _example():
    return template.to_bytes(template.example())


def example(folder, name="example.xlsx"):
    (folder / name).write_bytes(_example())
    return folder / name


def small_problem(vendors=("Acme", "Borg"), materials=("Bolt", "Nut"), capacity=None):
    """Each vendor is cheapest for one material; the best plan costs 100 × 1 + 50 × 2."""
    return Problem(
        Vendors(vendors, capacity=capacity),
        Materials(materials, annual_demand=[100, 50]),
        Quotes([0, 0, 1, 1], [0, 1, 0, 1], [1, 2, 3, 2]),
    )


def small(folder, name="small.xlsx", **changes):
    template.write(folder / name, small_problem(**changes))
    return folder / name


def edit(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def run(capsys, *arguments):
    """The exit code, the JSON objects and the messages of a command run in this process."""
    code = main([*map(str, arguments), "--json"])
    printed = capsys.readouterr()
    return code, [json.loads(line) for line in printed.out.splitlines()], printed.err


def parts(path):
    with zipfile.ZipFile(path) as archive:
        assert len(set(archive.namelist())) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist()}


def pack(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)


def values(path, sheet):
    return list(openpyxl.load_workbook(path, data_only=True)[sheet].values)


def text(path, sheet):
    return "\n".join(str(v) for row in values(path, sheet) for v in row if v is not None)


def audit_errors(path):
    found = OpenXmlValidator(max_errors=0).validate(path).errors
    errors = (error for error in found if error.severity is ValidationSeverity.ERROR)
    return Counter((error.part_uri, error.description) for error in errors)


def through_libreoffice(path, folder):
    """The file as LibreOffice saves it again in `folder`."""
    profile = f"-env:UserInstallation={(folder.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder / path.name
