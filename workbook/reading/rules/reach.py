"""Faults of a rule that only the quotes show: it covers none, or its X is blank on one."""

import numpy as np

from solver.arrays import Bools
from solver.coverage import NO_GROUP, coverage, figures, matching
from solver.problem import NO_ROW, Problem
from solver.result import Finding
from workbook.reading.building import place_of
from workbook.reading.data import Data
from workbook.reading.log import Log
from workbook.reading.rules.columns import Named
from workbook.schema import RULES

_MEND = "Correct it, or delete the row."


def check_rules(problem: Problem, data: Data, log: Log) -> None:
    for row, (_, rule, _, figure, active) in enumerate(data.rules):
        if not (rule and active):
            continue
        materials, vendors, measure = (
            data.cell(RULES.attribute, name, row) for name in ("materials", "vendors", "measure")
        )
        chosen = matching(problem, rule.materials)
        if not chosen.any():
            log.error(materials, f"Materials matches no quote. {_MEND}")
        elif not (chosen & matching(problem, rule.vendors)).any():
            those = " for these materials" * bool(rule.materials)
            log.error(vendors, f"Vendors matches no quote{those}. {_MEND}")
        elif not (covered := coverage(problem, rule).group != NO_GROUP).any():
            log.warn(
                materials,
                "This rule covers no award, as none of its materials is needed. An alternate "
                "counts as the material whose need it meets.",
                f"the rule in {measure[1]} covers no award",
            )
        elif figure:
            covered &= ~problem.vendors.excluded[problem.quotes.vendor]
            _check_figure(problem, covered, figure, measure[1], data, log)


def _check_figure(
    problem: Problem, covered: Bools, figure: Named, rule: str | None, data: Data, log: Log
) -> None:
    table, quotes = figure.attribute.table, problem.quotes
    typed = np.where(quotes.source == NO_ROW, np.arange(len(quotes)), quotes.source)
    rows = {"vendors": quotes.vendor, "materials": quotes.material, "quotes": typed}[table]
    # In the Problem, a blank in one of our own columns has become 0.
    blanks = [row for row, value in enumerate(figure.values) if value is None]
    lacking = np.isnan(figures(problem, figure.attribute)) | np.isin(rows, blanks)
    for row in np.unique(rows[covered & lacking]).tolist():
        log.error(
            place_of(data, problem, Finding("", table, row, figure.key)),
            f"{figure.column.heading} has no figure here, but the rule in {rule} needs one. Type a "
            "number, or narrow the rule.",
        )
