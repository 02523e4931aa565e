"""Float model of what the kernel learns from a recording: rounding, constants and scatter."""

from sensorvet.pca.relations.formulas import Relation, Variable
from sensorvet.pca.relations.schema import (
    CONSTANT_SHIFT,
    FINER_ROW_SHIFT,
    FIRM_VOTES,
    MAX_SCATTER,
    OFF_GRID_VOTES,
    SCATTER_MARGIN_BITS,
    SETTLED_VOTES,
    TREND_SHIFT,
    Trait,
    Use,
)


class Rounding:
    """The power of ten that a variable's readings are multiples of."""

    def __init__(self, variable: Variable) -> None:
        self.scale, self.votes = 10.0**variable.exponent, 0
        self.step = max(round(variable.step * self.scale), 1)
        self.truncated = bool(variable.traits & Trait.TRUNCATED)

    @property
    def error(self) -> float:
        return (self.step if self.truncated else (self.step + 1) // 2) / self.scale

    def learn(self, value: float) -> None:
        if self.step >= 10 and self.votes > -SETTLED_VOTES:
            off_grid = round(value * self.scale) % self.step
            self.votes = max(self.votes, 0) + 1 if off_grid else self.votes - 1
            if self.votes == OFF_GRID_VOTES:
                self.step, self.votes = self.step // 10, 0


class Constant:
    """What a relation's formula comes to in this recording, and how the latest row compares."""

    def __init__(self, relation: Relation) -> None:
        self.relation = relation
        self.breaks_ties = bool(relation.use & Use.TIE_BREAK)
        # Learned from the recording, as in sv_pca_relation.
        self.value = self.doubt = self.previous = 0.0
        self.votes = self.scatter = 0
        # Of the latest row.
        self.judged = False
        self.total = self.error = self.limit = self.residual = self.score = 0.0

    @property
    def is_firm(self) -> bool:
        return self.votes >= FIRM_VOTES or not self.relation.freedom

    @property
    def repairs(self) -> bool:
        return self.is_firm and not self.relation.use & Use.NO_REPAIR

    def _nearest_allowed(self) -> float:
        return min(max(self.total, -self.relation.freedom), self.relation.freedom)

    def compare(self, found: tuple[float, float] | None, distance: float) -> None:
        """`found` is the formula's total and its error, if the row has all its variables."""
        self.judged, self.score = found is not None, 0.0
        if found is not None:
            self.total, self.error = found
            self.residual = self.total - (self.value if self.is_firm else self._nearest_allowed())
            self.limit = self.error + self.doubt + self.relation.widening * distance
            self.limit += self.scatter * self.relation.formula.tolerance
            self.score = abs(self.residual) / self.limit

    def _learn_scatter(self, change: float, agrees: bool) -> None:
        """Follows a median. A lasting fault is no scatter, as it stays the same from row to row."""
        tolerance = self.relation.formula.tolerance
        noise = min(abs(change), abs(change - self.previous)) - (self.error - tolerance) / 2
        if 2**SCATTER_MARGIN_BITS * noise <= (self.scatter + 1) * tolerance:
            self.scatter = max(self.scatter - 1, 0)
        elif agrees or self.votes < SETTLED_VOTES:
            self.scatter = min(self.scatter + 1, MAX_SCATTER)
        self.previous = change

    def learn(self, is_clean: bool) -> None:
        if not self.judged:
            return
        if self.breaks_ties:
            if is_clean:
                self.value += self.residual / 2**TREND_SHIFT
            return
        if self.relation.freedom and not self.votes:
            self.value, self.doubt = self._nearest_allowed(), self.error
        change = self.total - self.value
        agrees = abs(change) <= self.limit
        if self.relation.use & Use.LEARNS_SCATTER:
            self._learn_scatter(change, agrees)
        if self.votes < SETTLED_VOTES:
            self.votes = max(self.votes + (1 if agrees else -1), 0)
        if agrees and self.relation.freedom and self.error < 2 * self.doubt:
            # A row that is rounded much more finely than those before it counts for more.
            share = 2.0 ** -(FINER_ROW_SHIFT if 2 * self.error < self.doubt else CONSTANT_SHIFT)
            self.value += share * change
            self.doubt += share * (self.error - self.doubt)
