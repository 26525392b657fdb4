"""The buyer's entries win, the written guess is faithful, and a bad entry names its row."""

import csv
import random
import string
from dataclasses import replace

import pytest

import workbook
from tests.workbook.reading.books import (
    assert_issue,
    assert_same,
    clean,
    contents,
    offers,
    read,
    said,
    table,
)
from tests.workbook.reading.test_forms import FORMS, drawn
from tests.workbook.reading.test_matrices import matrices
from tests.workbook.reading.test_shapes import PRICES, SHAPES, tabulation
from workbook import pipeline
from workbook.cells import Date, Sheet, column_letters
from workbook.mapping import Entry, Mapping, choices, mapping_rows, parse_mapping
from workbook.reading import interpret, load


def mapped(book, entries):
    """Read with a Mapping sheet whose rows are Sheet|Cells|Heading|Read as|Vendor|Unit."""
    rows = [line.strip().split("|") for line in entries.strip().splitlines()]
    return read(book | {"Mapping": [mapping_rows(Mapping())[0][:6], *rows]})


def with_mapping(book, mapping):
    return interpret(
        [Sheet(name, rows, formats_known=True) for name, rows in book.items()], (), mapping
    )


def needs(inputs):
    materials = inputs.problem.materials
    return dict(zip(materials.names, materials.annual_demand.tolist(), strict=True))


def confirmed(mapping):
    return Mapping(tuple(replace(entry, guessed=False) for entry in mapping.entries))


def whole(inputs):
    """The problem, whatever the order of its vendors."""
    problem, quotes = inputs.problem, inputs.problem.quotes
    terms = (quotes.unit_price, quotes.price_per, quotes.min_order, quotes.available)
    charges = dict(zip(problem.vendors.names, problem.vendors.delivery_charge, strict=True))
    named = (
        [problem.materials.names[m] for m in quotes.material],
        [problem.vendors.names[v] for v in quotes.vendor],
    )
    return sorted(zip(*named, *terms, strict=True)), needs(inputs), charges


OPAQUE = """Angebote
    Aa|Bb|Cc|Dd|Ee
    Fence|200|30|28|7
    Gate|2|900|1300|1"""


def test_a_few_entries_read_a_refused_grid():
    book = {"Blatt": table(OPAQUE)}
    refused = read(book)
    assert refused.problem is None and refused.mapping.doubtful
    assert all(f'"{heading}"' in said(refused) for heading in ("Aa", "Ee"))
    assert "Unit price" in said(refused)
    assert [use.heading for use in refused.readings[0].columns] == ["Aa", "Bb", "Cc", "Dd", "Ee"]
    inputs = mapped(
        book,
        """|A||Material
        ||Bb|Quantity
        Blatt|C||Unit price|Alder
        Blatt|D|Dd|Unit price|Birch
        Blatt|E:G||Ignore""",
    )
    assert (offers(inputs), needs(inputs)) == (PRICES, {"Fence": 200, "Gate": 2})
    assert (inputs.issues, inputs.mapping.doubtful) == ((), False)


def test_blocks_of_stacked_bidders():
    rows = table(
        "Aa|Bb|Cc\nFence|200|30\nGate|2|900\nSum||7800\nnext one\nFence|200|28\nGate|2|1300"
    )
    entries = "|A||Material\n|B||Quantity\n|C2:C3||Unit price|Alder\n|C6:C7||Unit price|Birch"
    inputs = mapped({"S": rows}, entries)
    assert (offers(inputs), inputs.issues) == (PRICES, ())


def test_a_table_without_headings():
    rows = [[item, vendor, price, 5] for (item, vendor), price in PRICES.items()]
    inputs = mapped({"S": rows}, "|A||Material\n|B||Vendor\n|C||Unit price\n|D||Quantity")
    assert (offers(inputs), inputs.issues) == (PRICES, ())
    assert offers(with_mapping({"S": rows}, confirmed(inputs.mapping))) == PRICES


