"""Closes the gap on a region by mixed-integer programs, adding tangents until they are exact."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints
from solver.model import Model
from solver.proof.formulation import Formulation
from solver.proof.region import Region
from solver.run import Run

# Takes a choice with the quantities that a program gave it; returns better ones, if it has any.
Receiver = Callable[[Ints, Floats], Floats | None]


def tangent_grid(region: Region, centre: Floats) -> Floats:
    """Close together near the centre, and reaching across each line's range."""
    steps = np.array([0.03, 0.07, 0.12, 0.18, 0.25, 0.35, 0.5, 0.7, 1, 1.5, 2.2, 3.5])
    return np.clip(np.exp([*-steps, 0, *steps])[:, None] * centre, *region.quantity)


def close(
    model: Model, region: Region, centre: Floats, run: Run, receive: Receiver, nodes: int | None
) -> float:
    """A lower bound on the region's plans that beat the run's best; the run is told as it rises.

    The region must hold every such plan. `nodes` limits the effort.
    """
    tangents, bound = tangent_grid(region, centre), -np.inf
    limits = {} if nodes is None else {"mip_max_nodes": nodes}
    for _ in range(40 if nodes is None else 8):
        form = Formulation(model, region, centre, tangents, whole=True)
        cutoff, found = run.cost * (1 - 1e-7), []

        def watch(proven: float, values: Floats | None) -> None:
            if proven < np.inf:
                run.raise_bound(min(proven, cutoff))
            if values is not None:
                choice = region.options[form.model.cheapest(-form.shares(values))]
                quantities = values[form.quantity] * centre
                found.append(np.maximum(quantities, 1e-6 * centre))
                if (better := receive(choice, quantities)) is not None:
                    found.append(better)

        def solve(**settings: str):
            return form.program.solve(
                run.seconds_left, run.halted, cutoff=cutoff, watch=watch, mip_rel_gap=1e-6,
                mip_feasibility_tolerance=1e-8, **limits, **settings,
            )  # fmt: skip

        answer = solve()
        if answer.bound == np.inf and run.best is None:
            answer = solve(presolve="off")
        if answer.values is not None and not found:
            watch(-np.inf, answer.values)
        bound = max(bound, min(answer.bound, cutoff))
        run.raise_bound(bound)
        if not answer.finished or not found or run.halted() or bound >= run.cost * (1 - 2e-6):
            break
        tangents = np.vstack([tangents, *found[-4:]])
    return bound
