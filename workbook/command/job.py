"""One workbook, from file to file. Whatever goes wrong ends in a `Receipt`, not a traceback."""

import os
import traceback
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from solver.result import Ending, Progress, Result, Status
from workbook import converting, pipeline
from workbook.issues import InputError, Issue, Level
from workbook.mapping import load_mapping
from workbook.pipeline import Outcome
from workbook.reading import interpret, load
from workbook.report.layout import Page
from workbook.report.record import record
from workbook.saving import SaveError, Snapshot, save
from workbook.usage import ExitCode, mapping_advice


@dataclass(frozen=True)
class Job:
    book: str
    output: Path | None = None
    method: str | None = None
    time_limit: float | None = None
    seed: int | None = None
    check: bool = False
    picked: tuple[str, ...] = ()
    mapping: Path | None = None


@dataclass(frozen=True)
class Receipt:
    """How a job went. `record` is the object that `--json` prints."""

    exit_code: ExitCode
    headline: str
    record: dict[str, Any]
    issues: tuple[Issue, ...] = ()
    notes: tuple[str, ...] = ()


def perform(
    job: Job,
    progress: Callable[[Progress], None] | None,
    stop: Callable[[], bool],
    threads: int | None,
) -> Receipt:
    if stop():
        return skipped(job)
    try:
        mapping = load_mapping(job.mapping) if job.mapping else None
        sheets = load(job.book, picked=[*job.picked, *(mapping.sheets if mapping else ())])
        original = Snapshot.take(Path(job.book))
        if job.output and not job.output.parent.is_dir():  # Better to know before a long search.
            return failure(job, f"There is no folder {job.output.parent}. Make it, or change -o.")
        inputs = interpret(sheets, job.picked, mapping)
        outcome = pipeline.run(
            inputs,
            method=job.method,
            time_limit=job.time_limit,
            seed=job.seed,
            check=job.check,
            progress=progress,
            stop=stop,
            threads=threads,
        )
        extras = []
        if mapping:
            from workbook.report.mapping import kept_mapping  # Few runs need it.

            extras = kept_mapping(sheets, inputs.mapping)
        receipt = _deliver(job, original, outcome, extras)
        return _advised(receipt, job) if inputs.mapping.doubtful else receipt
    except InputError as error:
        return _receipt(job, pipeline.refusal(error.issues))
    except Exception as error:
        if os.environ.get("VENDORPLAN_DEBUG"):
            traceback.print_exc()
        return failure(
            job,
            f"VendorPlan failed ({type(error).__name__}: {error}). The workbook is unchanged. "
            "Set VENDORPLAN_DEBUG=1 to see where.",
        )


def _deliver(job: Job, original: Snapshot, outcome: Outcome, extras: list[Page]) -> Receipt:
    receipt, result = _receipt(job, outcome), outcome.result
    if result is None or (result.status is Status.UNKNOWN and result.ending is Ending.INTERRUPTED):
        return receipt
    try:
        original, target, notes = converting.prepare(original, job.output, extras)
        saved = save(original, outcome.pages, target)
    except SaveError as error:
        return _failed(receipt, str(error))
    fields = receipt.record | {"output": str(saved.path)}
    return replace(receipt, record=fields, notes=(*notes, *saved.notes))


def _advised(receipt: Receipt, job: Job) -> Receipt:
    advice = mapping_advice(job.book)
    note = asdict(Issue(Level.NOTE, None, None, advice))
    fields = receipt.record | {"notes": [*receipt.record["notes"], note]}
    return replace(receipt, record=fields, notes=(*receipt.notes, advice))


def skipped(job: Job) -> Receipt:
    fields = record(Result(Status.UNKNOWN), None, ())
    headline = "The run was stopped before it came to this workbook."
    return _receipt(job, Outcome(Status.UNKNOWN, ExitCode.NO_PLAN, headline, record=fields))


def failure(job: Job, message: str) -> Receipt:
    return _failed(replace(skipped(job), headline="The run failed."), message)


def _receipt(job: Job, outcome: Outcome) -> Receipt:
    fields = {"workbook": job.book, **outcome.record, "output": None}
    return Receipt(outcome.exit_code, outcome.headline, fields, outcome.issues)


def _failed(receipt: Receipt, message: str) -> Receipt:
    issues = (Issue(Level.ERROR, None, None, message), *receipt.issues)
    fields = receipt.record | {"issues": [asdict(issue) for issue in issues]}
    return replace(receipt, exit_code=ExitCode.FAILED, record=fields, issues=issues)
