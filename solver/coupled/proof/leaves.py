"""Outer approximation (Duran and Grossmann, 1986): mixed-integer programs on a region, with
tangents to 1/Q added at each solution until they are exact there."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.coupled.proof.relaxation import Node
from solver.model import Model
from solver.problem import TOLERANCE
from solver.programs.formulation import Formulation
from solver.programs.lines import MANY_STEPS, counted
from solver.programs.program import NO_SUB_SEARCHES, Answer
from solver.programs.region import Region
from solver.run import Run

# First tangents, as factors on the expected quantity: close by, where the answer should lie.
_TANGENTS = np.exp(np.outer([-1, 1], [0, 0.04, 0.1, 0.2, 0.35, 0.6, 1, 1.7, 3])).reshape(-1, 1)
# Each round adds tangents at the last two solutions, as found and at their best quantities.
_NEW_TANGENTS = 4
# A brief search ends after so many rounds and nodes, which keeps `hybrid` to a few seconds.
_BRIEF_ROUNDS, _BRIEF_NODES = 12, 300
# Below this many options a program is cheap to settle well beyond the gap that counts as proof.
_SMALL, SETTLED_GAP = 200, 2e-6
# Multiples are counted at first only where they are this few. Chords do nearly as well for the
# others, at a fraction of the nodes.
_FEW_STEPS = 20
# A solution's quantity may be 0, where 1/Q has no tangent. These shares of the centre stand in.
_LOWEST_FOUND, _LOWEST_BEST = 1e-3, 1e-5


@dataclass(frozen=True, eq=False)
class LeafSolver:
    """`receive` takes a choice with a program's quantities, and returns the best ones for it.

    `floor` gives a cost that no plan with a choice is below.
    """

    model: Model
    run: Run
    receive: Callable[[Ints, Floats], Floats | None]
    floor: Callable[[Ints], float]

    @property
    def cutoff(self) -> float:
        return self.run.cost * (1 - TOLERANCE)

    def close(self, region: Region, centre: Floats, brief: bool) -> None:
        """Raise the run's bound. The region must hold every plan that is cheaper than the run's.

        When a round gains nothing, the program is no longer wrong about 1/Q. It then counts more
        multiples, or else owes its answer to a tolerance, and goes on without that choice.
        """
        model, run, centre = self.model, self.run, np.clip(centre, *region.quantity)
        tangents, steps, reached = _TANGENTS * centre, _FEW_STEPS, -np.inf
        uncounted = counted(model, region.quantity, MANY_STEPS) > counted(
            model, region.quantity, steps
        )
        excluded: list[Ints] = []
        for _ in range(_BRIEF_ROUNDS) if brief else itertools.count():
            if run.halted():
                break
            form = Formulation(model, region, centre, tangents, whole=True, most_steps=steps)
            for choice in excluded:
                form.exclude(choice)
            answer, points = self._solve(form, brief)
            settled = answer.bound >= run.cost * (1 - SETTLED_GAP)
            settled |= run.proven and len(form.awards) >= _SMALL
            if settled or not answer.finished or answer.values is None:
                break
            tangents = np.vstack([tangents, *points[-_NEW_TANGENTS:]])
            choice = form.choice(answer.values)
            stalled, reached = answer.bound - reached < TOLERANCE * run.cost, answer.bound
            if (floor := self.floor(choice)) >= self.cutoff and (stalled or floor == np.inf):
                excluded.append(choice)
            elif stalled and run.proven:
                break
            elif stalled and steps < MANY_STEPS and uncounted.any():
                steps = MANY_STEPS
            elif stalled:
                run.cap_bound(max(floor, answer.bound))
                excluded.append(choice)

    def search(self, node: Node, cutoff: float) -> tuple[float, tuple[Ints, Floats] | None]:
        """A brief search of one node, on any thread: its bound, and a choice below the cutoff."""
        run, tangents = self.run, _TANGENTS * node.centre
        form = Formulation(
            self.model, node.region, node.centre, tangents, whole=True, most_steps=_FEW_STEPS
        )
        answer = form.program.solve(run.seconds_left, run.halted, cutoff, **_settings(form, True))
        if answer.values is None or answer.bound >= cutoff:
            return min(answer.bound, cutoff), None
        return min(answer.bound, cutoff), _decoded(form, answer.values)

    def _solve(self, form: Formulation, brief: bool) -> tuple[Answer, list[Floats]]:
        """The answer, and quantities at which the next program should have tangents."""
        run, cutoff = self.run, self.cutoff
        points: list[Floats] = []

        def watch(bound: float, values: Floats | None) -> None:
            if bound < np.inf:
                run.raise_bound(min(bound, cutoff))
            if values is not None:
                choice, quantities = _decoded(form, values)
                points.append(np.maximum(quantities, _LOWEST_FOUND * form.centre))
                if (best := self.receive(choice, quantities)) is not None:
                    points.append(np.maximum(best, _LOWEST_BEST * form.centre))

        settings = _settings(form, brief)
        answer = form.program.solve(run.seconds_left, run.halted, cutoff, None, watch, **settings)
        if answer.values is not None:  # HiGHS does not announce every solution that it ends with.
            watch(-np.inf, answer.values)
        run.raise_bound(min(answer.bound, cutoff))
        return answer, points


def _decoded(form: Formulation, values: Floats) -> tuple[Ints, Floats]:
    return form.choice(values), np.maximum(values[form.quantity], _LOWEST_BEST) * form.centre


def _settings(form: Formulation, brief: bool) -> dict[str, Any]:
    settings: dict[str, Any] = {
        "mip_rel_gap": SETTLED_GAP / 2,
        "mip_feasibility_tolerance": TOLERANCE / 10,
    }
    if brief:
        settings["mip_max_nodes"] = _BRIEF_NODES
    if len(form.awards) < _SMALL:
        settings |= NO_SUB_SEARCHES
    return settings
