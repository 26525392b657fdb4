"""Why each award went where it did, and what is worth negotiating."""

from solver.answers.why.easings import EASING, EasedLimit, eased_limits
from solver.answers.why.runners_up import NOT_WORKED_OUT, ORDER_LIMITS, RunnerUp, runners_up

__all__ = [
    "EASING",
    "NOT_WORKED_OUT",
    "ORDER_LIMITS",
    "EasedLimit",
    "RunnerUp",
    "eased_limits",
    "runners_up",
]
