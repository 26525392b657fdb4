"""No file that goes to a vendor holds a marker from a rival's cell, or from a private one."""

import csv
import random
import re

import pytest

from tests.workbook import books
from tests.workbook.bids.support import book, cells
from workbook.__main__ import main
from workbook.cells import Percent

VENDORS, MATERIALS, BUYER = ["Acme", "Borg", "Cole"], ["Bolt", "Nut", "Rod", "Pin"], "the buyer"
BUYING = ["One purchase", "Repeat orders"]


class Markers:
    """Figures and words that occur once, each with whose it is."""

    def __init__(self, seed):
        self.chance, self.owners = random.Random(seed), {name: name for name in VENDORS}

    def figure(self, owner, size=1.0):
        value = round(size * self.chance.uniform(1, 2), 7)
        self.owners[value] = owner
        return value

    def share(self, owner):
        return Percent(self.figure(owner, 0.03))

    def word(self, owner):
        text = f"marker{len(self.owners)}x"
        self.owners[text] = owner
        return text


def offers(marks):
    pairs = [(material, vendor) for material in MATERIALS for vendor in VENDORS]
    return [(m, v) for m, v in pairs if v == "Acme" or m == "Bolt" or marks.chance.random() < 0.7]


def template(marks, buying):
    figure, share, word = marks.figure, marks.share, marks.word
    vendors = [["Vendor", "Address", "Discount", "Delivery charge", "Lead time days"]]
    vendors[0] += ["Fixed cost", "Capacity", "Duty", "Preference", "Our view"]
    for v in VENDORS:
        own = [v, word(v), share(v), figure(v), figure(v)]
        vendors.append(
            [*own, figure(BUYER), figure(BUYER, 9e3), share(BUYER), share(BUYER), word(BUYER)]
        )
    materials = [
        ["Material", "Name", "Quantity", "Estimate", "Holding cost", "Order cost", "On hand"]
    ]
    materials += [[m, word(BUYER), 300, *(figure(BUYER) for _ in range(4))] for m in MATERIALS]
    quotes = [["Material", "Vendor", "Price", "Vendor part", "Available", "Defect rate", "Remark"]]
    for m, v in offers(marks):
        quotes.append([m, v, figure(v), word(v), figure(v, 9e3), share(BUYER), word(BUYER)])
    lot = word("Borg")
    return {
        "Vendors": vendors,
        "Materials": materials,
        "Quotes": quotes,
        "Rebates": [
            ["Vendor", "Spend from", "Rebate"],
            *([v, figure(v, 99), share(v)] for v in VENDORS),
        ],
        "Packages": [
            ["Package", "Vendor", "Material", "Discount", "Package price"],
            [word("Acme"), "Acme", "all", share("Acme")],
            *([lot, "Borg", "Bolt", None, figure("Borg", 400)], [lot, "Borg", "Nut"]),
        ],
        "Rules": [["Rule", "Measure", "At most"], [word(BUYER), "Spend", figure(BUYER, 9e4)]],
        "Settings": [["Setting", "Value"], ["Buying", buying]],
    }


def lone_list(marks, buying):
    rows = [["Item", "Quantity", "Vendor", "Price", "Description", "Estimate", "Remark"]]
    estimates = {m: marks.figure(BUYER) for m in MATERIALS}
    for m, v in offers(marks):
        rows.append([m, 300, v, marks.figure(v), marks.word(v), estimates[m], marks.word(BUYER)])
    return {"Export": rows}


def price_lists(marks, buying):
    sheets = {vendor: [["Item", "Description", "Quantity", "Unit price"]] for vendor in VENDORS}
    for m, v in offers(marks):
        sheets[v].append([m, marks.word(v), 300, marks.figure(v)])
    return sheets


def grid(marks, buying):
    rows = [["Item", "Quantity", "Estimate", *VENDORS, "Remark"]]
    for m in MATERIALS:
        rows.append([m, 300, marks.figure(BUYER), *map(marks.figure, VENDORS), marks.word(BUYER)])
    return {"Tab": rows}


@pytest.mark.parametrize("seed", range(7))
def test_each_file_holds_only_its_vendors_markers_and_the_orders_add_up(tmp_path, capsys, seed):
    marks, layout = (
        Markers(seed),
        [template, template, lone_list, template, template, grid, price_lists][seed],
    )
    sheets = layout(marks, BUYING[seed % 2])
    if seed == 3:  # Without On hand, the orders are for the year.
        sheets["Materials"] = [row[:-1] for row in sheets["Materials"]]
    path = book(tmp_path / "book.xlsx", **sheets)
    code, [record], said = books.run(capsys, path, "--time-limit", 2)
    assert code == 0, said
    assert main(["request", str(path), str(tmp_path / "out" / "bids"), "--feedback"]) == 0
    assert main(["orders", str(path), str(tmp_path / "out")]) == 0
    files = list((tmp_path / "out").rglob("*.xlsx"))
    assert len(files) == 2 * len(VENDORS)
    for file in files:
        xml = b" ".join(books.parts(file).values()).decode()
        held = {*re.findall(r"marker\d+x|Acme|Borg|Cole", xml)}
        held |= {round(value, 7) for value in cells(file).values() if isinstance(value, float)}
        assert {marks.owners[each] for each in held & marks.owners.keys()} == {file.stem}
    with (tmp_path / "out" / "orders.csv").open(encoding="utf-8-sig") as listing:
        total = sum(float(row["Amount"]) for row in csv.DictReader(listing))
    if seed != 1:  # whose orders are today's
        assert total == pytest.approx(
            record["costs"]["material_purchase"] + record["costs"]["freight"]
        )
