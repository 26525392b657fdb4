"""Chooses the set of vendors apart from the order quantities.

At the costs of a Lagrangian decomposition the problem is a tender, for which `solver.award` gives
sets worth trying and a bound. Each set then gets a genetic search of its own, for the awards and
quantities, which is quick as it has few options a lot.
"""

import sys
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.award import Selected, select
from solver.coupled.search import Genetic
from solver.coupled.search.starts import economic_quantities
from solver.coupled.vendors.decomposition import Decomposition
from solver.model import Model
from solver.problem import NO_PACKAGE
from solver.programs.region import Region, propagated
from solver.result import OPTIMAL_GAP, Plan
from solver.rules import AT_MOST, Amount
from solver.run import Run
from solver.search import SearchParts
from solver.sizing.multiples import snapped

# Up to this many options one search and HiGHS do as well. So they do up to this many lots, where
# the BOM is full, as in the paper: there the order limits are the difficulty.
_FEW_OPTIONS, _FEW_LOTS = 300, 150
# Fixed costs below this share of the purchases leave nearly every vendor in use.
_SLIGHT = 0.003
# A set's search sees so many of each lot's cheapest options. Dearer ones hardly ever win.
_CORE = 12
# How many of the choices that one selection ends with are tried.
_FINALISTS = 2
# With the set given, little is left to find: its search stalls after so many idle children.
_PATIENCE = 20
# The shares of the time limit by which each step ends. Plans come early, and hardly improve after
# the first second, so most of the time is the bound's.
_NEIGHBOURS_BY, _SEARCH_BY, _ROOT_BY, _NARROWED_BY, _TREE_BY = 0.2, 0.3, 0.5, 0.7, 0.9
# A set that a step ends with gets this share more.
_GRACE = 0.1
# For `select`: a first good choice, the root's bound, or the whole tree.
_CHOICE, _ROOT, _TREE = None, 0, sys.maxsize