def test_rows_give_a_grid_whose_items_run_across():
    rows = table("Zz|Fence|Gate\nYy|200|2\nOne|30|900\nTwo|28|1300")
    inputs = mapped(
        {"S": rows}, "|1||Material\n|2||Quantity\n|3||Unit price|Alder\n|4||Unit price|Birch"
    )
    assert (offers(inputs), needs(inputs)) == (PRICES, {"Fence": 200, "Gate": 2})


def test_one_entry_corrects_a_guess_and_leaves_the_rest():
    book = {"Tab": tabulation()}
    assert set(offers(mapped(book, "|G||Unit price|Cedar"))) == {
        (n, v) for n in "12" for v in ("Alder", "Cedar")
    }
    assert set(offers(mapped(book, "|G||Ignore"))) == {("1", "Alder"), ("2", "Alder")}
    assert set(offers(mapped(book, "|||Excluded|Alder"))) == {("1", "Birch"), ("2", "Birch")}
    assert needs(mapped(book, "|4||Ignore")) == {"1": 200}
    assert needs(mapped(book, "|A||Material\n|B||Material")) == {"1 Fence": 200, "2 Gate": 2}
    for entries in ("|G||Unit price|Cedar", "|G||Ignore", "|||Excluded|Alder", "|4||Ignore"):
        assert not mapped(book, entries).issues


def test_an_entry_beats_the_words_and_the_evidence():
    rows = table("Item|Qty|Alder|Last year\nFence|200|30|28\nGate|2|900|1300\nFee||5|7")
    inputs = mapped({"S": rows}, "|D||Unit price|Birch\n|4||Delivery charge")
    assert offers(inputs) == PRICES
    assert inputs.problem.vendors.delivery_charge.tolist() == [5, 7]
    book = clean()
    book["Quotes"] = [[*row, "Net" if at == 0 else 1.0] for at, row in enumerate(book["Quotes"])]
    assert set(
        mapped(book, "Quotes||Net|Unit price\nQuotes|C||Ignore").problem.quotes.unit_price
    ) == {1}


def test_one_bidders_heading_explains_the_others():
    rows = table("||Alder||Birch\nAa|Bb|Xx|Yy|Xx|Yy\nFence|200|30|a|28|b\nGate|2|900|c|1300|d")
    assert offers(mapped({"S": rows}, "|A||Material\n|B||Quantity\n|C||Unit price|Alder")) == PRICES


def test_units():
    rows = table("Aa|Bb|Cc|Dd|Ee\nBolt|10|Alder|250|2")
    entries = (
        "|A||Material\n|B||Annual demand||per month\n|C||Vendor\n|D||Unit price||EUR, per "
        "100\n|E||Lead time days||weeks"
    )
    inputs = mapped({"S": rows, "Currencies": table("Currency|Rate\nUSD|1\nEUR|2")}, entries)
    problem = inputs.problem
    assert (needs(inputs), problem.quotes.price_per[0], problem.quotes.lead_time_days[0]) == (
        {"Bolt": 120},
        100,
        14,
    )
    assert problem.exchange_rate[0] == 2


def test_sheets_get_their_roles():
    book = {f"S{at}": rows for at, rows in enumerate(clean().values())} | {"Quotes": [["Old", 1]]}
    entries = "\n".join(
        [*(f"S{at}|||{name}" for at, name in enumerate(clean())), "Quotes|||Ignore"]
    )
    assert_same(mapped(book, entries))


