"""The `hybrid` and `exact` methods for orders tied to products: search, then bound.

1. `search/`: a hybrid genetic search, on all options or on each good set of `vendors/`.
2. `proof/`: range reduction at the root, then spatial branch and bound or outer approximation.

The methods differ only in that `hybrid` limits the nodes. Work is counted in children and nodes,
not seconds, so the same seed gives the same plan unless time runs out.
"""

from functools import cached_property, partial

import numpy as np

from solver.arrays import Floats, Ints
from solver.coupled.proof.branching import Brancher
from solver.coupled.proof.leaves import LeafSolver
from solver.coupled.proof.relaxation import Node, Point, affordable, first_node, relax
from solver.coupled.proof.tightening import without_multipliers
from solver.coupled.proof.tree import Tree
from solver.coupled.search import Genetic
from solver.coupled.threads import Threads
from solver.coupled.vendors import VendorSetSearch, plain_bound, vendors_matter
from solver.model import Model
from solver.model.compiling import admit, compile_model
from solver.problem import TOLERANCE
from solver.programs.feasibility import any_plan
from solver.programs.region import Region, hull, whole_region
from solver.programs.shape import Shape
from solver.result import Plan
from solver.run import Run
from solver.search import SearchParts
from solver.sizing.exact import exact_sizing, held
from solver.sizing.newton import Failure, Sizing

# The share of the time limit after which the search gives way to the bound.
_SEARCH_SHARE = 0.5
# With no plan yet, the search gets this share of its patience and of the time, before HiGHS.
_BRIEFLY = 0.25
# The share of what is left that HiGHS gets to find a first plan. The search tries on after it.
_ANY_PLAN_SHARE = 0.7
# Numbers of options: HiGHS settles a tiny problem at once, and a huge one never.
_TINY, _HUGE = 60, 8000
# Below this many options HiGHS branches on vendors as well as our tree does.
_WORTH_A_TREE = 1000
# HiGHS and the tree search too, so the search before them stalls after so few idle children.
_PATIENCE_BEFORE_PROOF = 12
# The most rounds of narrowing at the root, where a gain serves every node below.
_ROOT_ROUNDS = 6
# The nodes that `hybrid` allows the tree. With a shape they are quick, and about what two cores
# manage in the default time limit. Without one a node's time goes with the options, and the
# allowance is a few seconds' worth: so many options in all, within a range of nodes.
_SHAPED_NODES, _TREE_WORK, _NODES = 5000, 3.2e6, (120, 600)
# If so many nodes leave such a gap, the plan may be what is poor, as where capacity is tight. The
# search then goes on with all its patience, until this share of the time limit at the latest.
_TRIAL_NODES, _SEARCH_GAP, _LAST_SEARCH_SHARE = 200, 0.05, 0.8
# With a gap above this, even a huge problem's relaxation is worth its seconds.
_WIDE_GAP = 0.01


def optimise(
    run: Run,
    rng: np.random.Generator,
    parts: SearchParts,
    start: Plan | None,
    exact: bool,
    threads: int,
) -> None:
    """Give the run its best plan and bound. Some award must bear on a line's quantity."""
    model = admit(compile_model(run.problem))
    region = whole_region(model)
    if region is None:
        run.raise_bound(np.inf)
        return
    pool = Threads(run, threads if len(model.options) > _TINY else 1)
    try:
        hybrid = _Hybrid(model.restricted(region.options), run, rng, parts, exact, pool)
        hybrid.solve(region.renumbered(), start)
    except BaseException:
        run.interrupt()  # Threads still at work must not wait out the time limit.
        raise
    finally:
        pool.close()


