"""Making trials, and judging them by the scores of sensors."""

import numpy as np
import pytest

from sensorvet import channels, trials
from sensorvet.detection.registry import detector_for
from sensorvet.evaluation.sensors import SensorJudge, comes_first, outcomes_of, sensor_figures
from sensorvet.evaluation.tally import Tally
from sensorvet.evaluation.trials import UNTOUCHED, Trial, injected, with_gain

# Sensor 0 alone, sensor 0 behind another, a tie, and nothing.
SCORES = np.array([[2, 0, 0], [2, 3, 0], [2, 2, 0], [1, 0, 0.5]])


def as_numbers(outcomes):
    return {figure: values.astype(int).tolist() for figure, values in outcomes.items()}


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        (slice(1, None), [[1, 1], [1, 5]]),
        (np.array([True, False]), [[1, 5], [1, 1]]),
        (np.eye(2, dtype=bool), [[1, 1], [1, 5]]),
    ],
)
def test_a_fault_goes_only_where_it_is_put_and_into_a_copy(where, expected):
    sound = np.ones((2, 2))
    assert injected(sound, with_gain(sound, 1, 5), where).tolist() == expected
    assert (sound == 1).all()


def test_a_bad_sensor_is_hit_only_if_no_other_comes_before_it():
    assert as_numbers(outcomes_of(SCORES, [0], SCORES[::-1])) == {
        "hits": [1, 0, 1, 0],
        "others_blamed": [0, 1, 1, 0],
        "float_hits": [0, 1, 0, 1],
        "float_agreement": [0, 1, 1, 0],
    }


def test_with_no_bad_sensor_any_name_is_an_alarm():
    assert as_numbers(outcomes_of(SCORES, [])) == {"alarms": [1, 1, 1, 0]}
    assert not outcomes_of(SCORES, [], 0 * SCORES)["float_alarms"].any()


def test_of_equal_scores_the_lower_sensor_comes_first():
    assert comes_first(SCORES, 0).tolist() == [True, False, True, False]
    assert comes_first(SCORES, np.array([0, 1, 1, 0])).tolist() == [True, True, False, False]


@pytest.mark.parametrize(
    ("options", "windows"),
    [
        ({}, 4),
        ({"counted": slice(1, None), "with_float": True}, 3),
        ({"window": 600}, 3),
        ({"window": 5000}, 1),
    ],
)
def test_a_judge_counts_whole_windows_and_asks_the_float_model_if_told(options, windows):
    detector = detector_for(channels.train(channels.simulate(6)))
    judge = SensorJudge(detector, lambda samples: np.zeros((len(samples) // 500, 12)))
    reversed_lead = with_gain(channels.simulate(4, 1).samples, 8, -1)
    outcomes = as_numbers(judge(Trial("reversed", reversed_lead, [8], **options)))
    assert outcomes["hits"] == [1] * windows
    assert outcomes.get("float_hits") == ([0] * windows if "with_float" in options else None)


def test_the_figures_and_those_of_the_released_tally():
    tally, curve = Tally("windows"), Tally()
    released, released_curve = {}, trials.Tally()
    for name, scores in {"a": SCORES, "b": SCORES[2:], "c": SCORES[3:]}.items():
        tally.add(outcomes_of(scores, []), UNTOUCHED, name)
        curve.add(outcomes_of(scores, [0]), name)
        released.setdefault(name, trials.Tally()).add("untouched", [], scores)
        released_curve.add(name, [0], scores)
    figures = sensor_figures("default", tally, {"one": curve})
    assert figures["pooled"] == {"untouched": {"windows": 7, "alarms": 4 / 7}}
    assert (figures["median_alarms"], figures["highest_alarms"]) == (0.5, 0.75)
    assert figures["curves"] == {"one": [0.5, 0.5, 0]}
    assert trials.summary("default", released, {"one": released_curve}) == figures
    released["a"].merge(released["b"])
    assert released["a"].rates() == {"untouched": {"windows": 6, "alarms": 4 / 6}}
