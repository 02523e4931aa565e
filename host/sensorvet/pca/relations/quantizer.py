"""From relations in the variables' own units to the sections that docs/pca-table.md gives."""

from collections.abc import Mapping
from math import log2
from typing import Any

import numpy as np

from sensorvet.errors import TableError
from sensorvet.pca.relations.formulas import SENSORS, Formula, Operand, Relation
from sensorvet.pca.relations.model import RelationModel
from sensorvet.table import Table, pack_words
from sensorvet.table.fixed_point import FULL_SCALE

LABELS = ("clean", "transient", "persistent", "no_gas_exchange")
COLUMN_WORDS, FORMULA_WORDS = 6, 9
CONVERTS, PRODUCT, RELATION = 256, 32, 64
WEIGHT_BITS, LOG_BITS = 14, 16
LARGEST = 2**24 - 1
MOST_FORMULAS = 128


class _Sections:
    def __init__(self, model: RelationModel) -> None:
        self.variables = {each.name: each for each in model.variables}
        formulas = [each.formula for each in model.relations]
        self.derived = list(dict.fromkeys(inner for each in formulas for inner in each.derived()))
        self.everything = [*self.derived, *formulas]
        self.nodes: list[Operand] = [*model.names, *self.derived]
        self.converted = {
            operand
            for formula in self.everything
            for operand, _ in formula.terms
            if formula.is_product != (isinstance(operand, Formula) and operand.is_product)
        }
        self.terms: list[int] = []

    def _scale(self, operand: Operand) -> float:
        """Counts for each unit."""
        if isinstance(operand, str):
            return 10.0 ** self.variables[operand].exponent
        if not operand.is_product:
            # The largest weight becomes 1. A product adapts to the sum that it enters.
            sizes = [
                self._scale(each) / abs(weight)
                for each, weight in operand.terms
                if weight and not (isinstance(each, Formula) and each.is_product)
            ]
            return min(sizes)
        sums = (each for each in self.everything if not each.is_product)
        user = next((each for each in sums if operand in dict(each.terms)), None)
        return self._scale(user) * abs(dict(user.terms)[operand]) if user else 1.0

    def _middle(self, operand: Operand) -> float:
        """In counts: where the rounding of a weight should cost least."""
        if not isinstance(operand, str):
            return 0.0
        variable = self.variables[operand]
        return (variable.low + variable.high) / 2 * self._scale(operand)

    def _weighted(self, formula: Formula, is_relation: bool) -> tuple[list[float], float, float]:
        """The weights and the offset in the kernel's units, and the kernel's units for each one."""
        weights = np.array([weight for _, weight in formula.terms], float)
        scales = np.array([self._scale(operand) for operand, _ in formula.terms])
        if not formula.is_product:
            unit = self._scale(formula)
            return list(weights * unit / scales), formula.offset * unit, unit
        gain = 1 / np.abs(weights).max() if is_relation else 1
        offset = formula.offset - weights @ np.log2(scales)
        offset += 0 if is_relation else log2(self._scale(formula))
        return list(weights * gain), offset * gain * 2**LOG_BITS, gain * 2**LOG_BITS

    def words(self, formula: Formula, relation: Relation | None = None) -> list[int]:
        weights, offset, unit = self._weighted(formula, relation is not None)
        first = len(self.terms)
        for (operand, _), weight in zip(formula.terms, weights, strict=True):
            whole, middle = round(weight * 2**WEIGHT_BITS), self._middle(operand)
            middle = log2(max(middle, 1)) * 2**LOG_BITS if formula.is_product else middle
            offset += (weight - whole / 2**WEIGHT_BITS) * middle
            self.terms.append(whole << 16 | 2 * self.nodes.index(operand) + formula.is_product)
        flags = PRODUCT * formula.is_product | CONVERTS * (formula in self.converted)
        flags = flags & ~CONVERTS | RELATION | relation.use if relation else flags
        freedom, widening = (relation.freedom, relation.widening) if relation else (0, 0)
        # Each term is rounded down by up to a count.
        tolerance = formula.tolerance * unit + len(weights)
        sizes = np.rint(np.minimum([tolerance, freedom * unit, widening * unit], LARGEST))
        if abs(offset) > LARGEST:
            raise TableError("a relation's constant is too large for the readings' 24 bits")
        mask = sum(1 << self.nodes.index(name) for name in formula.names)
        halves = np.array([mask], "<u8").view("<i4")
        return [int(each) for each in (flags, first, len(weights), round(offset), *sizes, *halves)]

    def column(self, name: str) -> list[int]:
        variable, scale = self.variables[name], self._scale(name)
        bounds = np.multiply([variable.low, variable.high, variable.reach], scale)
        return [
            variable.traits | CONVERTS * (name in self.converted),
            max(round(variable.step * scale), 1),
            *np.rint(bounds.clip(-FULL_SCALE, FULL_SCALE)).astype(int).tolist(),
            round(256 * variable.handicap),
        ]


def to_table(model: RelationModel, meta: Mapping[str, Any]) -> Table:
    """`meta` gains the description of the input, and the relations in words."""
    sections = _Sections(model)
    formulas = [sections.words(each) for each in sections.derived]
    formulas += [sections.words(each.formula, each) for each in model.relations]
    if len(formulas) > MOST_FORMULAS:
        raise TableError(f"a table holds {MOST_FORMULAS} formulas; pick fewer with --columns")
    described = {
        "input": {
            "exponents": [each.exponent for each in model.variables],
            "units": [each.unit for each in model.variables],
            "rate_hz": None,
        },
        "groups": list(SENSORS),
        "relations": [each.text for each in model.relations],
    }
    return Table.build(
        "pca",
        "default",
        {
            "COLS": pack_words([sections.column(name) for name in model.names]),
            "FORM": pack_words(formulas),
            "TERM": pack_words(sections.terms),
        },
        labels=LABELS,
        sensors=model.names,
        meta={**described, **meta},
    )
