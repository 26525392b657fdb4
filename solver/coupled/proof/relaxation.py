"""Bounds one node of the tree by its linear relaxation.

`relax` writes a program for the node's region, and narrows the region by its multipliers.
`reoptimise` solves an ancestor's program again with some columns fixed, in a fifth of the time.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.coupled.proof.tightening import lagrangian, tightened, with_fixings, without_multipliers
from solver.model import Model
from solver.programs.formulation import Formulation
from solver.programs.lines import TANGENT_STEP
from solver.programs.program import Answer, Basis
from solver.programs.region import Region
from solver.programs.shape import Shape
from solver.run import Run

# Above this many rows interior points beat the simplex method, by ten times on a large catalogue.
_LARGE = 5000
# From a near basis, steepest-edge weights take longer to set up than the few steps that they save.
_DANTZIG = 0
# Up to this many options, writing out every y ≤ x row is quicker than finding those needed.
_ALL_LINKED = 300
# Tangents lie on grids, each given as its steps and the number of points on either side: close by,
# and far enough out to limit 1/Q. The fine one is added within this gap, where the error of the
# others would be much of what is left.
_GRIDS, _FINE_GRIDS, _CLOSE_GAP = ((8, 4), (64, 2)), ((2, 3),), 0.005
# A round that closes this share of the gap is cheaper than a branch, so another follows.
_GOOD_ROUND = 0.3
# The next centre is at least this share of the last, as a relaxed quantity may be 0.
_LEAST_MOVE = 1e-2
# A share this close to 0 or 1 is whole, by HiGHS's tolerances.
_WHOLE = 1e-6
# Options that miss the order and options that admit it are parted if each side has such a share.
_NOTABLE = 0.05


@dataclass(frozen=True, eq=False)
class Point:
    """A relaxed solution. Errors estimate the cost that it avoids by being vague.

    `rivals` are the options that stand apart from their lot's `choice`, should it be split.
    """

    choice: Ints
    rivals: Ints
    quantities: Floats
    used: Floats
    lot_errors: Floats
    vendor_errors: Floats


@dataclass(frozen=True, eq=False)
class Node:
    """`linked` marks the options whose y ≤ x row proved to be needed, here or above.

    `form` is the program that was last solved for the node, and `written_at` its bound when new.
    A `settled` node has had all its rounds of narrowing.
    """

    region: Region
    bound: float
    centre: Floats
    linked: Bools
    point: Point | None = None
    basis: Basis | None = None
    form: Formulation | None = None
    written_at: float = -np.inf
    settled: bool = False


def first_node(model: Model, region: Region, centre: Floats) -> Node:
    """The whole problem, bounded by taking each lot and each line at its cheapest."""
    bound = without_multipliers(model, region).bound
    linked = np.full(len(model.options), len(model.options) <= _ALL_LINKED)
    return Node(region, bound, np.clip(centre, *region.quantity), linked)


def affordable(model: Model, node: Node, cutoff: float) -> Node | None:
    """The node without what is too dear on its own, as a placeholder price or Min order is."""
    left = tightened(model, node.region, without_multipliers(model, node.region), cutoff, None)
    if left is None:
        return None
    return replace(node, region=left, centre=np.clip(node.centre, *left.quantity))


def relax(
    model: Model, shape: Shape | None, node: Node, cutoff: float, run: Run, rounds: int
) -> Node | None:
    """The node with a better bound and region; None if it holds no plan below the cutoff."""
    for _ in range(rounds):
        if run.halted():
            break
        tangents = _tangents(node.centre, cutoff - node.bound < _CLOSE_GAP * abs(node.bound))
        form = Formulation(
            model, node.region, node.centre, tangents, linked=node.linked, shape=shape
        )
        answer = _solved(form, node, run)
        if answer.bound == np.inf:
            return None
        if answer.duals is None or answer.values is None:
            break
        dual = lagrangian(form, node.region, answer.duals)
        if rounds > 1:
            region = tightened(model, node.region, dual, cutoff, shape)
        else:  # Narrowing the ranges takes as long as the program, and pays only over rounds.
            region = with_fixings(model, node.region, dual, cutoff)
        if region is None:
            return None
        before, node = node.bound, _after(node, form, answer, region, dual.bound)
        node = replace(node, written_at=node.bound)
        # Go again if w or the pace has only now got a limit, if the round paid well, or if the
        # solution lies where the tangents were far apart.
        limited = len(form.overflow_rows) and np.isfinite(region.traffic).all()
        if limited or region.pace[1] < form.region.pace[1] == np.inf:
            continue
        slack = 1 / node.centre - answer.values[form.reciprocal] / form.centre
        coarseness = float(np.abs(dual.per_order) @ np.maximum(slack, 0))
        if max(node.bound - before, 2 * coarseness) < _GOOD_ROUND * (cutoff - node.bound):
            break
    return node


def reoptimise(model: Model, node: Node, cutoff: float, run: Run) -> Node | None:
    """As `relax`, for a node that differs from its program only in options and vendors."""
    assert node.form is not None
    answer = _solved(node.form, node, run)
    if answer.duals is None or answer.values is None:
        return None if answer.bound == np.inf else node
    dual = lagrangian(node.form, node.region, answer.duals)
    region = with_fixings(model, node.region, dual, cutoff)
    return _after(node, node.form, answer, region, dual.bound) if region else None


def _solved(form: Formulation, node: Node, run: Run) -> Answer:
    large = form.program.row_count > _LARGE
    return form.program.solve(
        run.seconds_left,
        run.halted,
        basis=None if large else node.basis,
        fixed=form.fixed_by(node.region),
        presolve="off",
        simplex_scale_strategy=0,
        simplex_dual_edge_weight_strategy=_DANTZIG if node.basis and not large else -1,
        solver="ipm" if large else "simplex",
        run_crossover="off",
    )


def _after(node: Node, form: Formulation, answer: Answer, region: Region, bound: float) -> Node:
    """The node with what its program's answer showed."""
    assert answer.values is not None and answer.duals is not None
    point, linked = _point(form, answer.values, answer.duals), node.linked
    unlinked = form.shares(answer.values) > point.used[form.model.options.vendor] + _WHOLE
    if unlinked.any():
        linked = linked.copy()
        linked[form.region.options[unlinked]] = True
    bound = max(node.bound, bound)
    return Node(region, bound, point.quantities, linked, point, answer.basis, form, node.written_at)


