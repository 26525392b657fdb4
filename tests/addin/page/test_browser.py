"""The built page in a real browser, used as a buyer uses it."""

import base64
import csv
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import openpyxl
import pytest
from openpyxl.comments import Comment

from benchmarks.browser import Visit
from solver import Materials, Problem, Quotes, Vendors
from solver.instances import generate
from solver.result import OPTIMAL_GAP
from tests.workbook import books
from tests.workbook.saving.test_preservation import assert_kept
from workbook import template

HOSTILE = "<img src=x onerror=document.title='run'>"
BID_TABULATION = [
    ["Tabulation of bids: resurfacing"],
    [],
    [None, None, None, None, "Abel Paving", None, "Brook Civil", None, "Crest Roads"],
    ["Item", "Description", "Quantity", "Unit", *["Unit price", "Extension"] * 3],
    [1, "Milling", 1200, "SY", 4.5, 5400, 4.1, 4920, 5, 6000],
    [2, "Asphalt", 300, "TON", 92, 27600, 97, 29100, 95, 28500],
    [3, "Striping", 5000, "LF", 0.8, 4000, 0.9, 4500, 0.62, 3100],
    [None, "Total", None, None, None, 37000, None, 38520, None, 37600],
]


def total(path):
    return openpyxl.load_workbook(path)["Summary"]["B6"].value


def assert_as_the_command(visit, capsys, path, folder):
    """The finished run has the command's cost, in a sound file. Gives that file."""
    _, (record,), _ = books.run(capsys, path, "-o", folder / "command.xlsx")
    assert visit.finish() == record["status"] == "optimal"
    saved = visit.download(folder)
    assert total(saved) == pytest.approx(record["total_cost"], rel=OPTIMAL_GAP)
    shown = visit.sheet("Summary").locator(".strong").first.inner_text()
    assert float(shown.replace(",", "")) == pytest.approx(total(saved), abs=0.5)
    names = openpyxl.load_workbook(saved).sheetnames
    assert set(books.RESULT_SHEETS) <= set(names)  # The comparisons depend on the clock.
    assert visit.tab.get_by_role("tab").all_inner_texts() == names[names.index("Summary") :]
    assert not books.audit_errors(saved)
    if path.suffix == ".xlsx":
        assert_kept(books.parts(path), books.parts(saved))
    return saved


def pick(visit, label, choice):
    visit.tab.get_by_label(label, exact=True).select_option(choice)


def solve_as_read(visit):
    visit.button("Solve with this reading").click()
    return visit.finish()


def reach(visit, control, key="Tab", most=20):
    control.wait_for()
    for _ in range(most):
        if control.evaluate("control => control === document.activeElement"):
            return
        visit.tab.keyboard.press(key)
    pytest.fail(f"{control} cannot be reached")


def drop(visit, *paths):
    visit.tab.evaluate(
        """files => {
            const dataTransfer = new DataTransfer();
            for (const [name, content] of files) {
                const bytes = Uint8Array.from(atob(content), letter => letter.charCodeAt(0));
                dataTransfer.items.add(new File([bytes], name));
            }
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }""",
        [[path.name, base64.b64encode(path.read_bytes()).decode()] for path in paths],
    )


def unzipped(visit, button, folder):
    with zipfile.ZipFile(visit.save(visit.button(button), folder.parent)) as archive:
        archive.extractall(folder)
    return folder


def long_run(folder):
    """A workbook that no solver proves in the time that a test takes."""
    template.write(folder / "long.xlsx", generate(50, 50, 100, 1), {"Time limit": 600})
    return folder / "long.xlsx"


