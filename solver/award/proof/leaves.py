"""The leaf solver: HiGHS settles a scope, and segments that were only bounds are refined."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.award.dominance import lean
from solver.award.incumbent import PROOF_GAP, Incumbent, Scope
from solver.award.linearisation import Segments
from solver.award.proof.formulation import Formulation, Solution
from solver.award.tender import Tender
from solver.programs.program import Answer

# Each round refines the segments in doubt some thirty times, so few rounds reach rounding.
_ROUNDS = 25
# Well inside the referee's allowance.
_TOLERANCE = 1e-8
_NEGLIGIBLE = 1e-9
# Beyond this many segments, HiGHS is asked for a proof, and not for the very best plan. It
# is slower where it has to count packs.
_FEW, _FEW_LOOSE = 1000, 150
# The search has a good plan and the leaves are small, so strong branching and most of HiGHS's
# heuristics cost more than they bring. A leaf that needs more nodes than this gets them after all.
_FEW_NODES = 100
_QUICK = {"mip_heuristic_run_rins": False, "mip_heuristic_run_rens": False}
_WITH_A_PLAN = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 2,
    "mip_detect_symmetry": False,
}


@dataclass(frozen=True, eq=False)
class Settled:
    """`segments` are those still of interest; None if more work would not raise the `bound`."""

    bound: float
    segments: Segments | None = None
    duals: tuple[Floats, Floats] | None = None  # a linear program's, of the lots and side rows
    use: Floats | None = None  # and how much of each deal it uses
    halves: tuple[Segments, ...] = ()  # to be settled apart, as HiGHS's answer did not hold


class LeafSolver:
    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._run = incumbent, incumbent.run

    def screened(self, segments: Segments, scope: Scope) -> Settled:
        """The bound of the linear program, and the segments that its multipliers leave."""
        incumbent, tender = self._incumbent, self._incumbent.tender.with_segments(segments)
        if not np.bincount(segments.lot, minlength=len(tender.lots)).all():
            return Settled(np.inf)
        form = Formulation(tender, scope, whole=False, loose=True)
        answer = form.program.solve(
            self._run.seconds_left,
            self._run.halted,
            presolve="on" if tender.has_packages else "off",
        )
        if answer.bound == np.inf:
            return Settled(np.inf)
        if not answer.finished or answer.duals is None or answer.values is None:
            return Settled(-np.inf, segments)
        if form.is_whole(answer.values) and answer.bound < incumbent.cutoff:
            incumbent.offer(*form.solution(answer.values)[1:])
        reduced, keep = form.program.dualised(answer.duals)[1], np.ones(len(segments), bool)
        keep[form.chosen] = answer.bound + reduced[form.choices] < incumbent.cutoff
        left = tender.segments.subset(keep) if answer.bound < incumbent.cutoff else None
        return Settled(
            answer.bound,
            left,
            (answer.duals[form.lots], np.maximum(-answer.duals[form.sides], 0)),
            answer.values[form.used],
        )

    def close(self, segments: Segments, scope: Scope, nodes: int, alone: bool = False) -> Settled:
        """With so many `nodes` a round. The bound of the one scope left, `alone`, is the run's."""
        incumbent, bound, loose = (
            self._incumbent,
            -np.inf,
            self._incumbent.tender.once and bool(segments.varies.any()),
        )
        gap = incumbent.gap if len(segments) <= (_FEW_LOOSE if loose else _FEW) else PROOF_GAP
        for _ in range(_ROUNDS):
            form, cutoff = self._formulated(segments, scope, loose), incumbent.cutoff_at(gap)
            answer = self._solve(form, nodes, gap, alone)
            bound = max(bound, min(answer.bound, cutoff))
            if answer.values is not None:
                self._receive(form.tender, solution := form.solution(answer.values), scope)
            if bound >= incumbent.cutoff_at(gap):
                break
            if not answer.finished:
                return Settled(bound, segments)
            if loose:
                loose = False
            elif answer.values is not None and (refined := self._refined(form.tender, solution)):
                segments = refined
            elif answer.values is not None and bound < incumbent.cutoff_at(PROOF_GAP):
                return Settled(bound, halves=_halves(form, answer.values))
            else:
                break
        return Settled(bound)

    def improve(self, segments: Segments, scope: Scope, nodes: int, loose: bool = True) -> None:
        """Look for a better plan among some segments."""
        form = self._formulated(segments, scope, loose)
        if (values := self._solve(form, nodes, self._incumbent.gap, False).values) is not None:
            self._receive(form.tender, form.solution(values), scope)

    def _formulated(self, segments: Segments, scope: Scope, loose: bool) -> Formulation:
        tender = self._incumbent.tender.with_segments(segments)
        if loose and tender.surplus_limit >= 0:
            tender = tender.with_segments(tender.segments.subset(lean(tender)))
        return Formulation(tender, scope, loose=loose)

    def _solve(self, form: Formulation, nodes: int, gap: float, alone: bool) -> Answer:
        incumbent, run = self._incumbent, self._run

        def watch(bound: float, values: Floats | None) -> None:
            if values is not None:
                incumbent.offer(*form.solution(values)[1:])
            elif alone and bound < incumbent.cutoff_at(gap):
                incumbent.raise_bound(bound)

        settings: dict[str, Any] = {
            "mip_rel_gap": gap / 2,
            "mip_abs_gap": 0.0,
            "mip_max_nodes": nodes,
            "mip_feasibility_tolerance": _TOLERANCE,
            "watch": watch,
        }
        # Under Max share many plans tie, and the row makes HiGHS slower than it is without one.
        shares = any(limit.of_total for limit in form.tender.limits)
        if run.best and len(form.tender.segments) <= _FEW and not shares:
            form.cap_cost(incumbent.cutoff_at(gap))
        if run.best:
            settings |= _WITH_A_PLAN | (_QUICK if nodes <= _FEW_NODES else {})
        answer = form.program.solve(run.seconds_left, run.halted, **settings)
        if answer.bound == np.inf and run.best is None:  # "No plan" must not rest on presolve.
            answer = form.program.solve(run.seconds_left, run.halted, presolve="off", **settings)
        return answer

    def _receive(self, tender: Tender, solution: Solution, scope: Scope) -> None:
        """Offer a solution, after putting it on whole packs if it is not."""
        incumbent, (_, segments, position, cover) = self._incumbent, solution
        incumbent.offer(segments, position, cover)
        if tender.linearisation and (near := tender.linearisation.around(segments, position)):
            self.improve(near, scope, 1, False)

    def _refined(self, tender: Tender, solution: Solution) -> Segments | None:
        """The segments, with those cut up that made the solution look better than it is."""
        terms, tolerance = tender.linearisation, _NEGLIGIBLE * tender.scale
        return (
            terms.refined(tender.segments, solution.rows, solution.position, tolerance)
            if terms
            else None
        )


def _halves(form: Formulation, values: Floats) -> tuple[Segments, ...]:
    """The segments without one that a rejected solution leans on, and those that force it.

    HiGHS takes a tiny part of a segment for none, which at an absurd price can meet a rule.
    """
    segments, lots, used = form.tender.segments, form.tender.lots, values[form.choices]
    lot = segments.lot[form.chosen]
    has_rival = (np.bincount(segments.lot)[lot] > 1) & ~lots.free[lot] & (used > 0)
    if not has_rival.any():
        return ()
    doubt = (np.abs(used - np.rint(used)) + _NEGLIGIBLE**2) * np.abs(segments.cost[0, form.chosen])
    segment = form.chosen[np.where(has_rival, doubt, -1).argmax()]
    others = np.arange(len(segments)) != segment
    return segments.subset(others), segments.subset(
        ~others | (segments.lot != segments.lot[segment])
    )
