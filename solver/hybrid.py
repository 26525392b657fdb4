"""The hybrid and exact methods: search first, then bound."""

import numpy as np

from solver.feasibility import any_plan
from solver.model import compile_model
from solver.pricing import exact_sizing, snapped
from solver.proof.closing import close
from solver.proof.region import whole_region
from solver.rules import admit
from solver.search import Genetic


def optimise(run, rng, settings, start, exact, threads):
    model = admit(compile_model(run.problem))
    if not model.lots:
        run.offer(model.plan(np.zeros(0, int), np.zeros(0)))
        run.raise_bound(run.cost)
        return
    if (region := whole_region(model)) is None:
        run.raise_bound(np.inf)
        return
    model = model.restricted(region.options)
    region = whole_region(model)
    genetic = Genetic(model, run, rng, settings)
    educator = genetic.educator

    def receive(choice, quantities):
        sizing = exact_sizing(educator.sizer, choice, None, run.seconds_left, run.halted)
        educator.educate(choice, sizing=sizing) 
        educator.evaluate(choice, sizing=sizing)
        return sizing and sizing.quantities

    if start is not None:
        genetic.adopt(start)
    genetic.found(3)
    if run.best is None:
        found = any_plan(model, run.seconds_left, run.halted)
        if found is False:
            run.raise_bound(np.inf)
        if not found:
            return
        receive(*found)
    genetic.evolve(model.lots, 0.4)
    if educator.best:
        close(model, region, educator.best.sizing.quantities, run, receive, None)