def _tangents(centre: Floats, fine: bool) -> Floats:
    """Points near the centre on fixed grids, so that like programs share most of their columns."""
    at, grids = np.log(centre) / TANGENT_STEP, _GRIDS + _FINE_GRIDS * fine
    steps = [(np.floor(at / grid) + k) * grid for grid, n in grids for k in range(1 - n, n + 1)]
    return np.exp(TANGENT_STEP * np.array(steps))


def _point(form: Formulation, values: Floats, duals: Floats) -> Point:
    model, region = form.model, form.region
    options, lot = model.options, model.options.lot
    share, used = form.shares(values), values[form.used]
    quantities = np.maximum(values[form.quantity], _LEAST_MOVE) * form.centre
    order = model.usage.times(quantities)[lot]
    traffic = model.traffic.times(values[form.reciprocal] / form.centre)[lot]
    busy = np.where(form.busy >= 0, values[form.busy], 0)
    unpaid = share * (traffic - region.traffic[0]) - busy * form.extra
    errors = np.abs(sum_by(lot, options.rate * unpaid, model.lots))
    outside = np.abs(order - np.clip(order, options.least, options.most))
    pressure = np.abs(np.append(duals, 0)[form.order_rows]).sum(axis=0)
    errors += pressure * sum_by(lot, share * outside, model.lots)
    cost = options.cost + options.rate * traffic
    mean = sum_by(lot, share * cost, model.lots)
    errors += sum_by(lot, share * np.abs(cost - mean[lot]), model.lots)
    choice = model.cheapest(-share)
    rivals = np.ones(len(lot), bool)
    rivals[choice] = False
    for missed in (order < options.least, order > options.most):
        apart = missed != missed[choice][lot]
        rivals = np.where((sum_by(lot, share * apart, model.lots) > _NOTABLE)[lot], apart, rivals)
    worth = sum_by(form.link_vendors, -duals[form.link_rows], model.vendors)
    worth = np.maximum(worth, model.problem.vendors.fixed_cost)
    if len(deals := model.deals):
        # A deal in doubt answers for the rebate that its vendor is given but has not earned.
        spend = sum_by(options.vendor, share * options.spend, model.vendors)
        on_deals = values[form.others[: len(deals)]] * model.typical_spend
        given = deals.rebate * on_deals - deals.fixed * used[model.vendors :]
        unearned = sum_by(deals.vendor, given, model.vendors)
        unearned -= model.rebates(np.arange(model.vendors), spend)
        worth = np.append(worth, 2 * np.maximum(unearned, 0)[deals.vendor])
    doubt = np.minimum(used, 1 - used)
    return Point(
        region.options[choice],
        region.options[rivals],
        quantities,
        used,
        np.where(share[choice] < 1 - _WHOLE, errors + 1e-9, 0),
        np.where(doubt > _WHOLE, worth * doubt + 1e-9, 0),
    )
