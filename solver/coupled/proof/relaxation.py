"""Bounds one region: solve its linear relaxation, narrow it by the multipliers, and repeat."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.coupled.proof.tightening import priced, tightened, unpriced
from solver.model import Model
from solver.programs.formulation import Formulation
from solver.programs.lines import TANGENT_STEP
from solver.programs.program import Basis
from solver.programs.region import Region
from solver.programs.shape import Shape
from solver.run import Run

# Above this many rows interior points beat the simplex method, by ten times on a large catalogue.
_LARGE = 5000
# Up to this many options, writing out every y ≤ x row is quicker than finding those needed.
_ALL_LINKED = 300
# Tangents lie on grids of these many steps: close by, and far enough out to limit 1/Q. The finest
# is added within this gap, where the others' error would be much of what is left.
_GRIDS, _FINEST_GRID, _CLOSE_GAP = (4, 16, 64), 1, 0.003
# A round that closes this share of the gap is cheaper than a branch, so another follows.
_GOOD_ROUND = 0.3
# The next centre is at least this share of the last, as a relaxed quantity may be 0.
_LEAST_MOVE = 1e-2
# A lot that is divided only to fill a capacity avoids about this part of the difference in cost.
_AVOIDED = 0.3
# A share this close to 0 or 1 is whole, by HiGHS's tolerances.
_WHOLE = 1e-6


@dataclass(frozen=True, eq=False)
class Point:
    """A relaxed solution. Errors estimate the cost that it avoids by being vague."""

    choice: Ints
    quantities: Floats
    used: Floats
    lot_errors: Floats
    vendor_errors: Floats


@dataclass(frozen=True, eq=False)
class Node:
    """`linked` marks the options whose y ≤ x row proved to be needed, here or above."""

    region: Region
    bound: float
    centre: Floats
    linked: Bools
    point: Point | None = None
    basis: Basis | None = None


def first_node(model: Model, region: Region, centre: Floats) -> Node:
    """The whole problem, bounded by taking each lot and each line at its cheapest."""
    bound = unpriced(model, region).bound
    linked = np.full(len(model.options), len(model.options) <= _ALL_LINKED)
    return Node(region, bound, np.clip(centre, *region.quantity), linked)


def affordable(model: Model, node: Node, cutoff: float) -> Node | None:
    """The node without what is too dear on its own, as a placeholder price or Min order is."""
    left = tightened(model, node.region, unpriced(model, node.region), cutoff, None)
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
        large = form.program.row_count > _LARGE
        answer = form.program.solve(
            run.seconds_left,
            run.halted,
            basis=None if large else node.basis,
            presolve="off",
            simplex_scale_strategy=0,
            solver="ipm" if large else "simplex",
            run_crossover="off",
        )
        if answer.bound == np.inf:
            return None
        if answer.duals is None or answer.values is None:
            break
        prices = priced(form, answer.duals)
        if (region := tightened(model, node.region, prices, cutoff, shape)) is None:
            return None
        share, used = form.shares(answer.values), answer.values[form.used]
        linked = node.linked.copy()
        linked[node.region.options[share > used[form.model.options.vendor] + _WHOLE]] = True
        point = _point(form, answer.values, answer.duals)
        bound, before = max(node.bound, prices.bound), node.bound
        node = Node(region, bound, point.quantities, linked, point, answer.basis)
        # Go again if w or the pace has only now got a limit, if the round paid well, or if the
        # solution lies where the tangents were far apart.
        limited = len(form.overflow_rows) and np.isfinite(region.traffic).all()
        if limited or region.pace[1] < form.region.pace[1] == np.inf:
            continue
        slack = 1 / point.quantities - answer.values[form.reciprocal] / form.centre
        coarseness = float(np.abs(prices.per_order) @ np.maximum(slack, 0))
        if max(bound - before, 2 * coarseness) < _GOOD_ROUND * (cutoff - bound):
            break
    return node


def _tangents(centre: Floats, fine: bool) -> Floats:
    """Points near the centre on fixed grids, so that like programs share most of their rows."""
    at = np.log(centre) / TANGENT_STEP
    grids = (_FINEST_GRID, *_GRIDS) if fine else _GRIDS
    steps = [(np.floor(at / grid) + k) * grid for grid in grids for k in (-1, 0, 1, 2)]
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
    errors += _AVOIDED * sum_by(lot, share * np.abs(cost - mean[lot]), model.lots)
    choice = model.cheapest(-share)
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
        quantities,
        used,
        np.where(share[choice] < 1 - _WHOLE, errors + 1e-9, 0),
        np.where(doubt > _WHOLE, worth * doubt + 1e-9, 0),
    )
