"""Closes the gap on a region by mixed-integer programs, adding tangents until they are exact."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints
from solver.model import Model
from solver.proof.formulation import Formulation
from solver.proof.program import Answer
from solver.proof.region import Region
from solver.run import Run

# Takes a choice with the quantities that a program gave it, and returns the best ones for it.
Receiver = Callable[[Ints, Floats], Floats | None]

_STEPS = np.array([0.04, 0.1, 0.2, 0.35, 0.6, 1, 1.7, 3])


def close(
    model: Model, region: Region, centre: Floats, run: Run, receive: Receiver, most_nodes: float
) -> None:
    """Raise the run's bound. The region must hold every plan that is cheaper than the run's."""
    centre = np.clip(centre, *region.quantity)
    tangents = np.exp([*-_STEPS, 0, *_STEPS])[:, None] * centre
    limited = most_nodes < np.inf
    for _ in range(12 if limited else 100):
        if run.halted():
            break
        search = _Search(Formulation(model, region, centre, tangents, whole=True), run, receive)
        finished = search.solve({"mip_max_nodes": int(most_nodes)} if limited else {})
        if not finished or not search.points or run.lower_bound >= run.cost * (1 - 2e-6):
            break
        tangents = np.vstack([tangents, *search.points[-4:]])


class _Search:
    """One program. `points` gathers quantities at which the next one should have tangents."""

    def __init__(self, form: Formulation, run: Run, receive: Receiver) -> None:
        self._form, self._run, self._receive = form, run, receive
        self._cutoff = run.cost * (1 - 1e-7)
        self.points: list[Floats] = []

    def solve(self, settings: dict[str, float | str]) -> bool:
        answer = self._attempt(settings)
        if answer.bound == np.inf and self._run.best is None:
            answer = self._attempt({**settings, "presolve": "off"})
        if answer.values is not None and not self.points:
            self._watch(-np.inf, answer.values)
        self._run.raise_bound(min(answer.bound, self._cutoff))
        return answer.finished

    def _attempt(self, settings: dict[str, float | str]) -> Answer:
        run = self._run
        if len(self._form.awards) < 200:  # These would take longer than the whole search.
            settings = {**settings, **dict.fromkeys(_SUB_SEARCHES, False)}
        return self._form.program.solve(
            run.seconds_left,
            run.halted,
            self._cutoff,
            None,
            self._watch,
            mip_rel_gap=1e-6,
            mip_feasibility_tolerance=1e-8,
            **settings,
        )

    def _watch(self, bound: float, values: Floats | None) -> None:
        form = self._form
        if bound < np.inf:
            self._run.raise_bound(min(bound, self._cutoff))
        if values is not None:
            choice = form.region.options[form.model.cheapest(-form.shares(values))]
            quantities = np.maximum(values[form.quantity], 1e-5) * form.centre
            self.points.append(np.maximum(quantities, 1e-3 * form.centre))
            if (best := self._receive(choice, quantities)) is not None:
                self.points.append(np.maximum(best, 1e-5 * form.centre))


_SUB_SEARCHES = [
    f"mip_heuristic_run_{name}"
    for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
]
