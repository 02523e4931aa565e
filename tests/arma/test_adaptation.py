"""Signals that are not gait: limits that follow slow change, and the tests for sudden change."""

from functools import cache

import numpy as np
import pytest
from scipy.signal import lfilter

import sensorvet
from sensorvet import Signals, TableError, arma
from sensorvet.arma import training
from sensorvet.arma.adaptive.schema import Settings
from sensorvet.arma.detector import ArmaDetector
from support import example, with_word

DAY, TRAINED = 96, 6000


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=count)


def daily(days, seed=0):
    """Like the pH of a river, four times an hour."""
    cycle = 8.4 + 0.15 * np.sin(2 * np.pi * np.arange(days * DAY) / DAY)
    return (cycle + 0.005 * noise(days * DAY, seed)).round(3)


@cache
def daily_table():
    return arma.train(daily(14), segment=DAY)


@cache
def trained(name):
    """At 100 Hz: the float model, its table, and 30 further segments."""
    count = TRAINED + 30_000
    signal = {
        "white": noise(count),
        "resonant": lfilter([1], [1, -1.6, 0.9], noise(count)),
        "sine": np.sin(2 * np.pi * np.arange(count) / 83.7) + 0.01 * noise(count),
        "gait": arma.simulate(count / 100).samples[:, 0],
    }[name]
    first = Signals.of(signal[:TRAINED], rate_hz=100)
    return *training.fit([first], training.Settings()), signal[TRAINED:]


def causes(table, samples):
    """By segment, for the faults."""
    verdicts = sensorvet.check(table, samples)
    return {each.index: each.details["cause"] for each in verdicts if each.verdict != "ok"}


@pytest.mark.parametrize("drift", [0.25, -3])
@pytest.mark.parametrize("start", [0, 13, 24, 57])
def test_a_daily_cycle_may_drift(drift, start):
    later = daily(60, seed=1)[start:]
    assert causes(daily_table(), later + np.linspace(0, drift, len(later))) == {}


def test_limits_follow_the_season_both_ways():
    rng, days = np.random.default_rng(2), np.arange(120 * DAY) / DAY
    # The noise grows eightfold and comes back. The same jolt is lost in it, and then stands out.
    later = daily(120, seed=1) + 0.04 * np.sin(np.pi * days / 100).clip(0) ** 2 * rng.normal(
        size=len(days)
    )
    later[[50 * DAY + 9, 118 * DAY + 9]] += 0.1
    assert causes(daily_table(), later) == {118: "spike"}
    fixed = daily_table().with_sections({Settings.TAG: None, "test": None})
    assert len(causes(fixed, later)) > 40


def test_limits_narrow_but_not_below_what_training_showed():
    table = trained("white")[1]
    least = sensorvet.info(table)["limit_scales"][0]
    calm = noise(40_000, 1) * np.linspace(1, 0.3, 40_000)
    calm[-500] += 0.8 * ArmaDetector(table).bands[1] * table.meta["peak"]
    calm[-1500] = 0.9 * np.abs(noise(TRAINED)).max()
    assert 0.5 <= least < 0.7
    assert sensorvet.check(table, calm)[-1].details["alarms"] == 1
    assert sensorvet.check(table, calm)[-2].details["alarms"] == 0


def test_one_event_does_not_hide_the_next():
    later = daily(10, seed=1)
    later[3 * DAY + 40] += 3
    later[4 * DAY + 40] += 0.08
    assert list(causes(daily_table(), later)) == [3, 4]


