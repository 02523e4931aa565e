"""Relations between the variables of a row, in the variables' own units."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import log2
from typing import TypeAlias

from sensorvet.pca.relations.schema import Trait, Use

# A variable's name, or a quantity that is derived from variables.
Operand: TypeAlias = "str | Formula"

# What an identity may be off by, as a share, beyond the rounding of its columns.
TOLERANCE = 0.004


@dataclass(frozen=True)
class Variable:
    name: str
    unit: str
    # A reading in counts is the value times 10^exponent.
    exponent: int
    # The coarsest rounding that is expected, a power of ten.
    step: float
    # Distance is 0 from `low` to `high`, and 1, which is too far to judge, at `reach` beyond.
    low: float
    high: float
    reach: float
    traits: Trait = Trait.NONE
    # Of suspects that explain a row equally well, the one with the least handicap comes first.
    handicap: float = 0.0


@dataclass(frozen=True)
class Formula:
    """The offset plus a weighted sum of the operands or, for a product, of their base-2 logs."""

    is_product: bool
    terms: tuple[tuple[Operand, float], ...]
    offset: float = 0.0
    # What it may be off by apart from rounding; for a product, in base-2 logs.
    tolerance: float = 0.0

    @cached_property
    def names(self) -> frozenset[str]:
        """The variables that it depends on."""
        parts = [each for each, weight in self.terms if weight]
        return frozenset[str]().union(*({p} if isinstance(p, str) else p.names for p in parts))

    @cached_property
    def needs(self) -> frozenset[str]:
        """The same, with those of weight 0, which only have to be there."""
        parts = [each for each, _ in self.terms]
        return frozenset[str]().union(*({p} if isinstance(p, str) else p.needs for p in parts))

    def derived(self) -> Iterator["Formula"]:
        """The quantities that it needs, each after those that it needs in turn."""
        for operand, _ in self.terms:
            if isinstance(operand, Formula):
                yield from operand.derived()
                yield operand


def is_product(operand: Operand) -> bool:
    """Whether it is worked out as a logarithm."""
    return isinstance(operand, Formula) and operand.is_product


def sum_of(weights: Mapping[Operand, float], offset: float = 0, tolerance: float = 0) -> Formula:
    return Formula(False, tuple(weights.items()), offset, tolerance)


def product_of(powers: Mapping[Operand, float], factor: float = 1, share: float = 0) -> Formula:
    """`share` is the relative tolerance."""
    return Formula(True, tuple(powers.items()), log2(factor), log2(1 + share))


@dataclass(frozen=True)
class Relation:
    """A formula that is zero in a sound row. For a product, that means a product of 1."""

    text: str
    formula: Formula
    use: Use = Use.NONE
    # How far from zero a constant of the subject or the day may lie. The kernel learns it.
    freedom: float = 0.0
    # What the limit grows by at a distance of 1 from the training data.
    widening: float = 0.0


def _product_text(powers: Mapping[Operand, float], level: float, is_learned: bool) -> str:
    parts = [f"{name}" if power == 1 else f"{name}^{power:.3g}" for name, power in powers.items()]
    factor = "K" if is_learned else f"{2**level:.4g}"
    return " ".join(parts if factor == "1" else [factor, *parts])


def _sum_text(weights: Mapping[Operand, float], level: float, is_learned: bool) -> str:
    plain = {1.0: "", -1.0: "-"}
    parts = [plain.get(weight, f"{weight:.4g} ") + str(name) for name, weight in weights.items()]
    if is_learned:
        parts.append("K")
    elif level:
        parts.append(f"{level:.4g}")
    return " + ".join(parts)


def describe(formula: Formula, is_learned: bool = False) -> str:
    """A formula of plain variables, solved for the first. A learned constant is written as K."""
    (target, scale), *others = formula.terms
    weights = {name: -weight / scale for name, weight in others}
    level = -formula.offset / scale
    if formula.is_product:
        return f"{target} = {_product_text(weights, level, is_learned)}"
    return f"{target} = {_sum_text(weights, level, is_learned)}".replace("+ -", "- ")
