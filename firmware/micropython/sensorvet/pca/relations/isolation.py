"""Which variable broke the relations, as c_core/src/pca/relations/isolation.c."""

from micropython import const
from sensorvet.pca.relations.formulas import ALL, Formulas, distance_score
from sensorvet.scores import SCORE_BITS, SCORE_LIMIT
from sensorvet.status import MISSING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/pca/relations.toml: _*
_FAR_OUT = const(1)
_NO_INDEX = const(-1)
_MISSING_SCORE = const(1 << 20)  # HIGHEST_SCORE // SCORE_LIMIT in Q8
_RESULT_REASON = const(1)
_RESULT_GROUP = const(4)
_RESULT_T2_REPAIRED = const(6)
_RESULT_SCORE = const(7)
_RESULT_RELATION = const(8)
_O2 = const(1)
_CO2 = const(2)
_LEADS = const(4)
_NO_REPAIR = const(4)
_TIE_BREAK = const(8)
_O2_SENSOR = const(0)
_CO2_SENSOR = const(1)
_FORMS = const(2)
_FAR = const(1 << 14)  # 1 in Q14
_CLEARLY_BROKEN = const(512)  # 2 in Q8
_BROKEN_MISFIT_BITS = const(20)
_BROKEN_MISFIT = const(1 << 20)  # 2^(BROKEN_MISFIT_BITS - SCORE_BITS) in Q8
_MAX_FAULTS = const(4)
_COLUMN_FLAGS = const(0)
_COLUMN_HIGH = const(3)
_COLUMN_REACH = const(4)
_COLUMN_HANDICAP = const(5)
_FORMULA_FLAGS = const(0)
# End of generated text.


def _try_value(pca: Formulas, variable: int, value: int, distance: int) -> int:
    """Returns the most broken of the variable's relations."""
    pca.set(variable, value)
    return pca.evaluate(variable, distance)


def _misfit(pca: Formulas, variable: int) -> int:
    """The sum of the squared scores of a variable's relations. One that is clearly broken counts
    as BROKEN_MISFIT, and so does a value that is too far from the training data."""
    total = _BROKEN_MISFIT if pca.distances[variable] > _FAR else 0
    for i, score in enumerate(pca.relation_scores):
        if score > 0 and pca.depends(i, variable):
            if pca.formulas[i][_FORMULA_FLAGS] & _TIE_BREAK:
                score = min(score, SCORE_LIMIT)
            total += _BROKEN_MISFIT if score >= _CLEARLY_BROKEN else score * score >> SCORE_BITS
    return total


def _can_repair(pca: Formulas, relation: int) -> bool:
    is_loose = pca.formulas[relation][_FORMULA_FLAGS] & _NO_REPAIR
    return not is_loose and pca.is_firm(relation)


def _suspects(pca: Formulas, relation: int, distance: int) -> "list[tuple[int, int, int]]":
    """For each of a relation's variables: the change in its misfit, its number, its estimate."""
    found = []
    for i, column in enumerate(pca.columns):
        if pca.depends(relation, i) and pca.errors[_FORMS * i] >= 0:
            reading, estimate = pca.estimates[_FORMS * i], pca.solve(relation, i)
            before = _misfit(pca, i)
            _try_value(pca, i, estimate, distance)
            found.append((_misfit(pca, i) - before + column[_COLUMN_HANDICAP], i, estimate))
            _try_value(pca, i, reading, distance)
    return found


def _breakage(change: int) -> int:
    """How many more relations a change in misfit leaves clearly broken."""
    return (change + _BROKEN_MISFIT // 2) >> _BROKEN_MISFIT_BITS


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
    helps = breakage < 0 if score >= _CLEARLY_BROKEN else breakage <= 0
    if not helps:
        return False
    _blame(pca, best, score)
    rivals = [i for change, i, _ in suspects if i != best and _breakage(change) == breakage]
    for i in rivals:
        _blame(pca, i, SCORE_LIMIT)
    if not rivals and score > _CLEARLY_BROKEN and _can_repair(pca, relation):
        pca.values[best] = estimate
    _try_value(pca, best, estimate, distance)
    return True


def _explain_all(pca: Formulas, worst: int, distance: int) -> int:
    """Returns a relation that no one variable explains, or NO_INDEX."""
    faults, limit = 0, SCORE_LIMIT
    while worst != _NO_INDEX and pca.relation_scores[worst] > limit:
        if faults == _MAX_FAULTS or not _explain(pca, worst, distance):
            return worst
        worst = pca.evaluate(ALL, distance)
        # The row holds an estimate from here on, which has an error of its own.
        faults, limit = faults + 1, _CLEARLY_BROKEN
    return _NO_INDEX


def _failed_sensor(pca: Formulas) -> int:
    """A relation that spans both gas sensors shows that one has. The others tell which."""
    both = _O2 | _CO2
    has_failed, o2_scores, co2_scores = False, 0, 0
    for formula, score in zip(pca.formulas, pca.relation_scores):
        sensors = formula[_FORMULA_FLAGS] & both
        if sensors == _O2:
            o2_scores += score
        elif sensors == _CO2:
            co2_scores += score
        elif sensors == both and score > SCORE_LIMIT:
            has_failed = True
    if not has_failed:
        return _NO_INDEX
    return _CO2_SENSOR if co2_scores > o2_scores else _O2_SENSOR


def _fill_in(pca: Formulas, variable: int, distance: int) -> None:
    """The relation that a wild guess breaks most is the one that pins the value best."""
    column, value = pca.columns[variable], MISSING
    guess = column[_COLUMN_HIGH] + column[_COLUMN_REACH]
    worst = _try_value(pca, variable, guess, distance)
    if worst != _NO_INDEX and _can_repair(pca, worst):
        value = pca.values[variable] = pca.solve(worst, variable)
    _try_value(pca, variable, value, distance)


def _clear_suspects(pca: Formulas) -> None:
    """Missing values stay bad."""
    for i, score in enumerate(pca.scores):
        if score != _MISSING_SCORE:
            pca.scores[i] = 0


def _blame_sensor(pca: Formulas, sensor: int, score: int) -> None:
    """Its leading variable gets the row's score."""
    trait = _O2 if sensor == _O2_SENSOR else _CO2
    for i, column in enumerate(pca.columns):
        flags = column[_COLUMN_FLAGS]
        if flags & trait:
            _blame(pca, i, max(score, SCORE_LIMIT) if flags & _LEADS else SCORE_LIMIT)


def isolate(pca: Formulas, readings: "Any", at: int, distance: int) -> None:
    words = pca.words
    unexplained = _explain_all(pca, words[_RESULT_RELATION], distance)
    sensor = _failed_sensor(pca)
    if unexplained == _NO_INDEX and sensor == _NO_INDEX:
        for i, score in enumerate(pca.scores):
            if score == _MISSING_SCORE:
                _fill_in(pca, i, distance)
    repaired_distance = max(pca.distances)
    words[_RESULT_T2_REPAIRED] = distance_score(repaired_distance)
    if repaired_distance > _FAR:
        words[_RESULT_REASON] = _FAR_OUT
        _clear_suspects(pca)
    elif sensor != _NO_INDEX:
        words[_RESULT_GROUP] = sensor
        _clear_suspects(pca)
        _blame_sensor(pca, sensor, words[_RESULT_SCORE])
    elif unexplained != _NO_INDEX:
        for i in range(pca.width):
            if pca.depends(unexplained, i):
                _blame(pca, i, SCORE_LIMIT)
    else:
        return
    # In each of those cases nothing is repaired.
    for i in range(pca.width):
        pca.values[i] = readings[at + i]
