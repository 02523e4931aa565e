"""Which variable broke the relations, as c_core/src/pca/relations/isolation.c."""

from sensorvet.pca.relations import schema
from sensorvet.pca.relations.formulas import ALL, Formulas, distance_score
from sensorvet.pca.relations.schema import BROKEN_MISFIT, CLEARLY_BROKEN
from sensorvet.pca.schema import (
    FAR_OUT,
    MISSING_SCORE,
    NO_INDEX,
    RESULT_GROUP,
    RESULT_REASON,
    RESULT_RELATION,
    RESULT_SCORE,
    RESULT_T2_REPAIRED,
)
from sensorvet.scores import SCORE_BITS, SCORE_LIMIT
from sensorvet.status import MISSING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _try_value(pca: Formulas, variable: int, value: int, distance: int) -> int:
    """Returns the most broken of the variable's relations."""
    pca.set(variable, value)
    return pca.evaluate(variable, distance)


def _misfit(pca: Formulas, variable: int) -> int:
    """The sum of the squared scores of a variable's relations. One that is clearly broken counts
    as BROKEN_MISFIT, and so does a value that is too far from the training data."""
    total = BROKEN_MISFIT if pca.distances[variable] > schema.FAR else 0
    for i, score in enumerate(pca.relation_scores):
        if score > 0 and pca.depends(i, variable):
            if pca.formulas[i][schema.FORMULA_FLAGS] & schema.TIE_BREAK:
                score = min(score, SCORE_LIMIT)
            total += BROKEN_MISFIT if score >= CLEARLY_BROKEN else score * score >> SCORE_BITS
    return total


def _can_repair(pca: Formulas, relation: int) -> bool:
    is_loose = pca.formulas[relation][schema.FORMULA_FLAGS] & schema.NO_REPAIR
    return not is_loose and pca.is_firm(relation)


def _suspects(pca: Formulas, relation: int, distance: int) -> "list[tuple[int, int, int]]":
    """For each of a relation's variables: the change in its misfit, its number, its estimate."""
    found = []
    for i, column in enumerate(pca.columns):
        if pca.depends(relation, i) and pca.errors[schema.FORMS * i] >= 0:
            reading, estimate = pca.estimates[schema.FORMS * i], pca.solve(relation, i)
            before = _misfit(pca, i)
            _try_value(pca, i, estimate, distance)
            found.append((_misfit(pca, i) - before + column[schema.COLUMN_HANDICAP], i, estimate))
            _try_value(pca, i, reading, distance)
    return found


def _breakage(change: int) -> int:
    """How many more relations a change in misfit leaves clearly broken."""
    return (change + BROKEN_MISFIT // 2) >> schema.BROKEN_MISFIT_BITS


def _blame(pca: Formulas, variable: int, score: int) -> None:
    """Ranks a variable just above `score`, unless it is higher already."""
    pca.scores[variable] = max(pca.scores[variable], score + 1)


def _explain(pca: Formulas, relation: int, distance: int) -> bool:
    """Replaces the variable that best explains a broken relation. False if none does."""
    score = pca.relation_scores[relation]
    suspects = _suspects(pca, relation, distance)
    if not suspects:
        return False
    least, best, estimate = min(suspects)
    # If this relation is clearly broken, fewer must be so afterwards; otherwise no more.
    breakage = _breakage(least)
    helps = breakage < 0 if score >= CLEARLY_BROKEN else breakage <= 0
    if not helps:
        return False
    _blame(pca, best, score)
    rivals = [i for change, i, _ in suspects if i != best and _breakage(change) == breakage]
    for i in rivals:
        _blame(pca, i, SCORE_LIMIT)
    if not rivals and score > CLEARLY_BROKEN and _can_repair(pca, relation):
        pca.values[best] = estimate
    _try_value(pca, best, estimate, distance)
    return True


def _explain_all(pca: Formulas, worst: int, distance: int) -> int:
    """Returns a relation that no one variable explains, or NO_INDEX."""
    faults, limit = 0, SCORE_LIMIT
    while worst != NO_INDEX and pca.relation_scores[worst] > limit:
        if faults == schema.MAX_FAULTS or not _explain(pca, worst, distance):
            return worst
        worst = pca.evaluate(ALL, distance)
        # The row holds an estimate from here on, which has an error of its own.
        faults, limit = faults + 1, CLEARLY_BROKEN
    return NO_INDEX


def _failed_sensor(pca: Formulas) -> int:
    """A relation that spans both gas sensors shows that one has. The others tell which."""
    both = schema.O2 | schema.CO2
    has_failed, o2_scores, co2_scores = False, 0, 0
    for formula, score in zip(pca.formulas, pca.relation_scores):
        sensors = formula[schema.FORMULA_FLAGS] & both
        if sensors == schema.O2:
            o2_scores += score
        elif sensors == schema.CO2:
            co2_scores += score
        elif sensors == both and score > SCORE_LIMIT:
            has_failed = True
    if not has_failed:
        return NO_INDEX
    return schema.CO2_SENSOR if co2_scores > o2_scores else schema.O2_SENSOR


def _fill_in(pca: Formulas, variable: int, distance: int) -> None:
    """The relation that a wild guess breaks most is the one that pins the value best."""
    column, value = pca.columns[variable], MISSING
    guess = column[schema.COLUMN_HIGH] + column[schema.COLUMN_REACH]
    worst = _try_value(pca, variable, guess, distance)
    if worst != NO_INDEX and _can_repair(pca, worst):
        value = pca.values[variable] = pca.solve(worst, variable)
    _try_value(pca, variable, value, distance)


def _clear_suspects(pca: Formulas) -> None:
    """Missing values stay bad."""
    for i, score in enumerate(pca.scores):
        if score != MISSING_SCORE:
            pca.scores[i] = 0


def _blame_sensor(pca: Formulas, sensor: int, score: int) -> None:
    """Its leading variable gets the row's score."""
    trait = schema.O2 if sensor == schema.O2_SENSOR else schema.CO2
    for i, column in enumerate(pca.columns):
        flags = column[schema.COLUMN_FLAGS]
        if flags & trait:
            _blame(pca, i, max(score, SCORE_LIMIT) if flags & schema.LEADS else SCORE_LIMIT)


def isolate(pca: Formulas, readings: "Any", at: int, distance: int) -> None:
    words = pca.words
    unexplained = _explain_all(pca, words[RESULT_RELATION], distance)
    sensor = _failed_sensor(pca)
    if unexplained == NO_INDEX and sensor == NO_INDEX:
        for i, score in enumerate(pca.scores):
            if score == MISSING_SCORE:
                _fill_in(pca, i, distance)
    repaired_distance = max(pca.distances)
    words[RESULT_T2_REPAIRED] = distance_score(repaired_distance)
    if repaired_distance > schema.FAR:
        words[RESULT_REASON] = FAR_OUT
        _clear_suspects(pca)
    elif sensor != NO_INDEX:
        words[RESULT_GROUP] = sensor
        _clear_suspects(pca)
        _blame_sensor(pca, sensor, words[RESULT_SCORE])
    elif unexplained != NO_INDEX:
        for i in range(pca.width):
            if pca.depends(unexplained, i):
                _blame(pca, i, SCORE_LIMIT)
    else:
        return
    # In each of those cases nothing is repaired.
    for i in range(pca.width):
        pca.values[i] = readings[at + i]
