"""From relations in the variables' own units to the sections that docs/pca-table.md gives."""

from collections.abc import Mapping
from math import log2
from typing import Any

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.errors import TableError
from sensorvet.pca.relations import schema
from sensorvet.pca.relations.formulas import Formula, Operand, Relation, is_product
from sensorvet.pca.relations.model import RelationModel
from sensorvet.pca.relations.schema import (
    LARGEST,
    LOG_BITS,
    MAX_FORMULAS,
    WEIGHT_BITS,
    Form,
    Trait,
    Use,
)
from sensorvet.pca.schema import MASK_BITS, Label
from sensorvet.table import Table, pack_words
from sensorvet.table.fixed_point import FULL_SCALE
from sensorvet.table.records import names_of, pack_records

# In finding the usual row, a missing value is this many mean deviations from the median.
GAP_DEVIATIONS = 100


def _saturated(size: float) -> int:
    return round(min(size, LARGEST - 1))


class _Sections:
    """Numbers the nodes, and gathers the terms of the formulas as those are quantized."""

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
            if formula.is_product != is_product(operand)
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
                if weight and not is_product(each)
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
        gain, offset = 1, formula.offset - weights @ np.log2(scales)
        if is_relation:
            # Nothing uses its value, so its largest weight can become 1.
            gain = 1 / np.abs(weights).max()
        else:
            offset += log2(self._scale(formula))
        return list(weights * gain), offset * gain * 2**LOG_BITS, gain * 2**LOG_BITS

    def _add_terms(self, formula: Formula, weights: list[float], offset: float) -> float:
        """Returns the offset, with what makes up for the rounding of the weights."""
        form = Form.LOGARITHMIC if formula.is_product else Form.LINEAR
        for (operand, _), weight in zip(formula.terms, weights, strict=True):
            rounded, middle = round(weight * 2**WEIGHT_BITS), self._middle(operand)
            if formula.is_product:
                middle = log2(max(middle, 1)) * 2**LOG_BITS
            offset += (weight - rounded / 2**WEIGHT_BITS) * middle
            estimate = schema.FORMS * self.nodes.index(operand) + form
            self.terms.append(rounded << schema.TERM_WEIGHT_SHIFT | estimate)
        return offset

    def formula(self, formula: Formula, relation: Relation | None = None) -> schema.Formula:
        """That of a derived quantity, or else of the relation."""
        weights, offset, unit = self._weighted(formula, relation is not None)
        first_term = len(self.terms)
        offset = self._add_terms(formula, weights, offset)
        if abs(offset) > LARGEST - 1:
            raise TableError("a relation's constant is too large for the readings' 24 bits")
        flags = Use.PRODUCT if formula.is_product else Use.NONE
        if relation:
            flags |= Use.RELATION | relation.use
        elif formula in self.converted:
            flags |= Use.CONVERTS
        mask = sum(1 << self.nodes.index(name) for name in formula.names)
        return schema.Formula(
            flags=flags,
            first_term=first_term,
            term_count=len(weights),
            offset=round(offset),
            # Each term is rounded down by up to a count.
            tolerance=_saturated(formula.tolerance * unit + len(weights)),
            freedom=_saturated(relation.freedom * unit) if relation else 0,
            widening=_saturated(relation.widening * unit) if relation else 0,
            variables=(mask % 2**MASK_BITS, mask >> MASK_BITS),
        )

    def column(self, name: str) -> schema.Column:
        variable, scale = self.variables[name], self._scale(name)
        bounds = np.multiply([variable.low, variable.high, variable.reach], scale)
        low, high, reach = map(round, bounds.clip(-FULL_SCALE, FULL_SCALE))
        return schema.Column(
            flags=variable.traits | (Trait.CONVERTS if name in self.converted else Trait.NONE),
            step=max(round(variable.step * scale), 1),
            low=low,
            high=high,
            reach=reach,
            handicap=variable.handicap,
        )


def usual_row(model: RelationModel, samples: Floats) -> list[float | None]:
    """For `meta`, in counts: the row nearest to the medians, from which synthetic input is made."""
    counts = np.rint(samples * model.scales)
    has_any = np.isfinite(counts).any(axis=0)
    offsets = np.abs(counts[:, has_any] - np.nanmedian(counts[:, has_any], axis=0))
    spreads = np.nanmean(offsets, axis=0) + 1
    row = counts[np.nan_to_num(offsets / spreads, nan=GAP_DEVIATIONS).sum(axis=1).argmin()]
    return [int(each) if np.isfinite(each) else None for each in row]


def to_table(model: RelationModel, meta: Mapping[str, Any]) -> Table:
    """`meta` gains the description of the input, and the relations in words."""
    sections = _Sections(model)
    formulas = [sections.formula(each) for each in sections.derived]
    formulas += [sections.formula(each.formula, each) for each in model.relations]
    if len(formulas) > MAX_FORMULAS:
        raise TableError(f"a table holds {MAX_FORMULAS} formulas; pick fewer with --columns")
    described = {
        "input": {
            "exponents": [each.exponent for each in model.variables],
            "units": [each.unit for each in model.variables],
            "rate_hz": None,
        },
        "groups": [each.name.removesuffix("_SENSOR") for each in schema.Group],
        "relations": [each.text for each in model.relations],
    }
    return Table.build(
        "pca",
        "default",
        {
            schema.Column.TAG: pack_records(map(sections.column, model.names)),
            schema.Formula.TAG: pack_records(formulas),
            schema.TERMS_TAG: pack_words(sections.terms),
        },
        labels=names_of(Label),
        sensors=model.names,
        meta={**described, **meta},
    )