class _Hybrid:
    def __init__(
        self,
        model: Model,
        run: Run,
        rng: np.random.Generator,
        parts: SearchParts,
        exact: bool,
        pool: Threads,
    ) -> None:
        self.model, self.run, self.exact, self.pool = model, run, exact, pool
        self._rng, self._parts = rng, parts
        self._huge = len(model.options) > _HUGE
        self._shaped = len(model.options) > _TINY and Shape.suits(model)
        self._sized: dict[bytes, Sizing | None] = {}

    @cached_property
    def genetic(self) -> Genetic:
        return Genetic(self.model, self.run, self._rng, self._parts)

    def solve(self, region: Region, start: Plan | None) -> None:
        model, run = self.model, self.run
        run.raise_bound(without_multipliers(model, region).bound)
        search = self._search_sets if vendors_matter(model, self._shaped) else self._search
        if (root := search(region, start)) is not None and self._worth_proving():
            run.stage = "Proving"
            self._prove(root, Shape(model) if self._shaped else None)

    def _worth_proving(self) -> bool:
        return (self.exact or self._gap > _WIDE_GAP or not self._huge) and not self.run.over()

    @property
    def _gap(self) -> float:
        run = self.run
        return (run.cost - run.lower_bound) / (abs(run.cost) or 1.0)

    def _search(self, region: Region, start: Plan | None) -> Node | None:
        """One genetic search over all options. Gives the root, if there is a plan to prove."""
        model, run, genetic = self.model, self.run, self.genetic
        first = first_node(model, region, genetic.starts[0])
        # A huge relaxation takes seconds, so it gets the other core from the start.
        relaxed = partial(relax, model, None, first, np.inf, run, 1)
        pending = self.pool.begin(relaxed) if self._huge else relaxed
        if start is not None:
            genetic.adopt(start)
        genetic.initialise()
        if self._huge:
            run.raise_bound(plain_bound(model, region, genetic.starts[0]))
        elif run.proven:
            return None
        # A relaxation with no solution is confirmed by the search for any plan, before it counts.
        root = pending() or first
        run.raise_bound(root.bound)
        if root.point:
            self._seed(root.point)
        if run.best is None:
            self._find_any_plan(hopeful=root.point is not None)
        if run.best is None:
            return None
        patience = genetic.patience
        if self._shaped or not self._huge:
            patience = min(patience, _PATIENCE_BEFORE_PROOF)
        last = self._huge and not (self.exact or self._shaped)
        genetic.evolve(patience * (len(model.options) > _TINY), 1.0 if last else _SEARCH_SHARE)
        if model.has_multiples and (best := genetic.search.best) and not run.over():
            self._receive(best.choice, best.sizing.quantities)  # The search only rounds.
        return root

    def _search_sets(self, region: Region, start: Plan | None) -> Node | None:
        """A search for each good set of vendors. Gives the root, if there is a plan to prove."""
        model, run = self.model, self.run
        sets = VendorSetSearch(model, region, run, self._rng, self._parts)
        sets.begin(start)
        if run.best is None and not run.over():
            self._find_any_plan(hopeful=False)
        if run.best is None:
            return None
        sets.improve()
        if self._huge:
            sets.evolve(1.0)
        if not self._worth_proving():
            return None
        narrowed = region if self._huge else sets.narrowed(region)
        if narrowed is None:
            return None
        return first_node(model, narrowed, run.best[0].order_quantities[model.lines.index])

    def _find_any_plan(self, hopeful: bool) -> None:
        run, genetic = self.run, self.genetic
        genetic.evolve(hopeful * int(_BRIEFLY * genetic.patience), _BRIEFLY)
        if run.best is not None or run.over():
            return
        found = any_plan(self.model, _ANY_PLAN_SHARE * run.seconds_left, run.halted)
        if found is False:
            run.raise_bound(np.inf)
        elif isinstance(found, tuple):
            self._receive(*found)
        while run.best is None and not run.over():
            genetic.evolve(1, 1.0)

    def _prove(self, first: Node, shape: Shape | None) -> None:
        model, run = self.model, self.run
        leaves = LeafSolver(model, run, self._receive, self._floor)
        root = self._narrowed(first, shape, leaves.cutoff)
        if root is None:
            return
        region = root.region
        hopeless = len(region.options) > _HUGE and not self.exact
        if shape or (_vendors_in_doubt(root, run) and not hopeless):
            tree = Tree(root, leaves, Brancher(model, shape), self.pool, self._seed)
            nodes = _SHAPED_NODES if shape else np.clip(_TREE_WORK / len(model.options), *_NODES)
            if shape and not tree.grow(_TRIAL_NODES) and self._gap > _SEARCH_GAP:
                self.genetic.evolve(self.genetic.patience, _LAST_SEARCH_SHARE)
            if not tree.grow(np.inf if self.exact else nodes):
                return
            if not tree.stuck or run.over():
                return
            run.cap_bound(tree.floor)
            region = hull(model, [node.region for node in tree.stuck])
        if run.best and not hopeless:
            leaves.close(region, run.best[0].order_quantities[model.lines.index], not self.exact)

    def _narrowed(self, root: Node, shape: Shape | None, cutoff: float) -> Node | None:
        """What is left of the root below the cutoff; None if nothing is, or the run is over."""
        narrowed = affordable(self.model, root, cutoff)
        narrowed = narrowed and relax(self.model, shape, narrowed, cutoff, self.run, _ROOT_ROUNDS)
        self.run.raise_bound(narrowed.bound if narrowed else cutoff)
        if narrowed and narrowed.point:
            self._seed(narrowed.point)
        return None if self.run.halted() else narrowed

    def _seed(self, point: Point) -> None:
        if self._parts.seeding and not self.run.over():
            self.genetic.insert(point.choice, point.quantities)

    def _receive(self, choice: Ints, quantities: Floats) -> Floats | None:
        """Take a whole choice from HiGHS, and give back the best quantities for it."""
        run, search = self.run, self.genetic.search
        if (key := choice.tobytes()) not in self._sized:
            seconds, cutoff = run.seconds_left, run.cost - search.base_cost(choice)
            self._sized[key] = exact_sizing(search.sizer, choice, None, seconds, run.halted, cutoff)
        sizing, kept = self._sized[key], held(self.model, choice, quantities)
        if kept and (sizing is None or kept.cost < sizing.cost * (1 - TOLERANCE)):
            sizing = kept
        if sizing and (self._parts.seeding or run.best is None):
            search.evaluate(choice, sizing=sizing)
            self.genetic.population.add(search.improve(choice, sizing=sizing))
        return sizing.quantities if sizing else None

    def _floor(self, choice: Ints) -> float:
        """A cost that no plan with this choice is below."""
        search = self.genetic.search
        if (base := search.base_cost(choice)) == np.inf:
            return base
        sizing = search.sizer.size(choice, None, self.run.cost - base)
        if isinstance(sizing, Sizing):
            return base + sizing.cost
        return self.run.cost if sizing is Failure.TOO_DEAR else base


def _vendors_in_doubt(root: Node, run: Run) -> bool:
    """Whether vendors that the relaxation uses only in part could account for half of the gap."""
    if root.point is None or len(root.region.options) < _WORTH_A_TREE:
        return False
    return bool(root.point.vendor_errors.sum() > (run.cost - root.bound) / 2)