@pytest.mark.parametrize("kind", template.KINDS)
def test_each_example_gives_the_commands_cost_and_every_sheet(visit, capsys, tmp_path, kind):
    path = visit.save(visit.tab.get_by_role("link", name=f"example: {kind}"), tmp_path)
    visit.button(f"Try the example: {kind}").click()
    saved = assert_as_the_command(visit, capsys, path, tmp_path)
    for name in visit.tab.get_by_role("tab").all_inner_texts():
        panel, sheet = visit.sheet(name), openpyxl.load_workbook(saved)[name]
        shown = " ".join(panel.text_content().split())
        for row in list(sheet.values)[3:]:  # The third holds the plan for the orders, unseen.
            assert all(" ".join(v.split()) in shown for v in row if isinstance(v, str)), (name, row)
        assert panel.locator("figure").count() == len(sheet._charts)


def test_a_bid_tabulation_gives_the_commands_cost_and_a_shaded_comparison(visit, capsys, tmp_path):
    book = openpyxl.Workbook()
    for row in BID_TABULATION:
        book.active.append(row)
    book.active["A1"].comment = Comment("Opened in public", "Purchasing")
    (path := tmp_path / "tabulation.xlsx").write_bytes(template.to_bytes(book))
    visit.choose(path)
    assert total(assert_as_the_command(visit, capsys, path, tmp_path)) == pytest.approx(35_620)
    milling = visit.sheet("Bid comparison").get_by_role("row").filter(has_text="Milling")
    assert milling.locator("strong").all_inner_texts() == ["✓ 4.10"]
    shades = milling.locator("td[style*=color]").evaluate_all(
        "all => all.map(td => td.style.cssText)"
    )
    assert len(set(shades)) == 3


