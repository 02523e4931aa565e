"""A table of relations and its state, as c_core/src/pca/relations/formulas.h."""

import struct

from micropython import const
from sensorvet.arithmetic.fixed import zeros
from sensorvet.pca.method import BaseMethod, record_count, records
from sensorvet.pca.relations.schema import (
    load_column,
    load_formula,
)
from sensorvet.status import require
from sensorvet.table import Table

# Generated from schema/pca/relations.toml: _*
_MAX_VARIABLES = const(64)
_RESULT_WORDS = const(11)
_PRODUCT = const(32)
_LOGARITHMIC = const(1)
_FORMS = const(2)
_MAX_FORMULAS = const(128)
_MAX_TERMS = const(15)
_LAST_FIRST_TERM = const(2047)  # 2^11 - 1
_FIRM_VOTES = const(3)
_COLUMN_TAG = const(b"COLS")
_COLUMN_WORDS = const(6)
_FORMULA_TAG = const(b"FORM")
_FORMULA_WORDS = const(9)
_FORMULA_FLAGS = const(0)
_FORMULA_FIRST_TERM = const(1)
_FORMULA_TERM_COUNT = const(2)
_FORMULA_FREEDOM = const(5)
_FORMULA_VARIABLES = const(7)
_TERMS_TAG = const(b"TERM")
# End of generated text.


class State(BaseMethod):
    """Node n has its value in `estimates[FORMS * n]`, and its logarithm LOGARITHMIC further on.
    `errors` is alike. The other arrays are the fields of the C structs."""

    def __init__(self, table: Table) -> None:
        width = record_count(table, _COLUMN_TAG, _COLUMN_WORDS, _MAX_VARIABLES)
        count = record_count(table, _FORMULA_TAG, _FORMULA_WORDS, _MAX_FORMULAS)
        require(width)
        # The arrays come first, before the loaders' garbage can break up a small heap.
        super().__init__(width, _RESULT_WORDS)
        self.estimates, self.errors = (zeros(_FORMS * (width + count)) for _ in range(2))
        self.steps, self.distances, self.step_votes = (zeros(width) for _ in range(3))
        self.relation_scores, self.residuals, self.limits = (zeros(count) for _ in range(3))
        self.constants, self.doubts, self.previous = (zeros(count) for _ in range(3))
        self.votes, self.scatter = zeros(count), zeros(count)

        load_column(table, width)
        load_formula(table, count)
        self.columns = records(table, _COLUMN_TAG, _COLUMN_WORDS, _COLUMN_WORDS)
        # As words, the sets of variables would be long integers, so `depends` reads their bytes.
        self.formulas = records(table, _FORMULA_TAG, _FORMULA_WORDS, _FORMULA_VARIABLES)
        self._data = table.data
        self._first_set = table.section(_FORMULA_TAG)[0] + 4 * _FORMULA_VARIABLES
        self._load_terms(table)

    def _load_terms(self, table: Table) -> None:
        """Each formula's terms must lie within their section, and be of earlier nodes."""
        at, size = table.section(_TERMS_TAG)
        require(size % 4 == 0)
        count = min(size // 4, _LAST_FIRST_TERM + _MAX_TERMS)
        self.operands, self.weights = zeros(count, "h"), zeros(count, "h")
        for n in range(count):
            self.operands[n], self.weights[n] = struct.unpack_from("<hh", table.data, at + 4 * n)
        for i, formula in enumerate(self.formulas):
            first = formula[_FORMULA_FIRST_TERM]
            for n in range(first, first + formula[_FORMULA_TERM_COUNT]):
                require(n < count and 0 <= self.operands[n] < _FORMS * (self.width + i))

    def depends(self, formula: int, variable: int) -> int:
        at = self._first_set + 4 * _FORMULA_WORDS * formula
        return int(self._data[at + (variable >> 3)] >> (variable & 7) & 1)

    def sum_place(self, formula: int) -> int:
        """The number of the estimate that holds a formula's sum."""
        at = _FORMS * (self.width + formula)
        is_product = self.formulas[formula][_FORMULA_FLAGS] & _PRODUCT
        return at + _LOGARITHMIC if is_product else at

    def is_firm(self, relation: int) -> bool:
        """Whether its constant is known, so that it can judge a row and estimate a value."""
        is_fixed = self.formulas[relation][_FORMULA_FREEDOM] == 0
        return bool(is_fixed or self.votes[relation] >= _FIRM_VOTES)
