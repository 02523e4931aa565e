"""A table of relations and its state, as c_core/src/pca/relations/formulas.h."""

import struct

from sensorvet.arithmetic.fixed import zeros
from sensorvet.pca.method import BaseMethod, record_count, records
from sensorvet.pca.relations import schema
from sensorvet.pca.relations.schema import (
    COLUMN_TAG,
    COLUMN_WORDS,
    FORMS,
    FORMULA_TAG,
    FORMULA_WORDS,
    LOGARITHMIC,
)
from sensorvet.pca.schema import MAX_VARIABLES, RESULT_WORDS
from sensorvet.status import require
from sensorvet.table import Table


class State(BaseMethod):
    """Node n has its value in `estimates[FORMS * n]`, and its logarithm LOGARITHMIC further on.
    `errors` is alike. The other arrays are the fields of the C structs."""

    def __init__(self, table: Table) -> None:
        width = record_count(table, COLUMN_TAG, COLUMN_WORDS, MAX_VARIABLES)
        count = record_count(table, FORMULA_TAG, FORMULA_WORDS, schema.MAX_FORMULAS)
        require(width)
        # The arrays come first, before the loaders' garbage can break up a small heap.
        super().__init__(width, RESULT_WORDS)
        self.estimates, self.errors = (zeros(FORMS * (width + count)) for _ in range(2))
        self.steps, self.distances, self.step_votes = (zeros(width) for _ in range(3))
        self.relation_scores, self.residuals, self.limits = (zeros(count) for _ in range(3))
        self.constants, self.doubts, self.previous = (zeros(count) for _ in range(3))
        self.votes, self.scatter = zeros(count), zeros(count)

        schema.load_column(table, width)
        schema.load_formula(table, count)
        self.columns = records(table, COLUMN_TAG, COLUMN_WORDS, COLUMN_WORDS)
        # As words, the sets of variables would be long integers, so `depends` reads their bytes.
        self.formulas = records(table, FORMULA_TAG, FORMULA_WORDS, schema.FORMULA_VARIABLES)
        self._data = table.data
        self._first_set = table.section(FORMULA_TAG)[0] + 4 * schema.FORMULA_VARIABLES
        self._load_terms(table)

    def _load_terms(self, table: Table) -> None:
        """Each formula's terms must lie within their section, and be of earlier nodes."""
        at, size = table.section(schema.TERMS_TAG)
        require(size % 4 == 0)
        count = min(size // 4, schema.LAST_FIRST_TERM + schema.MAX_TERMS)
        self.operands, self.weights = zeros(count, "h"), zeros(count, "h")
        for n in range(count):
            self.operands[n], self.weights[n] = struct.unpack_from("<hh", table.data, at + 4 * n)
        for i, formula in enumerate(self.formulas):
            first = formula[schema.FORMULA_FIRST_TERM]
            for n in range(first, first + formula[schema.FORMULA_TERM_COUNT]):
                require(n < count and 0 <= self.operands[n] < FORMS * (self.width + i))

    def depends(self, formula: int, variable: int) -> int:
        at = self._first_set + 4 * FORMULA_WORDS * formula
        return int(self._data[at + (variable >> 3)] >> (variable & 7) & 1)

    def sum_place(self, formula: int) -> int:
        """The number of the estimate that holds a formula's sum."""
        at = FORMS * (self.width + formula)
        is_product = self.formulas[formula][schema.FORMULA_FLAGS] & schema.PRODUCT
        return at + LOGARITHMIC if is_product else at

    def is_firm(self, relation: int) -> bool:
        """Whether its constant is known, so that it can judge a row and estimate a value."""
        is_fixed = self.formulas[relation][schema.FORMULA_FREEDOM] == 0
        return bool(is_fixed or self.votes[relation] >= schema.FIRM_VOTES)
