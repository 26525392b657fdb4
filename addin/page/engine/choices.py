"""The award meeting's controls, and what they do to the problem that was read."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from addin.page.engine.rules import Pin, Rule, rule_changes, rules_of
from solver.problem import Buying, Problem
from workbook.reading import Inputs


@dataclass(frozen=True)
class Choices:
    """`left_out` holds rows of the vendors. `splits` is None where there can be none."""

    max_vendors: int | None
    left_out: tuple[int, ...]
    splits: bool | None
    time_limit: float
    rules: tuple[Rule, ...] = ()
    pins: tuple[Pin, ...] = ()

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        """Those of the file as it is."""
        problem = inputs.problem
        assert problem
        left_out = tuple(np.flatnonzero(problem.vendors.excluded).tolist())
        splits = None if problem.buying is Buying.WITH_PRODUCTS else problem.policy.splits
        limit = inputs.settings.time_limit
        return cls(problem.rules.max_vendors, left_out, splits, limit, rules_of(inputs))

    @classmethod
    def from_controls(cls, fields: dict[str, Any]) -> Self:
        chosen = cls(**fields)
        rules = (Rule(tuple(r["cells"]), r["on"], r["origin"]) for r in fields["rules"])
        pins = (Pin(*pin) for pin in fields["pins"])
        return replace(
            chosen, left_out=tuple(chosen.left_out), rules=tuple(rules), pins=tuple(pins)
        )


def apply(choices: Choices, inputs: Inputs) -> Inputs:
    """`inputs` with the choices made, in every scenario too, but for what a scenario sets."""
    if (read := inputs.problem) is None:
        return inputs
    return replace(
        inputs,
        problem=_chosen(choices, read, read),
        settings=replace(inputs.settings, time_limit=choices.time_limit),
        scenarios=tuple(
            replace(scenario, problem=_chosen(choices, scenario.problem, read))
            for scenario in inputs.scenarios
        ),
    )


def _chosen(choices: Choices, problem: Problem, read: Problem) -> Problem:
    vendors, rules, policy = problem.vendors, problem.rules, problem.policy
    left_out = np.isin(np.arange(len(vendors)), choices.left_out)
    free = (vendors.excluded == read.vendors.excluded) & (vendors.required == read.vendors.required)
    excluded = np.where(free, left_out, vendors.excluded)
    vendors = replace(vendors, excluded=excluded, required=vendors.required & ~excluded)
    if rules.max_vendors == read.rules.max_vendors:
        rules = replace(rules, max_vendors=choices.max_vendors)
    if choices.splits is not None and policy.splits == read.policy.splits:
        policy = replace(policy, splits=choices.splits)
    return replace(problem, vendors=vendors, rules=rules, policy=policy)


def changes(choices: Choices, inputs: Inputs) -> tuple[str, ...]:
    """A phrase for each way in which the choices change the problem. A time limit is none."""
    read = inputs.problem
    assert read
    was, vendors = Choices.of(inputs), read.vendors
    phrases = []
    if choices.max_vendors != was.max_vendors:
        old, new = (
            "no limit" if most is None else most for most in (was.max_vendors, choices.max_vendors)
        )
        phrases.append(f"Max vendors: {new}, in place of {old}")
    for row in sorted({*choices.left_out} ^ {*was.left_out}):
        fate = "let in, though Excluded" if row in was.left_out else "left out"
        fate += ", though Required" if vendors.required[row] else ""
        phrases.append(f"{vendors.names[row]} {fate}")
    if choices.splits != was.splits:
        own = read.materials.any_split.any() or read.materials.split
        off = "Splits only where a material has its own" if own else "Splits not allowed"
        phrases.append("Splits allowed" if choices.splits else off)
    return *phrases, *rule_changes(choices.rules, choices.pins, inputs)
