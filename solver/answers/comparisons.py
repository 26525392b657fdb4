"""The comparisons that solve again within the time limit: splits, rules, variations and counts."""

from collections.abc import Iterator
from dataclasses import replace

from solver.answers.counting import first_counts, solved_counts
from solver.answers.effort import Effort, pricing_seconds, setup_seconds
from solver.answers.rule_costs import has_rules, rule_costs
from solver.answers.splits import may_gain_by_splits, with_splits
from solver.answers.studies import Study
from solver.answers.variations import has_variations, solve_variations
from solver.answers.vendor_counts import VendorCounts, sellers
from solver.problem import Problem
from solver.result import Status

# The shares of the time limit that are kept back for each.
_SPLITS_SHARE, _RULES_SHARE, _VARIATIONS_SHARE, _COUNTS_SHARE = 0.04, 0.12, 0.06, 0.05
# Sets of vendors give the most for the time, so they go first and take what they need. Up to this
# share is kept back for them.
_SETS_SHARE = 0.08
_SETS_JUDGED = 25
# Nobody asked for splits or counts. So where time is to spare they take half as long as the plan
# did, or this share: enough to prove a small problem's figures, and too little to wait for.
_UNASKED_SHARE = 0.1
_PATIENCE = 2.5  # times that, where there are many counts or variations


class Comparisons:
    """Those that a problem calls for, and the `seconds` to keep back. `paper` gets none."""

    def __init__(self, problem: Problem, effort: Effort, time_limit: float) -> None:
        self._effort, self._time_limit = effort, time_limit
        self._counted = effort.method != "paper" and sellers(problem) > 1
        wanted = [
            (self._splits, _SPLITS_SHARE, effort.method != "paper" and may_gain_by_splits(problem)),
            (self._rules, _RULES_SHARE, has_rules(problem)),
            (self._variations, _VARIATIONS_SHARE, has_variations(problem, effort)),
            (self._counts, _COUNTS_SHARE, self._counted),
        ]
        self._steps = [(step, share) for step, share, is_wanted in wanted if is_wanted]
        sets = setup_seconds(problem) + _SETS_JUDGED * pricing_seconds(problem)
        self.seconds = time_limit * sum(share for _, share in self._steps)
        self.seconds += self._counted * min(sets, _SETS_SHARE * time_limit)

    def steps(self, found: Study, deadline: float) -> Iterator[Study]:
        """Ever fuller studies. A comparison that beats the plan becomes the plan."""
        effort = self._effort
        if self._counted and not effort.stopped():
            seconds = self._briefly(found, deadline - effort.seconds, _PATIENCE)
            found = _with_counts(found, first_counts(found.problem, found.result, effort, seconds))
            yield found
        for done, (step, share) in enumerate(self._steps):
            later = sum(share for _, share in self._steps[done:])
            if not effort.stopped():
                found = step(found, (deadline - effort.seconds) * share / later)
                yield found

    def taken_from(self, other: Study, found: Study) -> Study:
        """`found` with the comparisons of a study that had a rougher plan of the same problem."""
        found = replace(
            found, with_splits=other.with_splits, rules=other.rules, variations=other.variations
        )
        if counts := other.vendor_counts:
            rules = found.problem.rules
            counts = (
                counts if rules.min_vendors else counts.bounded(rules.max_vendors, found.result)
            )
            found = _with_counts(found, counts)
        return found.adopting([other.result.plan]).shared()

    def _briefly(self, found: Study, seconds: float, times: float = 1.0) -> float:
        brief = max(found.result.seconds / 2, _UNASKED_SHARE * self._time_limit)
        return min(seconds, times * brief)

    def _splits(self, found: Study, seconds: float) -> Study:
        problem, main = found.problem, found.result
        if main.status is not Status.INFEASIBLE and seconds < self._effort.shortest(problem):
            return found
        # Where there is no plan, finding its causes may have taken all the time.
        unasked = _UNASKED_SHARE * self._time_limit
        seconds = self._briefly(found, seconds) if main.plan else max(seconds, unasked / 2)
        split = with_splits(problem, main, self._effort, seconds)
        return replace(found, with_splits=split).adopting([split.plan])

    def _rules(self, found: Study, seconds: float) -> Study:
        problem, main, counts = found.problem, found.result, found.vendor_counts
        if main.plan is None:
            return found
        uncounted = counts.result(len(problem.vendors)) if counts else None
        rules = rule_costs(problem, main, self._effort, self._effort.seconds + seconds, uncounted)
        if counts and (unlimited := rules.with_any_vendors()):
            counts = counts.bounded(None, unlimited).offered([unlimited.plan])
        return replace(found, rules=rules, vendor_counts=counts).adopting(rules.plans()).shared()

    def _variations(self, found: Study, seconds: float) -> Study:
        if found.result.plan is None:
            return found
        effort, seconds = self._effort, self._briefly(found, seconds, _PATIENCE)
        solved = solve_variations(found.problem, found.result, effort, effort.seconds + seconds)
        plans = [one.result.plan for one in solved if one.result]
        return replace(found, variations=solved).adopting(plans)

    def _counts(self, found: Study, seconds: float) -> Study:
        if (counts := found.vendor_counts) is None:
            return found
        brief, longest = self._briefly(found, seconds), self._briefly(found, seconds, _PATIENCE)
        counts = solved_counts(found.problem, counts, found.result, self._effort, brief, longest)
        best = counts.result(len(found.problem.vendors)).plan
        return _with_counts(replace(found, rules=found.rules and found.rules.offered(best)), counts)


def _with_counts(found: Study, counts: VendorCounts) -> Study:
    rules, cost = found.problem.rules, found.result.evaluated_cost
    allowed = range(rules.min_vendors or 0, (rules.max_vendors or len(found.problem.vendors)) + 1)
    cheaper = [
        one.plan
        for count, one in counts.plans.items()
        if count in allowed and (cost is None or (one.evaluated_cost or 0) < cost)
    ]
    return replace(found, vendor_counts=counts).adopting(cheaper)
