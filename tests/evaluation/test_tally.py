import json

import numpy as np
import pytest

from sensorvet.evaluation.tally import Tally, called, frequencies, median
from sensorvet.evaluation.trials import Trial


@pytest.fixture
def tally():
    tally = Tally("rows", error=median)
    tally.add({"alarms": np.array([True, False, False, False])}, "sound", "a")
    tally.add({"found": [True, True], "error": [0.1]}, "spike", "a")
    tally.add({"found": [True, False, False, False], "error": [0.2, 0.9]}, "spike", "b")
    tally.add({"found": [], "error": []}, "spike", "short")
    return tally


def test_pooling_weighs_each_unit_alike(tally):
    assert json.dumps(tally.summaries()) == json.dumps(
        {"sound": {"rows": 4, "alarms": 0.25}, "spike": {"rows": 6, "found": 0.5, "error": 0.2}}
    )
    assert (tally.total("found"), tally.count("found"), tally.count("unheard of")) == (3, 6, 0)


def test_a_part_keeps_the_unit_and_the_statistics(tally):
    tally.add({"found": [False], "error": [0.8]}, "spike", "b")
    assert tally.by_recording()["b"].summaries() == {
        "spike": {"rows": 5, "found": 0.2, "error": 0.8}
    }


def test_a_recording_in_which_nothing_counted_has_no_figures(tally):
    assert tally.by_recording()["short"].summary() == {"rows": 0}
    assert list(tally.without_empty().by_recording()) == ["a", "b"]


def test_outcomes_that_are_all_false_are_not_empty():
    tally = Tally()
    tally.add({"alarms": [False]}, "sound")
    assert tally.without_empty().figures() == {"alarms": 0}


@pytest.mark.parametrize(("worst", "share"), [(min, 0.25), (max, 1)])
def test_a_spread_is_over_the_recordings_that_have_the_figure(tally, worst, share):
    assert tally.spread("found", worst) == {
        "median": 0.625,
        "worst": share,
        "pooled": 0.5,
        "recordings": {"a": 1, "b": 0.25},
    }


def test_outcomes_of_no_recording_count_only_in_the_pool(tally):
    tally.add({"found": [True, True]}, "spike")
    assert list(tally.by_recording()) == ["a", "b", "short"]
    assert tally.figure("found") == 5 / 8


def test_labels_are_counted_the_commonest_first():
    tally = Tally(causes=frequencies)
    for causes in (["stuck", "spike"], np.array([], str), np.array(["spike"])):
        tally.add({"causes": causes})
    assert list(tally.figure("causes").items()) == [("spike", 2), ("stuck", 1)]


def test_a_run_adds_its_trials_and_gives_them_apart(tally):
    trials = [Trial("spike", np.array([0, 2])), Trial("step", np.array([3]))]
    own = tally.run(lambda trial: {"found": trial.samples > 1}, trials, "c")
    assert own.summaries() == {"spike": {"rows": 2, "found": 0.5}, "step": {"rows": 1, "found": 1}}
    assert tally.by_recording()["c"].summaries() == own.summaries()
    assert tally.count("found") == 9


def test_verdicts_are_asked_for_by_name():
    records = np.array([(0,), (1,), (2,)], [("verdict", "i4")])
    said = [called(verdict, records) for verdict in ("ok", "fault", "unknown")]
    assert np.array_equal(said, np.eye(3))