def test_a_sheet_added_to_the_written_guess_joins_the_others():
    book = {"Base bid": tabulation(), "Alternate": tabulation(lines="3|Posts|10|EA|5|50|4|40")}
    guess = read(book).mapping
    entries = [
        replace(e, read_as="Quotes", guessed=False) if e.sheet == "Alternate" else e
        for e in guess.entries
    ]
    assert set(needs(with_mapping(book, Mapping(tuple(entries))))) == {"1", "2", "3"}


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("Tba|A||Material", 'Did you mean "Tab"'),
        ("Tab|||Quoets", 'Did you mean "Quotes"'),
        ("Tab|E||Unit prize", 'Did you mean "Unit price"'),
        ("Tab|E:F:G||Ignore", "names no cells"),
        ("Tab|ZZ||Unit price|Cedar", "no filled column"),
        ("Tab||Preis|Unit price", '"Item No."'),
        ("Tab|90||Headings", "is empty"),
        ("Tab|E||Unit price|Alder|furlongs", "no unit"),
        ("Tab|D||Min order|Cedar", "no column of prices"),
        ("|||Excluded|Aldre", 'Did you mean "Alder"'),
    ],
)
def test_a_bad_entry_names_its_row(entry, words):
    inputs = mapped({"Tab": tabulation()}, f"Tab|B||Description\n{entry}")
    assert_issue(inputs, "Mapping!D3", "Row 3", words)
    assert [e.sure for e in inputs.mapping.own if e.place == ("Mapping", "D3")] == [False]


def test_a_sheet_of_the_buyers_own_called_mapping_is_left_alone():
    inputs = read(clean() | {"Mapping": [["Old code", "New code"], [1, 2]]})
    assert_same(inputs)
    assert "Mapping" in {note.sheet for note in inputs.notes}


def test_a_sure_reading_is_not_doubtful_even_with_a_bad_figure():
    book = clean()
    assert not read(book).mapping.doubtful
    assert not read({name: rows[:1] for name, rows in book.items()}).mapping.doubtful
    book["Quotes"][1][2] = -1
    assert read(book).problem is None and not read(book).mapping.doubtful


def test_changed_rows_are_told_from_guessed_ones():
    rows = mapping_rows(read({"Tab": tabulation()}).mapping)
    assert not parse_mapping(Sheet("Mapping", rows)).own
    row = next(row for row in rows if row[4] == "Birch")
    row[4], rows[2][1] = "Cedar", Date("01:02")
    own = parse_mapping(Sheet("Mapping", rows)).own
    assert [(entry.cells, entry.vendor) for entry in own] == [("1:2", ""), ("G", "Cedar")]


def test_read_takes_the_path_of_a_mapping(tmp_path):
    with (tmp_path / "april.csv").open("w", newline="") as file:
        csv.writer(file).writerows(table(OPAQUE))
    entries = [("Aa", "Material", ""), ("Bb", "Quantity", ""), ("Cc", "Unit price", "Alder")]
    mapping = Mapping(tuple(Entry("march", "", *entry) for entry in entries))
    with (tmp_path / "map.csv").open("w", newline="") as file:
        csv.writer(file).writerows(mapping_rows(mapping))
    problem = workbook.read(tmp_path / "april.csv", mapping=tmp_path / "map.csv")
    assert problem.materials.annual_demand.tolist() == [200, 2]


def assert_faithful(book):
    """Fed back, as written or with every row confirmed, the guess changes nothing."""
    first = read(book)
    for entry in first.mapping.entries:
        assert entry.read_as in choices(entry, first.mapping), entry
    again = read(book | {"Mapping": mapping_rows(first.mapping)})
    assert (whole(again), again.issues, again.mapping) == (
        whole(first),
        first.issues,
        first.mapping,
    )
    told = with_mapping(book, confirmed(first.mapping))
    assert told.problem, told.issues
    assert whole(told) == whole(first)
    return told


@pytest.mark.parametrize("shape", SHAPES)
def test_the_written_guess_of_a_shape_changes_nothing(shape):
    assert_faithful({"Sheet1": table(SHAPES[shape])})


@pytest.mark.parametrize("book", [clean, matrices])
def test_the_written_guess_of_a_workbook_changes_nothing(book):
    assert contents(assert_faithful(book()).problem) == contents(read(book()).problem)


