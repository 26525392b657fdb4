"""Tenders with a BOM: the decomposed costs are lower bounds, and the vendor moves pay."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.with_products import bom_tender
from solver import solve
from solver.coupled.search.starts import economic_quantities
from solver.coupled.vendors import vendors_matter
from solver.coupled.vendors.decomposition import Decomposition
from solver.instances import generate
from solver.model.compiling import compile_model
from solver.programs.region import whole_region
from solver.referee import judge
from tests.solver.enumeration import tiny_problem


@pytest.mark.parametrize("seed", range(12))
def test_no_quantities_make_a_choice_cheaper_than_its_decomposed_costs(seed):
    rng, problem = np.random.default_rng(seed), tiny_problem(seed, full=True)
    quotes = replace(problem.quotes, max_order=3 * problem.quotes.max_order)
    model = compile_model(replace(problem, quotes=quotes))
    if (region := whole_region(model)) is None:
        pytest.skip("this draw has no plan")
    economic = np.clip(economic_quantities(model), *region.quantity)
    decomposition = Decomposition.around(model, region.quantity, economic)
    if seed % 2:
        decomposition = decomposition.reconciled(region.options, lambda: False)
    costs, lines, checked = decomposition.costs(np.arange(len(model.options))), model.lines, 0
    for scale in np.geomspace(0.3, 10, 40):
        quantities = np.clip(economic * scale * rng.lognormal(0, 0.1, len(lines)), *region.quantity)
        misses, true = model.misses(quantities), model.option_costs(quantities)
        choice = model.cheapest(np.where(misses > 0, np.inf, true - costs))
        if not misses[choice].any():
            own = lines.per_order @ (1 / quantities) + lines.per_unit @ quantities
            assert costs[choice].sum() <= (true[choice].sum() + own) * (1 + 1e-9)
            checked += 1
    assert checked


def test_a_tender_with_a_bom_gets_a_plan_and_a_close_bound():
    problem, gaps = bom_tender(16, 10, 200, 4, seed=0), [np.inf]

    def note(progress):
        if progress.cost and progress.lower_bound:
            gaps.append(1 - progress.lower_bound / progress.cost)

    result = solve(problem, time_limit=600, progress=note, stop=lambda: gaps[-1] < 0.005)
    assert result.gap < 0.005
    assert not judge(problem, result.plan).violations


def test_sets_are_chosen_for_a_tender_and_not_for_the_papers_instances():
    assert vendors_matter(compile_model(bom_tender(16, 10, 200, 4, seed=0)), shaped=False)
    assert not vendors_matter(compile_model(generate(25, 50, 100, 0)), shaped=True)
    assert not vendors_matter(compile_model(generate(30, 40, 160, 0)), shaped=True)
