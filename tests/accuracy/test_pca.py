"""The floors of pca: synthetic faults in real exercise tests, and two labelled processes."""

import numpy as np
import pytest

import sensorvet
from accuracy.floors import at_least, at_most, fails_today, spread
from figures.pca import EVERY_TEST, LABORATORY, PROCESSES
from sensorvet.formats.signals import read_signals
from sensorvet.pca import evaluation
from sensorvet.pca.training import fit
from support import example

COMMANDS = {"default": LABORATORY, "paper": f"{LABORATORY} --method paper", "all": EVERY_TEST}
END_TIDAL = "O2 sensor, end-tidal too"
SKAB, TEP = "skab", "tennessee_eastman"
SPOILED = {"Rf": 0.6, "VO2": 1.3, "HR": np.nan}


def over_tests(protocol, figure):
    assert len(protocol["recordings"]) == 11
    return {rank: protocol[rank][figure] for rank in ("median", "worst", "mean")}


def over_runs(process, figure, worst):
    shares = [each[figure] for each in process["recordings"].values() if figure in each]
    return spread(shares, worst, process["pooled"][figure])


# `builtin` is builtin:cpet, on whole tests.
@pytest.mark.parametrize(
    ("protocol", "figure", "median", "worst", "mean"),
    [
        ("first_third", "alarms", 0, 0.022, 0.004),
        ("first_third", "changed", 0, 0, 0),
        ("first_third", "repair_error", 0.0002, 0.0016, 0.0006),
        ("builtin", "alarms", 0, 0.005, 0.0007),
        ("builtin", "changed", 0, 0, 0),
        ("builtin", "repair_error", 0.0002, 0.0014, 0.0005),
    ],
)
def test_errors_in_exercise_tests(evaluated, protocol, figure, median, worst, mean):
    shares = over_tests(evaluated(EVERY_TEST)[protocol], figure)
    at_most(shares, median=median, worst=worst, mean=mean)


@pytest.mark.parametrize(
    ("protocol", "figure", "median", "worst", "mean"),
    [
        ("first_third", "found", 1, 0.996, 0.999),
        ("first_third", "named", 0.997, 0.978, 0.995),
        ("first_third", "repaired", 0.989, 0.484, 0.79),
        ("builtin", "found", 0.997, 0.99, 0.997),
        ("builtin", "named", 0.994, 0.977, 0.993),
        ("builtin", "repaired", 0.991, 0.454, 0.792),
    ],
)
def test_faults_in_exercise_tests(evaluated, protocol, figure, median, worst, mean):
    shares = over_tests(evaluated(EVERY_TEST)[protocol], figure)
    at_least(shares, median=median, worst=worst, mean=mean)


# Pooled. A floor of 1 or a ceiling of 0 holds every test too.
@pytest.mark.parametrize(
    ("run", "condition", "hold", "figure", "limit"),
    [
        ("default", "same subject", at_most, "alarms", 0),
        ("default", "same subject", at_least, "named", 1),
        ("default", "same subject", at_least, "repaired", 0.999),
        ("default", "same subject", at_most, "repair_error", 0.00002),
        ("default", "O2 sensor", at_least, "named", 1),
        ("default", END_TIDAL, at_least, "found", 1),
        ("default", "another subject", at_most, "alarms", 0.012),
        ("default", "another subject", at_least, "named", 1),
        ("all", "O2 sensor", at_least, "found", 0.828),
        ("all", "O2 sensor", at_least, "named", 0.443),
        ("paper", "same subject", at_most, "alarms", 0.23),
        ("paper", "same subject", at_least, "named", 0.028),
        ("paper", "same subject", at_most, "repair_error", 0.585),
        ("paper", "O2 sensor", at_least, "named", 0.015),
        ("paper", END_TIDAL, at_least, "named", 0.015),
        ("paper", "another subject", at_least, "named", 0.01),
    ],
)
def test_alternate_blocks(evaluated, run, condition, hold, figure, limit):
    hold(evaluated(COMMANDS[run])["pooled"][condition], **{figure: limit})


@pytest.mark.parametrize(("run", "median", "worst"), [("all", 0, 0.011), ("paper", 0.215, 0.275)])
def test_alarms_in_each_tests_alternate_blocks(evaluated, run, median, worst):
    tests = evaluated(COMMANDS[run])["recordings"].values()
    shares = [each["same subject"]["alarms"] for each in tests]
    at_most(spread(shares, max), median=median, worst=worst)


@pytest.mark.parametrize(("run", "median", "worst"), [("default", 0, 0.002), ("paper", 0.43, 0.96)])
def test_alarms_after_the_first_third_in_the_laboratory(evaluated, run, median, worst):
    rates = evaluated(COMMANDS[run])["first_third"]
    at_most(
        {rank: rates[rank]["alarms"] for rank in ("median", "worst")}, median=median, worst=worst
    )


def test_no_row_of_a_process_is_left_out(evaluated):
    sizes = {
        k: (len(v["recordings"]), v["pooled"]["rows"]) for k, v in evaluated(PROCESSES).items()
    }
    assert sizes == {SKAB: (17, 11_617), TEP: (11, 10_560)}


