"""Order quantities for given awards under With products, within an allowance of work.

Newton's method takes about a millisecond where HiGHS can take seconds, so HiGHS is asked only if
the allowance can pay for it.
"""

import numpy as np

from solver.answers.effort import Allowance
from solver.arrays import Floats, Ints
from solver.model.compiling import compile_model
from solver.problem import Problem
from solver.result import Plan
from solver.sizing.exact import exact_sizing, quick_sizing
from solver.sizing.newton import Failure, Sizer, Sizing

# Newton's method takes more steps as more limits bind, and all of them when it does not settle.
_BINDING_A_PRICING = 20
_UNSETTLED = 10


class Repricer:
    """`near` is a like plan, for speed.

    An `essential` one is limited by the clock alone. After `plan` gives None, `gave_up` says
    whether that was for want of time rather than of room.
    """

    def __init__(
        self, problem: Problem, allowance: Allowance, near: Plan, essential: bool = False
    ) -> None:
        self._model = model = compile_model(problem)
        self._sizer = Sizer(model, allowance.expired)
        self._allowance, self._essential = allowance, essential
        choice = model.choice_of(near.quotes, near.shares)
        sizing = None if (choice < 0).any() else self._sizer.size(choice)
        self._start = sizing.multipliers if isinstance(sizing, Sizing) else None
        binding = 0 if self._start is None else np.count_nonzero(self._start)
        self._surcharge = min(binding / _BINDING_A_PRICING, _UNSETTLED)
        self.gave_up = False

    def plan(self, quotes: Ints, shares: Floats) -> Plan | None:
        """Not checked against any vendor's capacity or rule: that is for the referee."""
        model, allowance = self._model, self._allowance
        self.gave_up = False
        choice = model.choice_of(quotes, shares)
        if len(quotes) != len(choice) or (choice < 0).any():
            return None
        sizing: Sizing | Failure | None = quick_sizing(self._sizer, choice, self._start)
        allowance.pricings -= self._surcharge + _UNSETTLED * (sizing is Failure.UNSETTLED)
        rounded = isinstance(sizing, Sizing) and model.has_multiples
        if sizing is Failure.UNSETTLED or (rounded and allowance.covers_multiples):
            if allowance.take(allowance.program) or (self._essential and not allowance.expired()):
                seconds, stop = allowance.seconds_left, allowance.expired
                sizing = exact_sizing(self._sizer, choice, self._start, seconds, stop)
            self.gave_up = sizing is Failure.UNSETTLED or (sizing is None and allowance.expired())
        return model.plan(choice, sizing.quantities) if isinstance(sizing, Sizing) else None