def vendors_matter(model: Model, shaped: bool) -> bool:
    """Whether the set of vendors is the main question, or there are too many to search at once."""
    options, problem = model.options, model.problem
    if len(options) <= _FEW_OPTIONS:
        return False
    cheapest = model.cheapest(options.cost)
    used = np.unique(options.vendor[cheapest])
    counts = (each for each in model.constraints if each.amount is Amount.VENDORS)
    if any(c.sign == AT_MOST and c.broken(model.awards.subset(cheapest)).any() for c in counts):
        return True
    if shaped and (model.lots < _FEW_LOTS or _held_by_limits(model)):
        return False
    if len(options) > _CORE * model.lots:
        return True
    largest_half = np.sort(model.capacity[used])[len(used) // 2 :]
    if largest_half.sum() < problem.material_demand.sum():
        return False
    costly = problem.vendors.fixed_cost[used].sum() > _SLIGHT * options.cost[cheapest].sum()
    return bool(costly or len(model.deals) or any(c.winners_only for c in model.constraints))


def _held_by_limits(model: Model) -> bool:
    """Whether most quotes forbid the economic quantities. Lots then never agree on an order."""
    return bool(np.mean(model.misses(economic_quantities(model)) > 0) > 0.5)


class VendorSetSearch:
    """`region` must have all the model's options."""

    def __init__(
        self, model: Model, region: Region, run: Run, rng: np.random.Generator, parts: SearchParts
    ) -> None:
        self.model, self.run, self._rng, self._parts = model, run, rng, parts
        self._economic = np.clip(economic_quantities(model), *region.quantity)
        self._decomposition = Decomposition.around(model, region.quantity, self._economic)
        self._costs = self._decomposition.costs(np.arange(len(model.options)))
        self._searches: dict[bytes, tuple[Ints, Genetic]] = {}
        run.raise_bound(self._decomposition.least(self._costs))

    def begin(self, start: Plan | None) -> None:
        """A first plan at once, if the economic quantities allow one, then the root's bound."""
        model, run = self.model, self.run
        if start is not None and len(start.order_quantities) == len(model.problem.line_demand):
            known = (start.quotes < len(model.problem.quotes)).all()
            if known and run.offer(start):
                self._try(*self._best(), _NEIGHBOURS_BY)
        if run.best is None:
            self._reselect(_CHOICE, 1.0)
        for choice in self._select(self._costs, _CHOICE).choices[:1]:
            self._try(choice, self._economic, _NEIGHBOURS_BY)
        self._bound(_ROOT, _ROOT_BY)
        for _, genetic in self._searches.values():
            if run.best is None:
                genetic.initialise()

    def improve(self) -> None:
        """From a plan: its neighbouring sets, a search of the best, and the tree's bound."""
        run, vendor = self.run, self.model.options.vendor
        for dropped in np.unique(vendor[self._best()[0]]).tolist():
            if not run.over(_NEIGHBOURS_BY):
                costs = np.where(vendor == dropped, np.inf, self._costs)
                selected = self._select(costs, _CHOICE, _NEIGHBOURS_BY)
                self._try_hopeful(selected.choices[:1], _NEIGHBOURS_BY)
        self.evolve(_SEARCH_BY)
        if not run.over(_ROOT_BY):
            self._reselect(_ROOT, _ROOT_BY)
        if not run.over(_TREE_BY):
            run.stage = "Proving"
            self._bound(_TREE, _TREE_BY)

    def evolve(self, share: float) -> None:
        """Search the best plan's set until that stalls."""
        if not self.run.over(share):
            genetic = self._try(*self._best(), share)
            genetic.initialise()
            genetic.evolve(min(genetic.patience, _PATIENCE), share)

    def narrowed(self, region: Region) -> Region | None:
        """The region with the vendors fixed that every cheaper plan has. None if there is none."""
        model, run, used = self.model, self.run, region.used.copy()
        vendor = model.options.vendor
        for dropped in np.unique(vendor[self._best()[0]]).tolist():
            if run.over(_NARROWED_BY):
                break
            costs = np.where(vendor == dropped, np.inf, self._costs)
            others = self._select(costs, _TREE, _NARROWED_BY, None, run.cost - model.constant)
            if (bound := model.constant + others.bound) >= run.cost * (1 - OPTIMAL_GAP):
                used[0, dropped] = 1
                run.cap_bound(bound)
            self._try_hopeful(others.choices[:1], _NARROWED_BY)
        if used[0].sum() == model.vendor_limits[1]:
            used[1, : model.vendors] = used[0, : model.vendors]
        if (narrowed := propagated(model, replace(region, used=used))) is None:
            run.raise_bound(run.cost)
        return narrowed

    def _reselect(self, nodes: int | None, share: float) -> None:
        """The best choice among the options that admit the best plan's quantities as they are."""
        model, run = self.model, self.run
        start, quantities = self._best() if run.best else (None, self._economic)
        quantities = snapped(model.lines.multiple, quantities)
        costs = np.where(model.misses(quantities) > 0, np.inf, model.option_costs(quantities))
        for choice in self._select(costs, nodes, share, start).choices[:1]:
            if run.offer(model.plan(choice, quantities)) and start is not None:
                self._try(choice, quantities, share + _GRACE)

    def _bound(self, nodes: int, share: float) -> None:
        """Raise the run's bound, and try the sets that this turns up."""
        model, run, start = self.model, self.run, None
        if run.over():
            return
        if run.best:
            start = self._best()[0]
            self._decomposition = self._decomposition.reconciled(self._core(start), run.halted)
            self._costs = self._decomposition.costs(np.arange(len(model.options)))
        selected = self._select(self._costs, nodes, share, start)
        run.raise_bound(model.constant + selected.bound)
        self._try_hopeful(selected.choices[:_FINALISTS], share)

    def _select(
        self,
        costs: Floats,
        nodes: int | None,
        share: float = 1.0,
        start: Ints | None = None,
        cutoff: float = np.inf,
    ) -> Selected:
        selected = select(self.model, costs, self.run, self._rng, nodes, start, share, cutoff)
        if nodes is _CHOICE and not selected.choices and self.run.best is None:
            return self._select(costs, _ROOT, share)  # Under hard rules, choices come of the root.
        return selected

    def _best(self) -> tuple[Ints, Floats]:
        assert self.run.best is not None
        model, plan = self.model, self.run.best[0]
        choice = model.choice_of(plan.quotes, plan.shares)
        choice = np.where(choice >= 0, choice, model.cheapest(self._costs))
        return choice, plan.order_quantities[model.lines.index]

    def _used(self, choice: Ints) -> Bools:
        return np.bincount(self.model.options.vendor[choice], minlength=self.model.vendors) > 0

    def _in_set(self, choice: Ints) -> Bools:
        """The options of the choice's *set*: its vendors and its packages, and where a constraint
        limits the vendors of a group, only those that it has there."""
        model, quote = self.model, self.model.options.quote
        package = model.problem.quotes.package[quote]
        among = self._used(choice)[model.options.vendor]
        among &= np.isin(package, np.append(package[choice], NO_PACKAGE))
        for each in model.constraints:
            if each.amount is Amount.VENDORS and each.sign == AT_MOST:
                seat = each.group[quote].astype(np.int64) * model.vendors + model.options.vendor
                among &= (seat < 0) | np.isin(seat, seat[choice])
        return among

    def _core(self, choice: Ints) -> Ints:
        """The choice, and each lot's cheapest few options in its set."""
        lot, among = self.model.options.lot, np.flatnonzero(self._in_set(choice))
        among = among[np.lexsort((self._costs[among], lot[among]))]
        rank = np.arange(len(among)) - np.searchsorted(lot[among], lot[among])
        return np.union1d(among[rank < _CORE], choice)

    def _try_hopeful(self, choices: list[Ints], share: float) -> None:
        """Try those of new sets that, at the decomposed costs, are below the best plan."""
        model, run = self.model, self.run
        for choice in choices:
            used = self._used(choice)
            spend = sum_by(model.options.vendor[choice], model.options.spend[choice], len(used))
            vendors = model.problem.vendors.fixed_cost - model.rebates(np.arange(len(used)), spend)
            cost = model.constant + self._costs[choice].sum() + vendors @ used
            is_new = self._in_set(choice).tobytes() not in self._searches
            if is_new and cost < run.cost and not run.over():
                self._try(choice, self._best()[1] if run.best else self._economic, share + _GRACE)

    def _try(self, choice: Ints, quantities: Floats, share: float) -> Genetic:
        """Hand a choice to the search of its set, which may work until `share` of the time."""
        key = self._in_set(choice).tobytes()
        if key not in self._searches or not np.isin(choice, self._searches[key][0]).all():
            core = self._core(choice)
            genetic = Genetic(self.model.restricted(core), self.run, self._rng, self._parts)
            self._searches[key] = core, genetic
        core, genetic = self._searches[key]
        genetic.search.share = min(share, 1.0)
        genetic.sketch(np.searchsorted(core, choice), quantities)
        return genetic
