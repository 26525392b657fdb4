"""The comparisons as fields of the command's JSON object. What is not known is null."""

from dataclasses import asdict
from typing import Any

from solver.answers import Study
from solver.answers.plans import vendors_used
from solver.answers.rule_costs import RuleCosts
from solver.answers.savings import Baseline
from solver.answers.scenarios import Outcome
from solver.answers.splits import saving_by_splits
from solver.answers.why import RunnerUp
from solver.problem import Problem
from solver.result import Result, Status
from workbook.report.answers import variations
from workbook.report.answers.phrases import moves
from workbook.report.answers.rules import rule_standings
from workbook.report.answers.savings import saving
from workbook.report.answers.scenarios import difference
from workbook.report.answers.splits import helps, shared_materials
from workbook.report.answers.vendor_counts import Count, counts


def json_fields(problem: Problem, study: Study) -> dict[str, Any]:
    return {
        "today": _baseline(problem, study.today, study),
        "lowest_price": _baseline(problem, study.lowest_price, study),
        "rules": _rules(study.rules, study) if study.rules else None,
        "scenarios": [_scenario(problem, one, study.result) for one in study.scenarios],
        "runners_up": [_runner_up(problem, one) for one in study.runners_up],
        "negotiate": [
            {
                **_quote(problem, one.quote),
                "limit": one.limit.column,
                "now": one.now,
                "eased": one.eased,
                "saving": one.saving,
            }
            for one in study.eased_limits
        ],
        "vendor_count": [_count(problem, row) for row in counts(study)],
        "splits": _splits(problem, study),
        **variations.json_fields(study),
    }


def _found(problem: Problem, result: Result) -> dict[str, Any]:
    return {
        "status": result.status.value,
        "total_cost": result.total_cost,
        "evaluated_cost": result.evaluated_cost,
        "lower_bound": result.lower_bound if result.plan else None,
        "gap": result.gap,
        "vendors": _names(problem, vendors_used(problem, result.plan)) if result.plan else [],
    }


def _count(problem: Problem, row: Count) -> dict[str, Any]:
    return {"max_vendors": row.most, **_found(problem, row.result), "worth": row.worth}


def _splits(problem: Problem, study: Study) -> dict[str, Any] | None:
    split = study.with_splits
    if split is None or split.plan is None or not helps(study):
        return None
    return {
        **_found(problem, split),
        "saving": saving_by_splits(study.result, split),
        "materials": shared_materials(problem, split.plan),
    }


def _names(problem: Problem, vendors: tuple[int, ...] | list[int]) -> list[str]:
    return [problem.vendors.names[row] for row in vendors]


def _quote(problem: Problem, row: int) -> dict[str, str]:
    return {
        "material": problem.materials.names[problem.quotes.material[row]],
        "vendor": problem.vendors.names[problem.quotes.vendor[row]],
    }


def _baseline(problem: Problem, baseline: Baseline | None, study: Study) -> dict[str, Any] | None:
    if baseline is None or study.result.plan is None:
        return None
    return {
        "total_cost": baseline.verdict.costs.total,
        "saving": saving(baseline, study),
        "costs": asdict(baseline.verdict.costs),
        "switches": [
            {
                "material": problem.materials.names[row],
                "from": _names(problem, before),
                "to": _names(problem, after),
            }
            for row, before, after in moves(problem, baseline.plan, study.result.plan)
        ],
        "violations": [finding.message for finding in baseline.verdict.violations],
    }


def _rules(rules: RuleCosts, study: Study) -> dict[str, Any]:
    free, main = rules.together.result, study.result
    return {
        "cost": rules.together.cost(main),
        "total_cost_without": free.total_cost if free else None,
        "each": [
            {
                "rule": one.name,
                "uses": [finding.message for finding in one.rules],
                "binds": one.binds(main),
                "cost": one.cost(main),
                "figure": standing.figure if standing else None,
                "limit": standing.limit if standing else None,
            }
            for one, standing in zip(rules.each, rule_standings(study), strict=True)
        ],
    }


def _scenario(problem: Problem, outcome: Outcome, main: Result) -> dict[str, Any]:
    result = outcome.result or Result(Status.UNKNOWN)
    return {
        "scenario": outcome.scenario.name,
        **_found(problem, result),
        "difference": difference(result, main),
        "causes": [finding.message for finding in result.findings],
    }


def _runner_up(problem: Problem, one: RunnerUp) -> dict[str, Any]:
    rival = one.quote
    return {
        **_quote(problem, one.won),
        "runner_up": None if rival is None else _quote(problem, rival)["vendor"],
        "unit_price": None if rival is None else float(problem.quotes.unit_price[rival]),
        "switching_cost": one.extra_cost,
        "winning_price": one.winning_price,
        "reoptimised": one.reoptimised,
        "all_weighed": one.all_weighed,
        "obstacle": one.obstacle,
    }
