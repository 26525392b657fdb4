"""What-ifs: changed copies of a problem, each solved from the main plan."""

from dataclasses import dataclass

from solver.problem import Problem


@dataclass(frozen=True, eq=False)
class Scenario:
    """A named problem with the same rows as the main one. `changes` says in words what differs."""

    name: str
    problem: Problem
    changes: tuple[str, ...] = ()
