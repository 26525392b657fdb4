"""Where to split a region: by how far its relaxed solution is from a plan, and by pseudocosts.

A split's gain in the bound is estimated from that solution, and corrected by what like splits have
gained so far: those of the same kind, and for a lot, those of the same lot.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.coupled.proof.leaves import SETTLED_GAP
from solver.coupled.proof.relaxation import Node
from solver.model import Model
from solver.programs.region import Region, propagated
from solver.programs.shape import Shape
from solver.result import OPTIMAL_GAP

# The tree aims a little inside the gap that counts as proof, so that rounding cannot undo it.
_PROOF_GAP = 0.9 * OPTIMAL_GAP
# A kind's yield is its gain for each unit hoped for. It starts midway, follows about the last
# twenty splits, and one lucky split counts for at most three.
_FIRST_YIELD, _MEMORY, _MOST_YIELD = 0.5, 20, 3
# Neither one part that gains nothing, nor a run of them, may rule a kind out for good.
_LEAST_YIELD = 0.05
# A lot starts as if it had been split this often, at the mean yield.
_LOT_PRIOR = 1.0


@dataclass(frozen=True, eq=False)
class Split:
    """Regions that together hold all plans of a node, and the gain that was hoped for.

    Parts that differ from the node only in options and vendors can use its program as it is.
    """

    parts: list[Region]
    kind: str
    estimate: float
    lot: int = 0

    @property
    def keeps_ranges(self) -> bool:
        return self.kind in ("lot", "vendor")


class Brancher:
    """With a shape, branches on all four kinds, each estimate scaled by how well its kind has paid.

    Without one, branches on vendors alone until the set is fixed: where capacity is tight, a wrong
    set is the mistake that HiGHS is slowest to mend, while it solves a given set quickly.
    A node that cannot beat the best plan by more than `gap` is dropped.
    """

    def __init__(self, model: Model, shape: Shape | None) -> None:
        self._model, self.shape = model, shape
        self.gap = _PROOF_GAP if shape else SETTLED_GAP
        self._yield = dict.fromkeys(("pace", "spread", "lot", "vendor"), _FIRST_YIELD)
        self._lot_yields, self._lot_splits = np.full((2, model.lots), _LOT_PRIOR)
        self._splits = dict.fromkeys(self._yield, 1)

    def learn(self, split: Split, gains: list[float]) -> None:
        """Take in what the two parts gained, as a running mean that favours recent splits."""
        gain = np.sqrt(np.prod(np.maximum(gains, _LEAST_YIELD * max(gains))))
        self._splits[split.kind] += 1
        got, usual = min(gain / split.estimate, _MOST_YIELD), self._yield[split.kind]
        if split.kind == "lot":
            self._lot_yields[split.lot] += got / (usual + _LEAST_YIELD)
            self._lot_splits[split.lot] += 1
        self._yield[split.kind] += (got - usual) / min(self._splits[split.kind], _MEMORY)

    def split(self, node: Node) -> Split | None:
        """None for a leaf."""
        model, region, point = self._model, node.region, node.point
        if point is None:
            return None
        lot = model.options.lot[region.options]
        lots = point.lot_errors * (np.bincount(lot, minlength=model.lots) > 1)
        offers = np.bincount(model.options.vendor[region.options], minlength=model.vendors) > 0
        undecided = np.append(offers, offers[model.deals.vendor]) & (
            region.used[0] < region.used[1]
        )
        vendors = point.vendor_errors * undecided
        if not self.shape:
            undecided[model.vendors :] = False
            lots, vendors = 0 * lots, vendors + 1e-9 * (1 + point.used) * undecided
        lots = lots * self._lot_yields / self._lot_splits
        estimates = {"lot": lots.max(), "vendor": vendors.max()}
        (slow, fast), (least, most) = region.pace, np.sqrt(np.maximum(region.spread, 1) - 1)
        if self.shape and most < np.inf:
            # A lot's w strays from the mean by about half the root of the spread's excess.
            by_pace, by_spread = np.log(fast / slow) / 2, (most - least) / 2
            scale = lots.sum() / (by_pace + most / 2 + 1e-9)
            estimates |= {"pace": scale * by_pace, "spread": scale * by_spread}
        kind = max(estimates, key=lambda kind: estimates[kind] * (self._yield[kind] + _LEAST_YIELD))
        if estimates[kind] <= 0:
            return None

        if kind == "pace":
            middle = float(np.sqrt(slow * fast))
            parts = [replace(region, pace=pace) for pace in ((slow, middle), (middle, fast))]
        elif kind == "spread":
            (even, uneven), middle = region.spread, float(1 + ((least + most) / 2) ** 2)
            parts = [
                replace(region, spread=spread) for spread in ((even, middle), (middle, uneven))
            ]
        elif kind == "vendor":
            parts = [replace(region, used=region.used.copy()) for _ in range(2)]
            parts[0].used[:, vendors.argmax()], parts[1].used[:, vendors.argmax()] = 0, 1
        else:
            inside, estimates["lot"] = lot == lots.argmax(), point.lot_errors[lots.argmax()]
            rivals = inside & np.isin(region.options, point.rivals, assume_unique=True)
            if not 0 < rivals.sum() < inside.sum():
                rivals = np.arange(len(lot)) == inside.argmax()
            parts = [region.keeping(rivals | ~inside), region.keeping(~rivals)]
        if self.shape and kind in ("pace", "spread"):
            narrowed = [self.shape.narrowed(part) for part in parts]
        elif kind == "vendor":
            narrowed = [propagated(model, part) for part in parts]
        else:
            narrowed = [*parts]
        left = [part for part in narrowed if part is not None]
        return Split(left, kind, estimates[kind], int(lots.argmax()))
