"""Hybrid beside plain HiGHS on the textbook formulation: time to a good plan, and to a proof."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from benchmarks import data, harness
from benchmarks.textbook import trace_textbook
from benchmarks.traces import Time, speedup, trace
from solver import Problem

GOOD = 5e-3  # "within 0.5% of the best known"
LARGE = ("40-", "100-", "yang", "orlib")
SMALL = ("20-", "cap", "delmaire-12", "delmaire-20")
HOLMBERG_EVERY = 10
# To a good plan, HiGHS gets this many times our time. To a proof, each gets a fixed time.
HEAD_START, PROOF_LIMIT, QUICK_PROOF_LIMIT = 50, 15.0, 2.0


@dataclass(frozen=True)
class Row:
    name: str
    ours: Time
    theirs: Time


def main(argv: Sequence[str] | None = None) -> None:
    arguments = harness.parser(__doc__).parse_args(argv)
    folder, limit = arguments.data, QUICK_PROOF_LIMIT if arguments.quick else PROOF_LIMIT
    cases = [data.case(folder / "tenders", name) for name in data.answers(folder / "tenders")]
    cases += data.facility_cases(folder / "facility")
    large = [case for case in cases if case.name.startswith(LARGE)]
    small = [case for case in cases if case.name.startswith(SMALL)]
    small += islice(data.holmberg_cases(folder / "holmberg"), 0, None, HOLMBERG_EVERY)
    count = 1 if arguments.quick else None
    trace(small[0].problem, time_limit=limit)  # Neither side is to pay for imports.
    races = {
        "Seconds to come within 0.5% of the best known": [
            _to_good(*case) for case in large[:count]
        ],
        "Seconds to a proof": [_to_proof(*case[:2], limit) for case in small[:count]],
    }
    harness.save(arguments.output, "race", races)
    for caption, rows in races.items():
        overall = speedup([row.theirs for row in rows], [row.ours for row in rows])
        harness.table(
            f"{caption}, on one thread. A > marks a run that ended first.",
            ["Instance", "hybrid", "HiGHS", "Ratio"],
            [
                *(
                    [row.name, row.ours, row.theirs, speedup([row.theirs], [row.ours])]
                    for row in rows
                ),
                ["Geometric mean", "", "", overall],
            ],
        )


def _to_good(name: str, problem: Problem, answer: float) -> Row:
    harness.note(name)
    good = answer * (1 + GOOD)
    ours = trace(problem, time_limit=2, threads=1).time_to(good)
    return Row(name, ours, trace_textbook(problem, HEAD_START * ours.seconds, good).time_to(good))


def _to_proof(name: str, problem: Problem, limit: float) -> Row:
    harness.note(name)
    ours = trace(problem, time_limit=limit, threads=1)
    return Row(name, ours.proof, trace_textbook(problem, limit, 0).proof)


if __name__ == "__main__":
    main()
