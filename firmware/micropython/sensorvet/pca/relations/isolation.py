"""Which variable broke the relations, as c_core/src/pca/relations/isolation.c."""

from sensorvet.pca.formulas import ALL, FAR, FLAGS, HANDICAP, HIGH, REACH, TIE_BREAK, Formulas
from sensorvet.pca.row import FAR_OUT, GROUP, REASON, RELATION, SCORE, T2_REPAIRED
from sensorvet.scores import HIGHEST_SCORE, SCORE_LIMIT
from sensorvet.status import MISSING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_CLEARLY_BROKEN, _MOST_FAULTS, _BROKEN = 2 * SCORE_LIMIT, 4, 1 << 20
_SENSORS, _LEADS, _NO_REPAIR = 3, 4, 4


def _try_value(pca: Formulas, variable: int, value: int, distance: int) -> int:
    pca.set(variable, value)
    return pca.evaluate(variable, distance)


def _misfit(pca: Formulas, variable: int) -> int:
    total = _BROKEN if pca.distances[variable] > FAR else 0
    for i, score in enumerate(pca.relation_scores):
        if score > 0 and pca.depends(i, variable):
            counted = min(score, SCORE_LIMIT) if pca.formulas[i][FLAGS] & TIE_BREAK else score
            total += _BROKEN if counted >= _CLEARLY_BROKEN else counted * counted >> 8
    return total


def _can_repair(pca: Formulas, relation: int) -> bool:
    return not pca.formulas[relation][FLAGS] & _NO_REPAIR and pca.is_firm(relation)


def _suspect(pca: Formulas, variable: int, score: int) -> None:
    pca.scores[variable] = max(pca.scores[variable], score + 1)


def _explain(pca: Formulas, worst: int, distance: int) -> bool:
    score, trials = pca.relation_scores[worst], []
    is_sure = score > _CLEARLY_BROKEN and _can_repair(pca, worst)
    for i in range(pca.width):
        if pca.depends(worst, i) and pca.errors[2 * i] >= 0:
            reading, value = pca.estimates[2 * i], pca.solve(worst, i)
            change = pca.columns[i][HANDICAP] - _misfit(pca, i)
            _try_value(pca, i, value, distance)
            change += _misfit(pca, i)
            _try_value(pca, i, reading, distance)
            trials.append((change, i, value, (change + _BROKEN // 2) >> 20))
    if not trials or min(trials)[3] >= (score < _CLEARLY_BROKEN):
        return False
    _, best, value, breakage = min(trials)
    equals = [trial[1] for trial in trials if trial[3] == breakage]
    for i in equals:
        _suspect(pca, i, score if i == best else SCORE_LIMIT)
    if len(equals) == 1 and is_sure:
        pca.values[best] = value
    _try_value(pca, best, value, distance)
    return True


def _failed_sensor(pca: Formulas) -> int:
    has_failed, lead = False, 0
    for formula, score in zip(pca.formulas, pca.relation_scores):
        sensors = formula[FLAGS] & _SENSORS
        has_failed |= sensors == _SENSORS and score > SCORE_LIMIT
        lead += score * ((sensors >> 1) - (sensors & 1))
    return 0 if not has_failed else 2 if lead > 0 else 1


def _explain_all(pca: Formulas, worst: int, distance: int) -> int:
    for faults in range(_MOST_FAULTS + 1):
        if worst < 0 or pca.relation_scores[worst] <= (_CLEARLY_BROKEN if faults else SCORE_LIMIT):
            return -1
        if faults == _MOST_FAULTS or not _explain(pca, worst, distance):
            break
        worst = pca.evaluate(ALL, distance)
    return worst


def _fill_in(pca: Formulas, variable: int, distance: int) -> None:
    column, value = pca.columns[variable], MISSING
    worst = _try_value(pca, variable, column[HIGH] + column[REACH], distance)
    if worst >= 0 and _can_repair(pca, worst):
        value = pca.values[variable] = pca.solve(worst, variable)
    _try_value(pca, variable, value, distance)


def isolate(pca: Formulas, readings: "Any", at: int, distance: int) -> None:
    unexplained = _explain_all(pca, pca.words[RELATION], distance)
    sensor = _failed_sensor(pca)
    is_explained = unexplained < 0 and not sensor
    for i, score in enumerate(pca.scores):
        if is_explained and score == HIGHEST_SCORE:
            _fill_in(pca, i, distance)
    distance = max(pca.distances)
    pca.words[T2_REPAIRED] = distance >> 6
    if distance > FAR:
        pca.words[REASON] = FAR_OUT
    elif is_explained:
        return
    else:
        pca.words[GROUP] = sensor - 1
    for i, column in enumerate(pca.columns):
        pca.values[i] = readings[at + i]
        if pca.scores[i] == HIGHEST_SCORE:
            continue
        if distance > FAR or (sensor and not column[FLAGS] & sensor):
            pca.scores[i] = 0
        elif sensor:
            pca.scores[i] = max(pca.words[SCORE] if column[FLAGS] & _LEADS else 0, SCORE_LIMIT) + 1
        elif pca.depends(unexplained, i):
            _suspect(pca, i, SCORE_LIMIT)