def test_the_buyer_picks_among_several_sheets_of_bids(visit, tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, item, price in (("Base", "Milling", 4), ("Alternate", "Fencing", 7)):
        sheet = book.create_sheet(name)
        sheet.append(["Item", "Vendor", "Unit price", "Annual demand"])
        sheet.append([item, "Abel", price, 100])
        sheet.append([item, "Brook", price + 1, 100])
    book.save(tmp_path / "bids.xlsx")
    visit.solve(tmp_path / "bids.xlsx")
    for base, cost in (("Ignore", 700), ("Quotes", 1100)):
        visit.button("Your file").click()
        pick(visit, "Meaning of sheet Base", base)
        pick(visit, "Meaning of sheet Alternate", "Quotes")
        assert solve_as_read(visit) == "optimal"
        assert total(visit.download(tmp_path)) == cost


def test_a_refused_file_is_mapped_by_clicks_and_the_command_reads_the_download(
    visit, capsys, tmp_path
):
    path = tmp_path / "odd.csv"
    path.write_text("Qa,Qb,Qc,Qd\nBolt,100,1.5,140\nNut,200,50,0.25\nPin,9,9,900\n")
    assert visit.solve(path) == "invalid"
    assert '"Qc"' in visit.tab.inner_text("#faults")
    assert visit.tab.inner_text("[data-address=A3]") == "Nut"
    pick(visit, "Meaning of column A", "Material")
    visit.tab.wait_for_selector("#corrections li")  # B may now be guessed to be a vendor's prices.
    pick(visit, "Meaning of column B", "Annual demand")
    pick(visit, "Vendor of column C", "Qc")
    pick(visit, "Vendor of column D", "Another name…")
    visit.tab.get_by_label("Vendor's name for column D").fill("OEG, Inc.")
    visit.tab.keyboard.press("Enter")
    pick(visit, "Meaning of row 4", "Ignore")
    assert solve_as_read(visit) == "optimal"
    assert "Qc; OEG, Inc." in visit.sheet("Summary").inner_text()
    saved = visit.download(tmp_path)
    _, (record,), _ = books.run(capsys, saved, "-o", tmp_path / "again.xlsx")
    assert total(saved) == record["total_cost"] == 150 + 50
    assert not books.audit_errors(saved)

    assert visit.solve(saved) == "optimal"
    visit.button("Your file").click()
    visit.tab.locator("#bidders").get_by_role("checkbox", name="OEG").uncheck()
    visit.button("Undo odd, row 4: Ignore").click()
    solve_as_read(visit)
    assert total(visit.download(tmp_path)) == 150 + 10_000 + 81


def test_a_block_is_given_its_vendor_and_a_far_row_is_reached_by_keyboard(visit, tmp_path):
    rows = [f"Part {row % 500},1,{2 if row < 500 else 1}" for row in range(1000)]
    (path := tmp_path / "long.csv").write_text("\n".join(["Item,Quantity,Qx", *rows]))
    assert visit.solve(path) == "invalid"
    keys = visit.tab.keyboard
    reach(visit, visit.tab.get_by_label("Go to row"), most=30)
    keys.type("1001\n")
    assert visit.tab.inner_text("[data-address=A1001]") == "Part 499"
    assert visit.tab.locator("#cells tr").count() < 100
    for cells, vendor in (("C2:C501", "Abel"), ("C502:C1001", "Brook")):
        visit.tab.get_by_label("Cells", exact=True).fill(cells)
        for typed in ("Unit pr", f"{vendor}\n"):
            keys.press("Tab")
            keys.type(typed)
    assert visit.tab.get_by_label("Vendor of column C from row").input_value() == "Brook"
    assert solve_as_read(visit) == "optimal"
    assert total(visit.download(tmp_path)) == 500


def test_a_dropped_csv_in_a_windows_code_page(visit, capsys, tmp_path):
    text = "Item;Vendor;Unit price;Annual demand\nBolt;Müller;1,5;100\nBolt;Borg;1,75;100\n"
    (path := tmp_path / "bids.csv").write_bytes(text.encode("cp1252"))
    drop(visit, path)
    saved = assert_as_the_command(visit, capsys, path, tmp_path)
    assert (saved.name, total(saved)) == ("bids (results).xlsx", 150)
    assert "Müller" in visit.sheet("Summary").inner_text()


@pytest.mark.parametrize("method", ["hybrid", "exact"])
def test_highs_in_the_browser_proves_what_highspy_proves(visit, capsys, tmp_path, method):
    path = tmp_path / "drawn.xlsx"
    template.write(path, generate(6, 10, 15, 2), {"Method": method, "Time limit": 120})
    visit.choose(path)
    assert_as_the_command(visit, capsys, path, tmp_path)


NESTED_PROGRAMS = """
import numpy as np
from solver.programs.program import Program

def knapsack(seed, items):
    rng, program = np.random.default_rng(seed), Program(0, 1)
    columns = program.add_columns("taken", -rng.uniform(1, 9, items), whole=True)
    for row in program.add_rows("weight", 4, -np.inf, 2 * items):
        program.put(row, columns, rng.uniform(1, 9, items))
    return program

def watch(bound, values):
    if values is not None:
        knapsack(9, 8).solve(60)
        knapsack(1, 30_000).solve(0.001)

bound = knapsack(0, 40).solve(60, watch=watch, mip_rel_gap=0).bound
"""


def in_the_solver(visit, code):
    visit.wait_until_ready()
    worker = [worker for worker in visit.tab.workers if worker.url.startswith("blob:")][-1]
    return worker.evaluate("code => started.python.runPython(code)", code)


def test_a_callback_of_highs_may_solve_a_program_of_its_own(visit):
    bound = in_the_solver(visit, f"{NESTED_PROGRAMS}bound")
    exec(NESTED_PROGRAMS, native := {})
    assert bound == pytest.approx(native["bound"])


def test_after_a_crash_the_page_says_so_and_the_next_file_works(visit, tmp_path):
    in_the_solver(visit, "import workbook.pipeline; workbook.pipeline.study = None")
    with pytest.raises(RuntimeError, match=r"VendorPlan failed \(TypeError"):
        visit.solve(books.small(tmp_path))
    visit.errors.clear()
    assert visit.solve(books.small(tmp_path)) == "optimal"


def test_a_page_that_was_cut_short_says_so(browser, page_file, tmp_path):
    (tmp_path / "cut.html").write_bytes(page_file.read_bytes()[:3_000_000])
    visit = Visit(browser, (tmp_path / "cut.html").as_uri())
    with pytest.raises(RuntimeError, match="this file is incomplete"):
        visit.wait_until_ready()
    visit.close()


def test_stop_gives_the_best_plan_so_far(visit, tmp_path):
    visit.choose(long_run(tmp_path))
    visit.tab.wait_for_selector("#gap:has-text('%')")
    seen = float(visit.tab.inner_text("#cost").replace(",", ""))
    visit.button("Stop").click()
    assert visit.finish() == "feasible"
    assert "was stopped by hand" in visit.sheet("Summary").inner_text()
    assert total(visit.download(tmp_path)) <= seen + 0.5


def test_a_second_file_takes_the_place_of_one_that_is_running(visit, tmp_path):
    visit.choose(long_run(tmp_path))
    visit.tab.wait_for_selector("#cost:has-text(',')")
    assert visit.solve(books.small(tmp_path)) == "optimal"
    saved = visit.download(tmp_path)
    assert (saved.name, total(saved)) == ("small (results).xlsx", 200)


def test_a_refusal_names_the_cell_and_the_mended_file_is_taken_at_once(visit, capsys, tmp_path):
    assert visit.solve(books.small(tmp_path, "first.xlsx")) == "optimal"
    path = books.small(tmp_path)

    def spoil(book):
        (cell,) = [c for row in book["Quotes"].iter_rows() for c in row if c.value == 3]
        cell.value = "three"

    books.edit(path, spoil)
    issue = books.run(capsys, path)[1][0]["issues"][0]
    assert visit.solve(path) == "invalid"
    assert visit.tab.locator("#cells .faulty").inner_text() == "three"
    row = visit.sheet("Issues").locator("tbody tr").first.locator("th, td").all_inner_texts()
    assert row == ["Error", "Quotes", issue["cell"], issue["message"]]
    assert not visit.button("Download workbook").is_visible()
    assert not visit.button("Solve again").is_visible()
    assert visit.solve(books.small(tmp_path)) == "optimal"


def test_a_file_that_is_no_workbook_is_refused(visit, tmp_path):
    (path := tmp_path / "photo.xlsx").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    assert visit.solve(path) == "invalid"
    assert "1 error" in visit.sheet("Issues").inner_text()


def test_a_hostile_name_stays_text(visit, tmp_path):
    names = {"vendors": (HOSTILE, "</script><b>x"), "materials": (f"{HOSTILE}1", "Nut")}
    visit.tab.set_input_files(
        "#file",
        {
            "name": f"{HOSTILE}.xlsx",
            "mimeType": "application/octet-stream",
            "buffer": books.small(tmp_path, **names).read_bytes(),
        },
    )
    assert visit.finish() == "optimal"
    visit.tab.get_by_role("checkbox", name=HOSTILE).uncheck()
    visit.button("Solve again").click()
    assert visit.finish() == "optimal"
    assert visit.tab.inner_text("#name") == f"{HOSTILE}.xlsx"
    assert f"{HOSTILE} left out" in visit.sheet("Summary").inner_text()
    for name in visit.tab.get_by_role("tab").all_inner_texts():
        visit.sheet(name)
        assert visit.tab.locator("main img, main b").count() == 0
    assert visit.tab.title() == "VendorPlan"


def test_the_meeting_solves_again_and_the_download_records_it(visit, tmp_path):
    path = books.small(tmp_path)
    visit.solve(path)
    visit.tab.get_by_label("Max vendors").fill("1")
    visit.tab.get_by_role("checkbox", name="Acme").uncheck()
    visit.button("Solve again").click()
    assert visit.finish() == "optimal"
    difference = "100.00 (50.00%) more than the file as it is."
    assert visit.tab.inner_text("#difference") == difference
    saved = visit.download(tmp_path)
    assert total(saved) == 300
    for sheet in ("Summary", "Award meeting"):
        assert "Max vendors: 1, in place of no limit; Acme left out." in books.text(saved, sheet)
        assert difference in books.text(saved, sheet)
    assert not books.audit_errors(saved)
    assert_kept(books.parts(path), books.parts(saved))

    visit.button("Undo the changes").click()
    visit.finish()
    assert visit.tab.get_by_role("checkbox", name="Acme").is_checked()
    saved = visit.download(tmp_path)
    assert total(saved) == 200
    assert "Award meeting" not in openpyxl.load_workbook(saved).sheetnames


def test_rules_are_added_changed_and_switched_off_and_a_bid_is_pinned_or_barred(visit, tmp_path):
    def cost():
        assert visit.finish() == "optimal"
        return total(visit.download(tmp_path))

    def solve_with_rule(**fields):
        for label, text in fields.items():
            visit.tab.get_by_role("dialog").get_by_label(label.replace("_", " ")).fill(text)
        visit.button("Solve with this rule").click()

    visit.solve(books.small(tmp_path))
    visit.button("Add a rule").click()
    solve_with_rule(Name="Local", Vendors="Brog", Measure="Share of units", At_least="100%")
    assert "Brog" in visit.tab.locator("#rule-faults p").inner_text()
    solve_with_rule(Vendors="Borg")
    visit.tab.wait_for_selector("#rule", state="hidden")
    assert cost() == 300
    visit.button("Change Local").click()
    solve_with_rule(Vendors="Acme")
    visit.tab.wait_for_selector("#rule", state="hidden")
    assert cost() == 250
    assert "Rule added: Local, Share of units at least 100%" in visit.sheet("Summary").inner_text()
    visit.tab.get_by_role("checkbox", name="Local").uncheck()
    visit.button("Solve again").click()
    assert cost() == 200

    bolt = visit.sheet("Bid comparison").get_by_role("row").filter(has_text="Bolt")
    bolt.get_by_role("button", name="2.00").click()
    visit.button("Pin this award").click()
    assert cost() == 300
    visit.tab.get_by_role("group", name="Table by").press("ArrowRight")
    reach(visit, bolt.get_by_role("button", name="pinned"), "ArrowRight")
    visit.tab.keyboard.press("Enter")
    visit.button("Bar this award").click()
    assert cost() == 200
    assert "Bolt barred from Borg" in visit.sheet("Summary").inner_text()


def test_the_whole_round_from_a_workbook_without_prices_to_the_orders(visit, capsys, tmp_path):
    def answer(path, prices):
        sheet = (book := openpyxl.load_workbook(path))["Bid"]
        cells = [cell for row in sheet.iter_rows() for cell in row]
        column = next(c.column for c in cells if str(c.value).startswith("Unit price"))
        for cell in (cell for cell in cells if cell.value in prices):
            sheet.cell(cell.row, column, prices[cell.value])
        book.save(path)
        return path

    books.edit(path := books.small(tmp_path), lambda book: book["Quotes"].delete_rows(2, 4))
    assert visit.solve(path) == "invalid"
    visit.button("Ask the vendors").click()
    assert visit.button("Download the orders").is_disabled()
    sent = unzipped(visit, "Download bid sheets", tmp_path / "sent")
    (junk := tmp_path / "junk.xlsx").write_text("no workbook")
    acme = answer(sent / "Acme.xlsx", {"Bolt": 1.5, "Nut": 4})
    drop(visit, acme, answer(sent / "Borg.xlsx", {"Bolt": 2, "Nut": 3}), junk)
    assert "2 of 2 vendors. 1 file could not" in visit.tab.locator("#taken:visible").inner_text()
    assert visit.finish() == "optimal"

    visit.button("See what changed").click()
    visit.tab.get_by_label("Second round").check()
    second = unzipped(visit, "Download bid sheets", tmp_path / "second")
    assert "rank" in books.text(second / "Acme.xlsx", "Bid").lower()
    visit.tab.set_input_files("#returns", answer(second / "Acme.xlsx", {"Nut": 2}))
    visit.tab.wait_for_selector("#taken")
    assert visit.finish() == "optimal"
    visit.button("Bids and orders").click()
    orders = unzipped(visit, "Download the orders", tmp_path / "orders")
    assert (orders / "Acme.xlsx").exists() and (orders / "not awarded/Borg.xlsx").exists()
    lines = csv.DictReader((orders / "orders.csv").read_text("utf-8-sig").splitlines())
    _, (record,), _ = books.run(capsys, visit.download(tmp_path))
    assert sum(float(line["Amount"]) for line in lines) == record["total_cost"] == 150 + 100


def test_a_wide_table_gets_the_room_and_keeps_its_items_in_view(visit, tmp_path):
    vendors = Vendors([f"Contractor{row}" for row in range(14)])
    quotes = Quotes([0] * 14, range(14), range(1, 15))
    template.write(tmp_path / "w.xlsx", Problem(vendors, Materials(["Bolt"], None, [10]), quotes))
    visit.solve(tmp_path / "w.xlsx")
    sheet = visit.sheet("Bid comparison")
    visit.tab.wait_for_selector("#report.wide")
    item = sheet.get_by_role("rowheader", name="Bolt")
    left = item.bounding_box()["x"]
    sheet.get_by_role("button", name="more columns →").click()
    sheet.get_by_role("button", name="←").wait_for()
    assert item.bounding_box()["x"] == left and sheet.bounding_box()["width"] > 1200


def test_the_plan_is_shown_while_its_comparisons_are_worked_out(visit, tmp_path):
    visit.tab.evaluate(
        """new MutationObserver((_, observer) => {
            if (document.body.dataset.plan !== "known") return;
            window.early = [document.body.dataset.state, sheet.querySelector(".strong").innerText];
            observer.disconnect();
        }).observe(document.body, {attributes: true})"""
    )
    visit.solve(books.small(tmp_path))
    assert visit.tab.evaluate("window.early") == ["running", "200.00"]


def test_a_price_that_highs_refuses_is_solved_as_by_the_command(visit, capsys, tmp_path):
    quotes = Quotes([0, 0, 1, 1], [0, 1, 0, 1], [1, 999999999999999, 3, 2])
    problem = replace(books.small_problem(capacity=[120, 120]), quotes=quotes)
    template.write(path := tmp_path / "dear.xlsx", problem, {"Method": "exact"})
    visit.choose(path)
    assert_as_the_command(visit, capsys, path, tmp_path)
    assert in_the_solver(visit, "import highspy; highspy.Highs().getSolution().dual_valid") is False


def test_the_right_vendor_is_left_out_of_a_long_list(visit, tmp_path):
    vendors, bolts = Vendors([f"V{row}" for row in range(12)]), Materials(["Bolt"], None, [10])
    quotes = Quotes([0] * 12, range(12), range(12, 0, -1))
    template.write(tmp_path / "many.xlsx", Problem(vendors, bolts, quotes))
    visit.solve(tmp_path / "many.xlsx")
    visit.tab.locator("#vendors input").first.uncheck()
    visit.button("Solve again").click()
    visit.finish()
    assert "V11 left out" in visit.sheet("Summary").inner_text()
    assert total(visit.download(tmp_path)) == 20


def test_allowing_splits_gives_a_plan_where_there_was_none(visit, tmp_path):
    vendors, bolts = Vendors(["Acme", "Borg"], capacity=[60, 60]), Materials(["Bolt"], None, [100])
    template.write(tmp_path / "s.xlsx", Problem(vendors, bolts, Quotes([0, 0], [0, 1], [1, 2])))
    assert visit.solve(tmp_path / "s.xlsx") == "infeasible"
    visit.tab.get_by_label("Allow splits").check()
    visit.button("Solve again").click()
    assert visit.finish() == "optimal"
    assert total(visit.download(tmp_path)) == pytest.approx(60 * 1 + 40 * 2)


def test_a_long_table_is_paged_and_searched(visit, tmp_path):
    names, rows = [f"Part {row:04}" for row in range(1500)], list(range(1500))
    parts = Materials(names, annual_demand=10)
    template.write(tmp_path / "l.xlsx", Problem(Vendors(["Acme"]), parts, Quotes(rows, 0, 2)))
    visit.solve(tmp_path / "l.xlsx")
    sheet = visit.sheet("Assignments")
    shown = sheet.locator("tbody tr").count()
    assert 0 < shown < 1500
    visit.button("Next").click()
    assert f"Rows {shown + 1:,} to" in sheet.inner_text()
    sheet.get_by_label("Find a row").fill("part 1499")
    assert sheet.locator("tbody th").all_inner_texts() == ["Part 1499"]


def test_it_works_by_keyboard(visit, tmp_path):
    keys = visit.tab.keyboard

    reach(visit, visit.button("Choose a file"))
    with visit.tab.expect_file_chooser() as chooser:
        keys.press("Enter")
    chooser.value.set_files(books.small(tmp_path))
    visit.tab.wait_for_selector("body[data-state=done]")
    reach(visit, visit.tab.get_by_role("tab", name="Summary"), "Shift+Tab")
    keys.press("ArrowLeft")
    assert visit.tab.get_by_role("tab", selected=True).inner_text() == "Issues"
    reach(visit, visit.tab.get_by_label("Max vendors"))
    keys.type("1\n")
    visit.finish()
    assert visit.tab.inner_text("#difference").startswith("50.00 (25.00%) more")
    reach(visit, visit.button("Download workbook"), "Shift+Tab")
    with visit.tab.expect_download() as download:
        keys.press("Enter")
    assert download.value.suggested_filename == "small (results).xlsx"


def test_nothing_overflows_a_narrow_screen(visit):
    visit.tab.set_viewport_size({"width": 340, "height": 640})
    too_wide = "document.documentElement.scrollWidth > innerWidth"
    assert not visit.tab.evaluate(too_wide)
    visit.button("Try the example: tender").click()
    visit.finish()
    for name in visit.tab.get_by_role("tab").all_inner_texts():
        visit.sheet(name)
        assert not visit.tab.evaluate(too_wide), name
    for view, last in (("Your file", "#cells td"), ("Bids and orders", "#orders")):
        visit.button(view).click()
        visit.tab.wait_for_selector(last)
        assert not visit.tab.evaluate(too_wide), view


@pytest.fixture
def host(page_file):
    """A static host of our own on loopback: its address, and the paths that it was asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.send_header("Access-Control-Allow-Origin", "*")
            self.end_headers()
            self.wfile.write(page_file.read_bytes() if self.path == "/" else b"")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", asked
        server.shutdown()


def test_on_a_host_it_is_usable_while_loading_and_can_reach_nothing(browser, host, tmp_path):
    address, asked = host
    visit = Visit(browser, address, offline=False)
    visit.choose(books.small(tmp_path))
    assert (visit.told("engine"), visit.told("state")) == ("loading", "running")
    visit.button("Stop").click()
    blank = visit.save(visit.tab.get_by_role("link", name="template: tender"), tmp_path)
    assert "Quotes" in openpyxl.load_workbook(blank).sheetnames
    assert visit.solve(books.small(tmp_path)) == "optimal"
    assert not visit.errors

    attempt = """address => new Promise(done => {
        const request = new XMLHttpRequest();
        request.onload = () => done("answered");
        request.onerror = () => done("refused");
        request.open("GET", address + "sent");
        request.send();
    }).catch(() => "refused")"""
    places = [visit.tab, *visit.tab.workers]
    assert len(places) > 1
    assert {place.evaluate(attempt, address) for place in places} == {"refused"}
    assert asked == ["/"]
    visit.close()
