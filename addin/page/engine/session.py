"""What the page's worker calls: the command's own steps, on a file in the browser's memory.

Everything crosses to JavaScript as JSON, in the types of `web/types.d.ts`.
"""

import json
import time
import traceback
from collections.abc import Callable, Sequence
from copy import copy
from pathlib import Path
from typing import Any

from addin.page.engine import reading, rules, view
from addin.page.engine.book import Book
from addin.page.engine.choices import Choices, apply, changes
from addin.page.engine.meeting import Meeting, Trial, controls
from solver.result import Ending, Status
from workbook import pipeline
from workbook.cells import Sheet
from workbook.issues import InputError, Issue, Level
from workbook.pipeline import Outcome
from workbook.reading import Inputs
from workbook.report.figures import Figures
from workbook.report.layout import Page

_WARM_UP = 1.0  # seconds for each method: less than it takes to choose a file
# Up to this size a file is read again after each correction, in about a second at most.
_CELLS_READ_AT_ONCE = 20_000
_UNREADABLE = (
    "The browser could not read this. Choose a file, not a folder. "
    "If it is open in Excel, save it and choose it again."
)


class Session:
    """One file at a time, kept in `folder`."""

    def __init__(self, folder: str) -> None:
        self._folder = Path(folder)
        self._book: Book | None = None
        self._inputs = Inputs(None)  # of the file as it is, when it was last read
        self._meeting: Meeting | None = None
        self._ruled: tuple[Sheet, Inputs] | None = None  # the meeting's last rules, as read
        self._pages: Sequence[Page] = ()
        self._figures: Figures | None = None
        self._returned: dict[str, bytes] = {}
        self._collected = False

    def warm_up(self, stop: Callable[[], bool]) -> None:
        """Solve small problems. A browser compiles well only the code that it has seen run, and
        without this the first real run takes several times as long."""
        from solver.instances import generate

        for method in ("hybrid", "exact"):
            if not stop():
                drawn = Inputs(generate(vendors=6, products=5, materials=10, seed=0))
                pipeline.run(drawn, method=method, time_limit=_WARM_UP, stop=stop, threads=1)

    def open(self, name: str, content: Any) -> None:
        """Take a file. `content` is its bytes, or None if the browser could not get them."""
        self._book, self._collected = None, False
        try:
            if content is None:
                raise InputError([Issue(Level.ERROR, None, None, _UNREADABLE)])
            self._book = Book.written(self._folder, name, content)
        except InputError as error:
            self._inputs = Inputs(None, issues=error.issues)

    def receive(self, name: str, content: Any) -> None:
        """Keep a returned bid sheet for `collect`. Vendors may give their files one name."""
        path = Path(Path(name).name)
        while path.name in self._returned:
            path = path.with_stem(f"{path.stem} (another)")
        self._returned[path.name] = bytes(content or b"")

    def solve(self, job: str, tell: Callable[[str], None], stop: Callable[[], bool]) -> str:
        """The `Answer` to a `Job`. It tells the progress, and the plan as soon as it is known."""
        asked = json.loads(job)
        if self._book and "corrections" in asked:
            self._book.correct(reading.corrections_from(asked["corrections"]))
        inputs = self._read()
        if (read := inputs.problem) is None:
            return self._answer(pipeline.run(inputs))
        choices = Choices.of(inputs)
        if "choices" in asked:
            choices = Choices.from_controls(asked["choices"])

        def show_plan(first: Outcome) -> None:
            tell(json.dumps({"type": "plan", "headline": first.headline, **_sheets(first.pages)}))

        started = time.perf_counter()
        outcome = pipeline.run(
            apply(choices, self._under_rules(choices)),
            progress=lambda now: tell(json.dumps({"type": "progress", **view.progress(now)})),
            stop=stop,
            threads=1,
            on_plan=show_plan,
        )
        seconds = time.perf_counter() - started

        trial = Trial.of(changes(choices, inputs), outcome)
        self._meeting = self._meeting or Meeting(read)
        self._meeting.add(trial)
        result, pages = outcome.result, outcome.pages
        if trial.changes and result:
            ruled = rules.sheet_of(choices.rules, choices.pins, inputs)
            pages = self._meeting.recorded(trial, pages, ruled.rows[1:])
        meeting = controls(inputs, choices, trial) | {
            "difference": self._meeting.difference(trial) if trial.changes else None
        }
        held = result or trial.changes
        return self._answer(outcome, pages, seconds=seconds, meeting=meeting if held else None)

    def _read(self) -> Inputs:
        """A file that reads differently is another problem, and starts another meeting."""
        if self._book and self._book.inputs is not self._inputs:
            self._inputs, self._meeting, self._ruled = self._book.inputs, None, None
        return self._inputs

    def _under_rules(self, choices: Choices) -> Inputs:
        if not (self._book and any(rules.rule_changes(choices.rules, choices.pins, self._inputs))):
            return self._inputs
        sheet = rules.sheet_of(choices.rules, choices.pins, self._inputs)
        if not (self._ruled and self._ruled[0] == sheet):
            self._ruled = sheet, self._book.with_rules(sheet)
        return self._ruled[1]

    def _answer(self, outcome: Outcome, pages: Sequence[Page] = (), **fields: Any) -> str:
        faults = () if outcome.result or fields.get("meeting") else outcome.issues
        book, result = self._book, outcome.result
        self._pages, self._figures = pages or outcome.pages, outcome.figures
        # Like the command, it saves nothing for bad input, or when stopped with nothing to show,
        # unless the buyer's bids or corrections would be lost.
        solved = result and (result.status, result.ending) != (Status.UNKNOWN, Ending.INTERRUPTED)
        told = {
            "status": outcome.status.value,
            "headline": outcome.headline,
            **_sheets(self._pages),
            "reading": book and self._reading(book, self._inputs, faults),
            "savable": bool(solved or self._collected or (book and book.is_corrected)),
            "planned": self._figures is not None,
        }
        return json.dumps(told | {"seconds": 0, "meeting": None} | fields)

    def _reading(self, book: Book, inputs: Inputs, issues: Sequence[Issue]) -> dict[str, Any]:
        results = {page.name for page in self._pages}  # An earlier run's are not even opened.
        sheets = [sheet for sheet in book.opened if sheet.rows or sheet.name not in results]
        return reading.described(sheets, inputs, book.corrections, issues)

    def ask(self, question: str) -> str:
        """The `Reply` to one of the `Questions`, which are asked between runs."""
        from workbook.saving import SaveError  # The first result need not wait for this.

        name, *arguments = json.loads(question)
        try:
            return json.dumps({"value": getattr(self, f"_ask_{name}")(self._book, *arguments)})
        except InputError as error:
            errors = [str(issue) for issue in error.issues if issue.level is Level.ERROR]
            return json.dumps({"errors": errors})
        except SaveError as error:
            return json.dumps({"errors": [str(error)]})
        except Exception as error:  # A restart would cost the buyer their corrections and bids.
            traceback.print_exc()
            return json.dumps({"errors": [f"VendorPlan failed ({type(error).__name__}: {error})."]})

    def _ask_cells(self, book: Book, sheet: str, row: int, column: int) -> dict[str, Any]:
        return reading.window(book.sheet(sheet), row, column)

    def _ask_reading(self, book: Book, corrections: list[dict[str, Any]]) -> dict[str, Any]:
        """What the corrections would do. They hold only once the file is solved with them."""
        held, inputs = copy(book), self._inputs
        held.correct(reading.corrections_from(corrections))
        if sum(len(row) for sheet in held.opened for row in sheet.rows) <= _CELLS_READ_AT_ONCE:
            inputs = held.inputs
        return self._reading(held, inputs, inputs.issues)

    def _ask_faults(self, _: Book, choices: dict[str, Any]) -> list[str]:
        """Why the meeting's rules cannot be read, if so."""
        issues = self._under_rules(Choices.from_controls(choices)).issues
        return [issue.message for issue in issues if issue.level is Level.ERROR]

    def _ask_download(self, book: Book, what: str, feedback: bool = False) -> dict[str, Any]:
        from addin.page.engine import documents

        if what == "workbook":
            return documents.workbook(book, self._pages)._asdict()
        if what == "bid sheets":
            return documents.bid_sheets(book, feedback)._asdict()
        assert self._figures
        return documents.orders(book, self._figures)._asdict()

    def _ask_collect(self, book: Book) -> dict[str, Any]:
        from addin.page.engine import documents

        returned, self._returned = self._returned, {}
        self._book, lines = documents.collect(book, returned)
        self._collected |= self._book is not book
        return {"lines": lines, "taken": self._book is not book}


def _sheets(pages: Sequence[Page]) -> dict[str, Any]:
    return {"sheets": [{"name": p.name, "blocks": json.dumps(view.sheet(p))} for p in pages]}
