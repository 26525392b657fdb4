"""The cost that counts most against a lower price."""

from dataclasses import replace

import numpy as np

from solver.answers.why.switches import Switches
from solver.arrays import Floats, Ints
from solver.referee.awards import AwardCosts, cost_awards

FIXED_COST, FREIGHT, DELIVERY = "Fixed cost", "Freight", "Delivery charge"
PREFERENCE, TOP_UP = "Preference", "Surplus for Min order value"
DUTY, REJECTS, SURPLUS, STOCK, REBATE = "Duty", "Defect rate", "Surplus", "Stock", "Rebate"


def handicaps(switches: Switches, chosen: Ints) -> list[str]:
    """For some switches of different awards, the part of the cost that each raises most."""
    problem, quote, award = switches.problem, switches.quote[chosen], switches.award[chosen]
    moved = replace(
        switches.plan,
        quotes=quote,
        shares=switches.share[chosen],
        award_quantities=switches.order[chosen],
    )
    each = cost_awards(problem, moved)
    new, old = _parts(each), _parts(switches.awards)
    rises = {FIXED_COST: switches.fixed[chosen]} | {
        name: new[name] - old[name][award] for name in new
    }
    spend = (switches.price * switches.bought)[chosen]
    baskets, held = switches.baskets, switches.awards
    comes = baskets.change(quote, spend, each.orders, 1)
    goes = baskets.change(switches.plan.quotes[award], held.spend[award], held.orders[award], -1)
    rises[REBATE] = comes[0] + goes[0]
    # On a shared delivery the basket has the charges.
    rises[DELIVERY] = comes[1] + each.delivery * (baskets.orders[switches.gainer[chosen]] == 0)
    rises[DELIVERY] += goes[1] - held.delivery[award] * (
        baskets.orders[switches.loser[chosen]] == 0
    )
    small = baskets.too_small(switches.gainer[chosen], (switches.price * switches.volume)[chosen])
    rises[TOP_UP], rises[SURPLUS] = rises[SURPLUS] * small, rises[SURPLUS] * ~small
    names = list(rises)
    return [names[place] for place in np.argmax(list(rises.values()), axis=0).tolist()]


def _parts(each: AwardCosts) -> dict[str, Floats]:
    return {
        FREIGHT: each.unit_freight + each.distance_freight,
        DELIVERY: each.delivery,
        DUTY: each.duty,
        PREFERENCE: -each.preference_credit,
        REJECTS: each.rejects,
        SURPLUS: each.net_price * (each.bought - each.volume),
        STOCK: each.ordering + each.cycle_holding + each.safety_holding + each.shortage,
    }
