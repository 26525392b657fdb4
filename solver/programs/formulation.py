"""The relaxation of a region: a disjunctive (convex hull) formulation, linear or mixed-integer.

Each line has its quantity Q and a reciprocal, held above 1/Q by tangents. The product y · w is
linearised option by option: an `awards` column pays for the low end of its range of w, and
a `busy` column takes it to the high end. A lot's order lies from Σ y · least to Σ y · most. Both
are exact once the awards are whole. Quantities are measured against `centre`, to keep them near 1.
"""

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by
from solver.model import Model
from solver.programs.lines import add_lines, add_matrix
from solver.programs.program import Program
from solver.programs.rebates import add_deals
from solver.programs.region import Region
from solver.programs.rules import add_rules
from solver.programs.shape import Shape

# A range of w that reaches this many times further than the tangents is treated as endless. Such
# ranges come of a Min order or a multiple of 1, and would swamp the rest of their row.
_FAR = 10
# A plan costs at least so many of the program's units, which keeps differences between options well
# above HiGHS's absolute tolerances.
_UNITS, _UNITS_A_LOT = 1e3, 10


class Formulation:
    """`linked` marks the options whose y ≤ x row is written out; None is all of them.

    A line's multiples are whole if its range holds at most `most_steps` of them.
    """

    def __init__(
        self,
        model: Model,
        region: Region,
        centre: Floats,
        tangents: Floats,
        *,
        whole: bool = False,
        linked: Bools | None = None,
        shape: Shape | None = None,
        most_steps: float = 0,
    ) -> None:
        self.model = part = model.restricted(region.options)
        self.region, self.centre, self._whole = region, centre, whole
        self._pair = model.pair[region.options]
        options, lines = part.options, part.lines
        cost = options.cost + options.rate * region.traffic[0]
        size = part.lot_least(cost).sum() + lines.per_order @ (1 / centre) + lines.per_unit @ centre
        fixed = model.problem.vendors.fixed_cost
        size += np.median(fixed)
        self.program = program = Program(
            model.constant, (size or 1.0) / max(_UNITS, _UNITS_A_LOT * part.lots)
        )

        self.awards = program.add_columns("award", cost, whole=whole, ids=region.options)
        fixed = np.append(fixed, model.deals.fixed)
        self.used = program.add_columns("used", fixed, region.used[0], region.used[1], whole)
        self.quantity, self.reciprocal, self.tangent_rows = add_lines(
            program, part, lines.per_order, region.quantity, centre, tangents, most_steps, not whole
        )
        # The second column of each option that has one, or -1.
        self.busy = np.full(len(options), -1)
        self.extra = np.zeros(len(options))
        self.overflow_rows: Ints = np.zeros(0, int)
        self.overflow_rates: Floats = np.zeros(0)
        self._add_freight(cost, tangents)
        self.choice_rows = program.add_rows("choice", part.lots, 1, 1)
        self._put_awards(self.choice_rows[options.lot], np.arange(len(options)), 1.0)
        if shape is not None and region.pace[1] < np.inf:
            self._add_shape(shape)
        self._add_orders()
        self._add_links(None if linked is None else linked[region.options])
        # The columns of the deals' spends and then of the rules' helpers, and their upper bounds.
        self.others, self.other_tops = add_rules(
            program, model, region, self.used, self._put_awards, whole
        )
        if len(model.deals):
            spend, most = add_deals(program, part, self.used, self._put_awards)
            self.others = np.append(spend, self.others)
            self.other_tops = np.append(most, self.other_tops)

    def choice(self, values: Floats) -> Ints:
        """The option of each lot that has the largest y, as the whole model numbers them."""
        return self.region.options[self.model.cheapest(-self.shares(values))]

    def exclude(self, choice: Ints) -> None:
        """Rule out one choice of the region."""
        row = self.program.add_rows("excluded", 1, -np.inf, len(choice) - 1)
        option = np.searchsorted(self.region.options, choice)
        self._put_awards(np.repeat(row, len(option)), option, 1.0)

    def holds(self, region: Region) -> Bools:
        """Which of the program's options are left in a part of its region."""
        held = np.zeros(len(self.awards), bool)
        held[np.searchsorted(self.region.options, region.options)] = True
        return held

    def fixed_by(self, region: Region) -> tuple[Ints, Floats]:
        """The columns that a part of the program's region decides, and their values."""
        gone, decided = ~self.holds(region), region.used[0] == region.used[1]
        unused = np.append(self.awards[gone], self.busy[gone & (self.busy >= 0)])
        return np.append(unused, self.used[decided]), np.append(0 * unused, region.used[0, decided])

    def shares(self, values: Floats) -> Floats:
        """y, by option of the region."""
        if self._whole:
            return values[self.awards]
        return values[self.awards] + np.where(self.busy >= 0, values[self.busy], 0)

    def _put_awards(self, rows: Ints, option: Ints, value: Floats | float) -> None:
        """Entries on y. In a linear program y is the sum of both columns, which saves a row."""
        self.program.put(rows, self.awards[option], value)
        if not self._whole:
            has = self.busy[option] >= 0
            self.program.put(rows[has], self.busy[option[has]], (value * has)[has])

    def _add_freight(self, cost: Floats, tangents: Floats) -> None:
        model, program, region = self.model, self.program, self.region
        options, (low, high) = model.options, region.traffic
        lots = np.flatnonzero(model.lot_greatest(options.rate) > 0)
        if not len(lots):
            return
        # Where the data put no limit on w, the tangents do: they never ask for a reciprocal above
        # twice that of their lowest point. Multipliers must hold for the true 1/Q, though, so a
        # linear program lets traffic overflow at the lot's lowest rate.
        lowest = np.minimum(tangents.min(axis=0), region.quantity[1])
        reach = 2 * model.traffic.times(1 / lowest)[options.lot]
        far = high > _FAR * np.maximum(reach, low)
        endless = model.lot_greatest(1.0 * far) > 0
        extra = np.where(far, np.maximum(reach, low), high) - low
        self.extra = extra
        row = np.full(model.lots, -1)
        typical = model.traffic.times(1 / self.centre)
        loose = endless[lots] | (_FAR * region.quantity[0] < lowest).any()
        row[lots] = program.add_rows("traffic", lots, np.where(loose, -np.inf, 0), 0, typical[lots])
        scaled = model.traffic.with_values(model.traffic.value / self.centre[model.traffic.column])
        add_matrix(program, row[lots], lots, scaled, self.reciprocal)

        option = np.flatnonzero((row[options.lot] >= 0) & (extra > 0))
        own_cost = (options.rate * extra + (0 if self._whole else cost))[option]
        self.busy[option] = program.add_columns("busy", own_cost, ids=region.options[option])
        carried = extra + (0 if self._whole else low)
        program.put(row[options.lot[option]], self.busy[option], -carried[option])
        if self._whole:
            within = program.add_rows("busy", option, -np.inf, 0)
            program.put(within, self.busy[option], 1.0)
            program.put(within, self.awards[option], -1.0)
        option = np.flatnonzero(row[options.lot] >= 0)
        program.put(row[options.lot[option]], self.awards[option], -low[option])

        lots = lots[endless[lots] & (not self._whole)]
        self.overflow_rows, self.overflow_rates = row[lots], model.lot_least(options.rate)[lots]
        overflow = program.add_columns(
            "overflow", self.overflow_rates * typical[lots], 0, np.inf, ids=lots
        )
        program.put(row[lots], overflow, -typical[lots])

    def _add_shape(self, shape: Shape) -> None:
        """The slice of the pace s, and r above a tangent of one hyperbola and below a chord."""
        program, (slow, fast), (even, uneven) = self.program, self.region.pace, self.region.spread
        pace, size, middle = (
            shape.pace / self.centre,
            shape.size * self.centre,
            np.sqrt(slow * fast),
        )
        program.put(
            program.add_rows("pace", 1, slow, fast, middle / len(pace)), self.reciprocal, pace
        )
        chord = uneven * (slow + fast) / middle
        sides = ("tangent", even, 2 * even, np.inf), ("chord", uneven, -np.inf, chord)
        for name, spread, low, high in sides:
            if 1 < spread < np.inf:
                row = program.add_rows(f"spread {name}", 1, low, high, 1 / len(pace))
                program.put(row, self.reciprocal, pace * spread / middle)
                program.put(row, self.quantity, size * middle)

    def _add_orders(self) -> None:
        model, program, region = self.model, self.program, self.region
        usage, lot, high = model.usage, model.options.lot, region.quantity[1]
        typical = usage.times(self.centre)
        scaled = usage.with_values(usage.value * self.centre[usage.column])
        least, most = region.order
        sides = (
            (
                least,
                0,
                np.inf,
                max_by(lot, model.options.least - least * (1 - 1e-9), model.lots) > 0,
            ),
            (most, -np.inf, 0, min_by(lot, most, model.lots) < usage.times(high)),
        )
        self.order_rows = np.full((2, model.lots), -1)
        for row, (limit, below, above, binds) in zip(self.order_rows, sides, strict=True):
            lots = np.flatnonzero(binds & (usage.counts > 0))
            row[lots] = program.add_rows(f"order {below}", lots, below, above, typical[lots])
            add_matrix(program, row[lots], lots, scaled, self.quantity)
            option = np.flatnonzero(row[lot] >= 0)
            self._put_awards(row[lot[option]], option, -limit[option])

    def _add_links(self, linked: Bools | None) -> None:
        program, vendor = self.program, self.model.options.vendor
        option = np.arange(len(vendor)) if linked is None else np.flatnonzero(linked)
        option = option[self.region.used[0, vendor[option]] == 0]
        pairs, first, row = np.unique(self._pair[option], return_index=True, return_inverse=True)
        rows = program.add_rows("link", pairs, -np.inf, 0)
        self._put_awards(rows[row], option, 1.0)
        self.link_rows, self.link_vendors = rows, vendor[option[first]]
        program.put(rows, self.used[self.link_vendors], -1.0)
