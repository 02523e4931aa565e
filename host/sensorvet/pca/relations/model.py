"""Float model of c_core/src/pca/relations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import isfinite, log, log2, nan

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.relations.formulas import Formula, Operand, Relation, Variable, is_product
from sensorvet.pca.relations.learning import Constant, Rounding
from sensorvet.pca.relations.schema import (
    BROKEN_MISFIT,
    CLEARLY_BROKEN,
    FAR,
    MAX_FAULTS,
    Trait,
    Use,
)
from sensorvet.pca.schema import MISSING_SCORE
from sensorvet.table.fixed_point import FULL_SCALE

# What ranks one score just above another.
NUDGE = 0.001
# Logarithms are taken of no less, and powers of no more.
LEAST_VALUE, HIGHEST_POWER = 1e-6, 64
# The logarithm that a negative factor is given, so that it breaks its product.
NEGATIVE_LOG = -20
# By the use of the relations that show a gas sensor's failure, the trait of its variables.
SENSORS = {Use.O2: Trait.O2, Use.CO2: Trait.CO2}

# A value, and the most that rounding can have moved it by.
Estimate = tuple[float, float]


@dataclass(frozen=True)
class RelationModel:
    """See `FloatModel`."""

    variables: tuple[Variable, ...]
    relations: tuple[Relation, ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.variables)

    @cached_property
    def scales(self) -> Floats:
        return np.array([10.0**each.exponent for each in self.variables])

    @property
    def uncovered(self) -> list[str]:
        """The variables in which a wrong value breaks no relation."""
        checks = [each for each in self.relations if not each.use & Use.TIE_BREAK]
        return [n for n in self.names if all(n not in each.formula.names for each in checks)]

    def targets(self, quantities: Sequence[str], recognized: Mapping[str, int]) -> list[int]:
        """Only of those that a relation covers."""
        named = [recognized[each] for each in quantities if each in recognized]
        places, uncovered = named or range(len(self.names)), self.uncovered
        return [place for place in places if self.names[place] not in uncovered][: len(quantities)]

    def judge(self, counts: Floats) -> Iterator[tuple[Floats, bool]]:
        stream = RelationStream(self)
        for row in counts.clip(-FULL_SCALE, FULL_SCALE) / self.scales:
            found = stream.push(row)
            scores = np.array([found.suspects.get(name, 0) for name in self.names])
            yield scores, found.unknown or bool(found.suspects)


@dataclass
class Finding:
    suspects: dict[str, float] = field(default_factory=dict)
    repairs: dict[str, float] = field(default_factory=dict)
    # The highest of the relations', as the row was read.
    score: float = 0
    has_gas_exchange: bool = True
    # The verdict, unless there are suspects.
    unknown: bool = False


def _value_of(estimate: Estimate | None) -> float:
    return estimate[0] if estimate else 0


def _distance(variable: Variable, value: float) -> float:
    return max(variable.low - value, value - variable.high, 0) / variable.reach


class RelationStream:
    """The state of the kernel, from one row to the next."""

    def __init__(self, model: RelationModel) -> None:
        self.variables = {each.name: each for each in model.variables}
        self.roundings = {each.name: Rounding(each) for each in model.variables}
        self.constants = [Constant(each) for each in model.relations]
        self.involving = {
            name: [each for each in self.constants if name in each.relation.formula.names]
            for name in model.names
        }
        self.having = {
            trait: {each.name for each in model.variables if each.traits & trait} for trait in Trait
        }
        self.expected = set(self.having[Trait.REQUIRED])
        formulas = [each.formula for each in model.relations]
        formulas += [inner for each in formulas for inner in each.derived()]
        factors = {operand for each in formulas if each.is_product for operand, _ in each.terms}
        self.never_zero = [
            each.name
            for each in model.variables
            if each.name in factors and not each.traits & (Trait.ZERO_IS_BLANK | Trait.GAS_FLOW)
        ]
        self.readings: dict[str, Estimate] = {}
        self.distance = 0.0

    def _operand(self, operand: Operand, as_log: bool) -> Estimate | None:
        found = self.readings.get(operand) if isinstance(operand, str) else self._total(operand)
        is_log = is_product(operand)
        if found is None or as_log == is_log:
            return found
        value, error = found
        if is_log:
            return 2**value, 2**value * error * log(2)
        if value > error:
            return log2(value), error / (value - error) / log(2)
        # What is surely negative breaks the product. What may be zero says nothing.
        return (NEGATIVE_LOG, 0) if value < -error else None

    def _total(self, formula: Formula) -> Estimate | None:
        value, error = formula.offset, formula.tolerance
        for operand, weight in formula.terms:
            if (found := self._operand(operand, formula.is_product)) is None:
                return None
            own_value, own_error = found
            value, error = value + weight * own_value, error + abs(weight) * own_error
        return value, error

    def _evaluate(self, constants: list[Constant]) -> None:
        for each in constants:
            each.compare(self._total(each.relation.formula), min(self.distance, FAR))

    def _set(self, name: str, value: float) -> None:
        self.readings[name] = value, self.roundings[name].error
        self._evaluate(self.involving[name])

    def _solve(self, formula: Formula, excess: float, name: str) -> float:
        """The value of a variable that lowers the formula by `excess`."""
        operand, weight = next(
            (each, weight)
            for each, weight in formula.terms
            if weight and (each == name if isinstance(each, str) else name in each.names)
        )
        wanted = _value_of(self._operand(operand, formula.is_product)) - excess / weight
        is_log = is_product(operand)
        if is_log != formula.is_product:
            wanted = log2(max(wanted, LEAST_VALUE)) if is_log else 2 ** min(wanted, HIGHEST_POWER)
        if isinstance(operand, str):
            return wanted
        return self._solve(operand, _value_of(self._total(operand)) - wanted, name)

    def _worst(self, constants: list[Constant]) -> Constant | None:
        judged = [each for each in constants if each.judged and not each.breaks_ties]
        return max(judged, key=lambda each: each.score, default=None)

    def _misfit(self, name: str) -> float:
        """Of the relations that hold the variable, and of its own distance."""
        is_far = _distance(self.variables[name], _value_of(self.readings[name])) > FAR
        total: float = BROKEN_MISFIT if is_far else 0
        for each in self.involving[name]:
            score = min(each.score, 1 if each.breaks_ties else CLEARLY_BROKEN)
            total += BROKEN_MISFIT if score == CLEARLY_BROKEN else score**2
        return total

    def _explain(self, worst: Constant, found: Finding) -> bool:
        """Replaces the variable that best explains a broken relation, unless each does harm."""
        formula, excess, score = worst.relation.formula, worst.residual, worst.score
        trusted = worst.repairs and score > CLEARLY_BROKEN
        # By suspect: the change in its misfit, and its estimate.
        changes, estimates = {}, {}
        for name in (each for each in self.variables if each in formula.names):
            reading, before = _value_of(self.readings[name]), self._misfit(name)
            estimates[name] = self._solve(formula, excess, name)
            self._set(name, estimates[name])
            changes[name] = self._misfit(name) - before + self.variables[name].handicap
            self._set(name, reading)
        best = min(changes, key=lambda name: changes[name])
        # How many more relations each leaves clearly broken. If this one is so, fewer must be so
        # afterwards; otherwise no more.
        breakage = {name: round(change / BROKEN_MISFIT) for name, change in changes.items()}
        helps = breakage[best] < 0 if score >= CLEARLY_BROKEN else breakage[best] <= 0
        if not helps:
            return False
        equals = [name for name in breakage if breakage[name] == breakage[best]]
        found.suspects = dict.fromkeys(equals, 1 + NUDGE) | found.suspects
        found.suspects[best] = score + 2 * NUDGE
        if trusted and len(equals) == 1:
            found.repairs[best] = estimates[best]
        self._set(best, estimates[best])
        return True

    def _failed_sensor(self) -> Use:
        """A relation that spans both gas sensors shows that one failed. The others tell which."""
        both = Use.O2 | Use.CO2
        scores = [(each.relation.use & both, each.score) for each in self.constants]
        if not any(use == both and score > 1 for use, score in scores):
            return Use.NONE
        return max(SENSORS, key=lambda own: sum(s for use, s in scores if use == own))

    def _explain_all(self, found: Finding) -> Constant | None:
        """Returns the broken relation that no one variable explains."""
        for faults in range(MAX_FAULTS + 1):
            worst = self._worst(self.constants)
            if worst is None or worst.score <= (CLEARLY_BROKEN if faults else 1):
                return None
            if faults == MAX_FAULTS or not self._explain(worst, found):
                break
        return worst

    def _isolate(self, missing: list[str], found: Finding) -> None:
        unexplained = self._explain_all(found)
        if sensor := self._failed_sensor():
            found.suspects = {
                name: (max(found.score, 1) if variable.traits & Trait.LEADS else 1) + NUDGE
                for name, variable in self.variables.items()
                if variable.traits & SENSORS[sensor]
            } | dict.fromkeys(missing, MISSING_SCORE)
        elif unexplained:
            names = unexplained.relation.formula.names
            found.suspects = dict.fromkeys(names, 1 + NUDGE) | found.suspects
        if sensor or unexplained:
            found.repairs.clear()
            return
        for name in missing:
            # The relation that a wild guess breaks most is the one that pins the variable best.
            self._set(name, self.variables[name].high + self.variables[name].reach)
            if (worst := self._worst(self.involving[name])) and worst.repairs:
                found.repairs[name] = self._solve(worst.relation.formula, worst.residual, name)
                self._set(name, found.repairs[name])
            else:
                del self.readings[name]

    def _farthest(self) -> float:
        return max(
            (_distance(self.variables[n], value) for n, (value, _) in self.readings.items()),
            default=0,
        )

    def _learn(self, is_clean: bool) -> None:
        for each in self.constants:
            each.learn(is_clean)
        if is_clean:
            for name, (value, _) in self.readings.items():
                self.roundings[name].learn(value)

    def compare(self, row: Floats) -> Finding:
        """Scores the relations on a row as it was read, and learns from it. The only suspects yet
        are the values that are bad in themselves."""
        given = dict(zip(self.variables, row.tolist(), strict=True))
        # In a product, zero can only be a dropout.
        given |= {name: nan for name in self.never_zero if given[name] == 0}
        missing = [name for name in given if name in self.expected and not isfinite(given[name])]
        empty = [name for name in self.having[Trait.GAS_FLOW] if given[name] <= 0]
        found = Finding(dict.fromkeys(missing + empty, MISSING_SCORE), has_gas_exchange=not empty)
        self.readings = {
            name: (value, self.roundings[name].error)
            for name, value in given.items()
            if isfinite(value) and (value or name not in self.having[Trait.ZERO_IS_BLANK])
        }
        self.expected |= self.readings.keys() - self.having[Trait.OPTIONAL]
        if empty:
            return found
        self.distance = self._farthest()
        self._evaluate(self.constants)
        checks = [each.judged and each.is_firm for each in self.constants if not each.breaks_ties]
        found.unknown = bool(self.constants) and not any(checks)
        worst = self._worst(self.constants)
        found.score = worst.score if worst else 0
        if self.distance <= FAR:
            self._learn(is_clean=not missing and found.score <= 1)
        return found

    def push(self, row: Floats) -> Finding:
        found = self.compare(row)
        if not found.has_gas_exchange:
            return found
        missing = list(found.suspects)
        if missing or found.score > 1:
            self._isolate(missing, found)
        if self._farthest() > FAR:
            return Finding(dict.fromkeys(missing, MISSING_SCORE), unknown=True)
        return found