def test_limits_learn_nothing_from_a_broken_sensor():
    later = daily(50, seed=1)
    later[DAY : 41 * DAY] += 0.3 * noise(40 * DAY)
    later[DAY : 41 * DAY : DAY // 2] = np.nan
    later[43 * DAY + 40] += 0.08
    assert [day for day in causes(daily_table(), later) if day > 41] == [43]


def test_limits_widen_only_so_far():
    later = daily(200, seed=1) + np.geomspace(0.001, 0.5, 200 * DAY) * noise(200 * DAY)
    found = causes(daily_table(), later)
    assert (min(found) > 100, set(range(190, 200)) <= set(found)) == (True, True)


def test_the_noise_test_outlives_wider_limits():
    _, table, later = trained("white")
    louder = later * np.geomspace(1, 6, len(later))
    # Too small for any one error to be a fault.
    louder[-600:-400] = 25 * np.sign(louder[-600:-400])
    *before, last = sensorvet.check(table, louder)
    assert ("noise" in last.details["causes"], before[-1].verdict) == (True, "ok")


def test_a_dead_sensor_is_no_change_of_gain():
    _, table, later = trained("gait")
    dead = np.where(abs(np.arange(len(later)) - 11_000) < 10_000, 0, later)
    said = sensorvet.check(table, dead)
    assert not any("gain" in each.details["causes"] for each in said[2:])


def test_less_training_gives_wider_limits():
    tables = (arma.train(noise(count), segment=500) for count in (250, 20_000))
    little, much = (sensorvet.info(table)["bands"][1] * table.meta["peak"] for table in tables)
    assert little > 1.05 * much


def test_one_oversight_in_training_is_named_and_two_are_taken_as_sound(caplog):
    def with_spikes(*days):
        samples = daily(14)
        samples[[day * DAY + 40 for day in days]] += 0.3
        return samples

    with caplog.at_level("INFO"):
        twice = arma.train(with_spikes(5, 9), segment=DAY)
        assert (causes(twice, with_spikes(2)), caplog.text) == ({}, "")
        once = arma.train(with_spikes(5), segment=DAY)
    assert 2 in causes(once, with_spikes(2))
    assert "segment 5 is unlike the rest" in caplog.text


def test_given_bands_stay_where_they_are():
    table = arma.train(daily(14), segment=DAY, bands=(0.003, 0.006, 0.009))
    later = daily(60, seed=1) + np.linspace(0, 0.04, 60 * DAY) * noise(60 * DAY)
    for verdict in sensorvet.check(table, later):
        assert (verdict.details["alarms"] > 0) == (verdict.details["max_error"] >= 0.006)


def test_a_held_value_makes_a_small_jump_a_fault():
    moved = daily(3, seed=1)
    moved[DAY + 24 :] += 0.03
    held = moved.copy()
    held[DAY + 20 : DAY + 24] = held[DAY + 20]
    briefly = moved.copy()
    briefly[DAY + 21 : DAY + 24] = briefly[DAY + 21]
    assert [causes(daily_table(), each) for each in (moved, briefly, held)] == [{}, {}, {1: "held"}]


@pytest.mark.parametrize("name", ["white", "resonant", "sine", "gait"])
@pytest.mark.parametrize("gain", [0.5, 2])
def test_a_sudden_change_of_gain(name, gain):
    model, table, later = trained(name)
    changed = later[:6000] * np.where(np.arange(6000) < 3500, 1, gain)
    found = causes(table, changed)
    assert (min(found) in (3, 4), found[4], found[5]) == (True, "gain", "gain")
    assert np.flatnonzero(model.faults(changed)).tolist() == list(found)


@pytest.mark.parametrize("name", ["white", "resonant", "sine", "gait"])
def test_a_slow_change_of_gain_is_followed(name):
    model, table, later = trained(name)
    fading = later * np.linspace(1, 0.25 if name != "white" else 0.4, len(later))
    assert causes(table, fading) == {}
    assert not model.faults(fading).any()


def test_a_new_gain_is_accepted_in_the_end():
    _, table, later = trained("gait")
    found = list(causes(table, later / 2))
    assert found == list(range(len(found)))
    assert 10 < len(found) < len(later) // 1000


def test_the_cycles_thresholds_follow_the_level():
    model, table, later = trained("sine")
    drifting = later + np.linspace(0, 4, len(later))
    assert sensorvet.info(table)["cycle_test"]
    assert (causes(table, drifting), model.faults(drifting).any()) == ({}, False)
    assert sensorvet.check(table, drifting)[-1].details["stride_samples"] == pytest.approx(
        83.7, abs=1
    )


def test_the_cycle_test_needs_a_cycle_that_lasts():
    gait = arma.simulate().samples[:, 0]
    stops = np.where(np.arange(len(gait)) < 3300, gait, 400 + noise(len(gait)))
    recordings = {
        "gait": (gait, 100, True),
        "gait that stops": (stops, 100, False),
        "noise": (lfilter([1], [1, -0.95], noise(TRAINED)), 100, False),
        "a few cycles of unknown length": (daily(14), None, False),
        "many of them": (daily(30), None, True),
        "days": (daily(30), 1 / 900, False),
    }
    for name, (samples, rate_hz, tested) in recordings.items():
        table = arma.train(Signals.of(samples, rate_hz=rate_hz), order=(2, 1))
        assert sensorvet.info(table)["cycle_test"] == tested, name


def test_an_unsteady_amplitude_gets_no_gain_test():
    bursts = noise(TRAINED) * np.repeat(np.random.default_rng(1).uniform(0.3, 1, 20), 300)
    assert sensorvet.info(arma.train(bursts, order=(1, 1)))["gain_limits"] == []


def test_a_low_order_is_not_spent_on_the_level(caplog):
    signal = lfilter([1], [1, -1.2, 0.7], noise(TRAINED))
    with caplog.at_level("INFO"):
        info = sensorvet.info(arma.train(signal, order=(2, 0)))
    assert info["ar"] == pytest.approx([1.2, -0.7], abs=0.03)
    assert "--order 3,1 would follow" in caplog.text


def test_counts_stay_counts_and_a_cold_start_leaves_room_for_summer():
    counts = arma.train(np.rint(100_000 + 20 * noise(2000)), order=(1, 1))
    assert counts.meta["input"]["exponents"] == [0]
    near_freezing = (0.2 + 0.1 * np.sin(np.arange(2000) / 15) + 0.005 * noise(2000)).round(2)
    table = arma.train(Signals.of(near_freezing, rate_hz=1 / 900))
    assert causes(table, np.tile(near_freezing[:1885], 10) + np.linspace(0, 30, 18_850)) == {}


@pytest.mark.parametrize(
    ("field", "value"),
    [("usual_peak", -1), ("amplitude", 2**15 + 1), ("gain_step", 0), ("baseline_shift", 16)],
)
def test_a_wrong_adaptation_is_refused(field, value):
    with pytest.raises(TableError):
        sensorvet.Table(
            with_word(example("arma")[0], Settings.TAG, Settings.position(field), value)
        )
