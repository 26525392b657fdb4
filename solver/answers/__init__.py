"""What a buyer asks beyond the plan: savings, the cost of rules, what-ifs and why."""

from solver.answers.studying import Study, study

__all__ = ["Study", "study"]