# Alarming on every row scores an F1 of 0.69 on SKAB, so F1 says nothing without these.
# Each ceiling goes with a share found below. Today's two are the price of today's floors, and give
# way to the first release's once its expected failures pass.
@pytest.mark.parametrize(
    ("process", "median", "worst", "pooled"),
    [
        pytest.param(SKAB, 0, 0.305, 0.026, id="skab today"),
        pytest.param(SKAB, 0.268, 0.915, 0.36, id="skab in the first release"),
        pytest.param(TEP, 0, 0, 0, id="tennessee eastman today"),
        pytest.param(TEP, 0.007, 0.019, 0.006, id="tennessee eastman in the first release"),
    ],
)
def test_false_alarms_in_a_process(evaluated, process, median, worst, pooled):
    shares = over_runs(evaluated(PROCESSES)[process], "false_alarms", max)
    at_most(shares, median=median, worst=worst, pooled=pooled)


# The expected failures are the first release's level on the same files. Where one has no floor
# for today, its figure is 0.
@pytest.mark.parametrize(
    ("process", "figure", "rank", "floor"),
    [
        (SKAB, "f1", "pooled", 0.188),
        (SKAB, "found", "pooled", 0.106),
        (TEP, "found", "pooled", 0.40),
        (TEP, "found", "median", 0.38),
        (TEP, "called_fault", "pooled", 0.40),
        pytest.param(SKAB, "f1", "pooled", 0.67, marks=fails_today("F1 is 0.19")),
        pytest.param(SKAB, "f1", "median", 0.685, marks=fails_today("most files have none found")),
        pytest.param(SKAB, "found", "pooled", 0.669, marks=fails_today("11% are found")),
        pytest.param(SKAB, "found", "median", 0.655, marks=fails_today("most files have none")),
        pytest.param(SKAB, "called_fault", "pooled", 0.669, marks=fails_today("none is a fault")),
        pytest.param(TEP, "found", "pooled", 0.774, marks=fails_today("40% are found")),
        pytest.param(TEP, "called_fault", "pooled", 0.772, marks=fails_today("40% are faults")),
        pytest.param(TEP, "found", "median", 0.901, marks=fails_today("38% are found")),
        pytest.param(TEP, "found", "worst", 0.176, marks=fails_today("three faults never show")),
    ],
)
def test_anomalous_rows_of_a_process(evaluated, process, figure, rank, floor):
    at_least(over_runs(evaluated(PROCESSES)[process], figure, min), **{rank: floor})


# The protocols and limits from here on are the first release's.


def test_accuracy_on_the_real_breaths(evaluated, data):
    """Unlike `evaluate`, this counts every breath, and gives all of them to the float model."""
    tally = evaluation.new_tally()
    for path in sorted(data.glob("cpet/*.xlsx")):
        training, test = evaluation.in_blocks(read_signals(path), "default")
        judge = evaluation.Judge(*fit(training, "default"), test, len(test.samples))
        judge.usable[:] = True
        evaluation.add_single_faults(tally, judge, path.name)
        figures = tally.by_recording()[path.name].figures()
        at_least(figures, named=0.97)
        at_most(figures, alarms=0.02, repair_error=0.03)
    assert tally.figure("named") == pytest.approx(tally.figure("float_named"), abs=0.003)
    conditions = evaluated(LABORATORY)["pooled"]
    assert conditions["O2 sensor"]["named"] > 0.95
    assert conditions["another subject"]["rows"] > 5000


@fails_today("it is found, but VO2 is never named first")
def test_an_oxygen_sensor_that_moves_the_end_tidal_columns_is_named(evaluated):
    at_least(evaluated(LABORATORY)["pooled"][END_TIDAL], named=0.778)


@pytest.fixture(scope="module")
def three_bad():
    """In every row of a synthetic test. Gives each row's suspects, and its errors when repaired."""
    table, good = example("pca")
    rows = good.samples * [SPOILED.get(name, 1) for name in good.names]
    errors = np.abs(sensorvet.correct(table, rows) / good.samples - 1)
    suspects = [set(each.sensors) for each in sensorvet.check(table, rows)]
    return suspects, dict(zip(good.names, errors.max(axis=0), strict=True))


def test_two_bad_values_and_a_missing_one_are_among_the_suspects(three_bad):
    suspects, errors = three_bad
    assert all(each >= SPOILED.keys() for each in suspects)
    at_most({"more_than_four": np.mean([len(x) > 4 for x in suspects])}, more_than_four=0.025)
    at_most(errors, **dict.fromkeys(errors.keys() - SPOILED.keys(), 0))


@fails_today("VT is named too, as a suspect equal to Rf")
def test_two_bad_values_and_a_missing_one_are_the_only_suspects(three_bad):
    assert {frozenset(each) for each in three_bad[0]} == {frozenset(SPOILED)}


@fails_today("a row with equal suspects is left as read")
def test_two_bad_values_and_a_missing_one_are_repaired(three_bad):
    at_most(three_bad[1], **dict.fromkeys(SPOILED, 0.03))
