"""Summary's line on what allowing splits would bring."""

import numpy as np

from solver.answers import Study
from solver.answers.plans import one_entry_each
from solver.answers.splits import saving_by_splits
from solver.causes.limits import listed
from solver.problem import Problem
from solver.result import Plan
from workbook.report.answers.phrases import about, with_share
from workbook.report.blocks import Fact
from workbook.report.wording import Voice

_MOST_NAMED = 3


def shared_materials(problem: Problem, plan: Plan) -> list[str]:
    """The materials that the plan splits, and that the problem does not let it."""
    awarded = one_entry_each(problem, plan).quotes
    parts = np.bincount(problem.quotes.material[awarded], minlength=len(problem.materials))
    rows = np.flatnonzero((parts > 1) & ~problem.splittable).tolist()
    return [problem.materials.names[row] for row in rows if len(problem.materials.shares(row)) == 1]


def helps(study: Study) -> bool:
    """Whether splits gave a plan where there is none, or a cheaper one."""
    main, split = study.result, study.with_splits
    return bool(split and split.plan and (main.plan is None or saving_by_splits(main, split)))


def headline_facts(problem: Problem, study: Study, voice: Voice) -> list[Fact]:
    main, split = study.result, study.with_splits
    if not helps(study) or split is None or split.plan is None or split.total_cost is None:
        return []
    cost, names = voice.sum(split.total_cost), shared_materials(problem, split.plan)
    if saving := saving_by_splits(main, split):
        amount = about(main, split) + with_share(saving, main.evaluated_cost or 0, voice)
        outcome = f"save {amount}, for a total of {cost}"
    else:
        outcome = f"give a plan that costs {cost}{voice.a_year}"
    words = f"Sharing {listed(names, _MOST_NAMED) or 'materials'} among vendors would {outcome}."
    return [Fact("With splits", f"{words} To allow that, set Splits to Allowed on Settings.")]