@pytest.mark.parametrize("form", FORMS)
def test_the_written_guess_of_any_form_changes_nothing(form):
    for seed in range(8):
        assert not assert_faithful(form(*drawn(seed))).caveats, seed


def disguised(book, rng):
    """Every sheet and heading under a made-up name, and the mapping that undoes that."""

    def word():
        return "".join(rng.choices(string.ascii_lowercase, k=7))

    guess, names = read(book).mapping, {name: word() for name in book}
    entries = []
    for entry in guess.entries:
        if entry.heading and entry.kind == "column":
            row = next(
                e.area.bottom
                for e in guess.entries
                if (e.sheet, e.read_as) == (entry.sheet, "Headings")
            )
            entry = replace(entry, heading=word())
            book[entry.sheet][row - 1][entry.area.left - 1] = entry.heading
        elif entry.heading:  # the items run across
            entry = replace(entry, heading=word())
            book[entry.sheet][entry.area.top - 1][0] = entry.heading
        entries.append(replace(entry, sheet=names[entry.sheet], guessed=False))
    return {names[name]: rows for name, rows in book.items()}, Mapping(tuple(entries))


@pytest.mark.parametrize("form", FORMS)
def test_any_form_under_random_headings_is_the_same_once_mapped(form):
    for seed in range(12):
        rng, _, wanted, prices = problem = drawn(seed)
        inputs = with_mapping(*disguised(form(*problem), rng))
        assert (offers(inputs), needs(inputs), inputs.caveats) == (prices, wanted, ()), seed


@pytest.mark.parametrize("form", FORMS[:3])
def test_a_mapping_by_heading_survives_shuffled_columns(form):
    for seed in range(12):
        rng, _, wanted, prices = problem = drawn(seed)
        book, mapping = disguised(form(*problem), rng)
        for rows in book.values():
            order = rng.sample(range(len(rows[0])), len(rows[0]))
            rows[:] = [[], *([None, *(row[at] for at in order)] for row in rows)]
        kept = [e for e in mapping.entries if e.read_as != "Headings"]
        kept = [replace(e, cells="") if seed % 2 else e for e in kept]
        inputs = with_mapping(book, Mapping(tuple(kept)))
        assert (offers(inputs), needs(inputs), inputs.caveats) == (prices, wanted, ()), seed


def test_any_entries_give_a_problem_or_an_error():
    meanings = [
        "Ignore",
        "Headings",
        "Material",
        "Vendor",
        "Unit price",
        "Quantity",
        "Extension",
        "Min order",
        "Estimate",
        "Included",
        "Quotes",
        "Materials",
        "Excluded",
    ]
    for seed in range(300):
        rng = random.Random(seed)
        book = rng.choice(
            [clean(), matrices(), *[{"S": table(rng.choice(list(SHAPES.values())))}] * 4]
        )
        column, row = column_letters(rng.randint(1, 7)), rng.randint(1, 6)
        entries = [
            Entry(
                rng.choice(["", *book]),
                rng.choice(
                    ["", column, "B", "C", "A:C", str(row), f"{column}{row}:{column}{row + 2}"]
                ),
                rng.choice(["", "", "", "Item", "Price"]),
                rng.choice(meanings),
                rng.choice(["", "", "Alder", "Acme", "New"]),
            )
            for _ in range(rng.randint(1, 3))
        ]
        inputs = with_mapping(book, Mapping(tuple(entries)))
        assert (inputs.problem is None) == any(i.level == "error" for i in inputs.issues), seed


def test_every_mapping_case_gives_its_answer_unaided(public_data):
    with (public_data / "mapping" / "answers.csv").open(encoding="utf-8") as file:
        for case in csv.DictReader(file):
            outcome = pipeline.run(load(public_data / "mapping" / case["workbook"]), threads=1)
            assert outcome.status == "optimal", case
            assert outcome.record["total_cost"] == pytest.approx(float(case["total_cost"])), case
