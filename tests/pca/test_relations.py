"""What `train pca` finds, and how it holds after its training data ends."""

import numpy as np
import pytest

import sensorvet
from sensorvet import Signals, pca
from sensorvet.detection.sensor_scores import SCORE_LIMIT
from sensorvet.pca.detector import PcaDetector
from sensorvet.pca.method import SCORE
from sensorvet.pca.relations.schema import TERMS_TAG, Column, Formula
from sensorvet.pca.simulation import with_failing_oxygen
from sensorvet.pca.training import fit
from support import cli, json_lines, write_signals

RAMP = ("Rf", "VT", "VE", "VO2", "VCO2", "RQ", "BR")


def ramp(names=RAMP, **subject):
    whole = pca.simulate_cart(**subject)
    return whole.picked([whole.names.index(name) for name in names])


def first_third(signals):
    first, rest = map(signals.holding, np.split(signals.samples, [len(signals.samples) // 3]))
    return pca.train(first), rest


def alarms(table, rows):
    return [each.index for each in sensorvet.check(table, rows) if each.verdict != "ok"]


def plant(seed=0, gain=2.37, zero=40.0):
    """A rising load, with no name that training knows."""
    rng, load = np.random.default_rng(seed), np.linspace(1, 8, 450)
    a, b, c, d = (np.round(k * load * rng.normal(1, 0.1, 450), 2) for k in (3, 10, 20, 7))
    columns = {
        "a": a,
        "b": b,
        "c": c,
        "d": d,
        "product": a * b,
        "ratio": 100 * c / b,
        "total": a + b + c + d,
        "line": 1.8 * d + 32,
        "scaled": gain * c,
        "left": 100 - a / gain,
        "above": d + zero,
    }
    return Signals.of(np.column_stack(list(columns.values())).round(2), list(columns))


def sensors(rows, seed, level=0.0):
    """Six noisy sensors of two quantities."""
    rng = np.random.default_rng(seed)
    mixing = np.array([[1, 0.8, 0.1, 0.5, -0.6, 1.2], [0.2, -0.5, 1, 0.9, 0.7, 0.6]])
    return 50 + (rng.normal(size=(rows, 2)) + level) @ mixing + rng.normal(0, 0.03, (rows, 6))


def test_each_identity_is_found_in_its_own_form_and_extrapolates():
    table, rest = first_third(plant())
    assert [text for text in table.meta["relations"] if " = " in text] == [
        "product = a b",
        "ratio = 100 b^-1 c",
        "total = a + b + c + d",
        "line = 1.8 d + 32",
        "scaled = K c",
        "left = 100 - K a",
        "above = d + K",
    ]
    assert alarms(table, rest) == []
    assert alarms(table, plant(seed=1, gain=3.1, zero=55)) == []
    for place, name in enumerate(rest.names):
        rows = rest.samples.copy()
        rows[250, place] *= 1.3
        said = sensorvet.check(table, rows)[250]
        assert said.details["repaired"] == {name: pytest.approx(rest.samples[250, place], 5e-3)}


@pytest.mark.slow
def test_a_ramp_stays_sound_and_unchanged_after_its_first_third(tmp_path):
    whole = ramp()
    first, rest = np.split(whole.samples, [150])
    table, out = tmp_path / "t.svt", tmp_path / "out.csv"
    cli("train", "pca", write_signals(tmp_path / "first.csv", whole, first), "-o", table)
    done = cli(
        "check", table, write_signals(tmp_path / "rest.csv", whole, rest), "--corrected", out
    )
    assert done.returncode == 0
    assert np.array_equal(np.loadtxt(out, delimiter=",", skiprows=1, usecols=range(7)), rest)


def test_a_table_is_bound_to_no_subject_and_no_day():
    table, _ = first_third(pca.simulate_cart())
    other = pca.simulate_cart(seed=1, mass_kg=54, pressure_mmhg=600)
    assert alarms(table, other) == []
    rows = other.samples.copy()
    rows[300, other.names.index("EEkg")] *= 1.1
    assert sensorvet.check(table, other.holding(rows))[300].sensors == ("EEkg",)


def test_a_column_that_is_constant_but_for_its_zeros_is_in_no_identity():
    """As a treadmill's grade early in a test. A cart's zeros count as empty cells."""
    sound = ramp(breaths=150)
    grade = np.where(np.arange(150) < 5, 0, 1.1)
    graded = Signals.of(
        np.column_stack([sound.samples, grade]), [*sound.names, "Grade"], [*sound.units, "%"]
    )
    assert fit([graded], "default")[0] == fit([sound], "default")[0]


def test_empty_breaths_do_not_change_the_table():
    sound = ramp(breaths=120)
    empty = np.tile(sound.samples[:1] * [1, 0.1, 0.1, 0, 0, 0, 1], (25, 1))
    spoilt = sound.holding(np.insert(sound.samples, np.arange(25) * 3, empty, axis=0))
    for tag in (Column.TAG, Formula.TAG, TERMS_TAG):
        assert pca.train(spoilt).sections[tag] == pca.train(sound).sections[tag]


@pytest.mark.slow
def test_an_overflowed_cell_is_one_unusable_value(tmp_path):
    breaths = ramp((*RAMP, "PetO2"), breaths=120)
    path = write_signals(tmp_path / "in.csv", breaths)
    lines = path.read_text().splitlines()
    lines[61] = lines[61].rpartition(",")[0] + ",>75"
    path.write_text("\n".join(lines))
    assert "no relation covers PetO2" in cli("train", "pca", path, "-o", tmp_path / "t.svt").stderr
    said = json_lines(cli("check", tmp_path / "t.svt", path, "--json"))
    assert [(e["index"], e["sensors"], e["repaired"]) for e in said if e["verdict"] != "ok"] == [
        (60, ["PetO2"], {})
    ]


def test_an_identity_that_training_refutes_is_dropped():
    breaths = ramp()
    rows = breaths.samples.copy()
    rows[:, 5] = np.roll(rows[:, 5], 150) * 1.3
    table = pca.train(breaths.holding(rows))
    assert "RQ = VCO2 / VO2" not in table.meta["relations"]
    assert alarms(table, rows) == []


def test_several_bad_values_and_a_missing_one_in_a_row():
    table, rest = first_third(pca.simulate_cart())
    rows, places = rest.samples.copy(), [rest.names.index(name) for name in ("Rf", "VO2", "HR")]
    rows[20:, places] *= [0.6, 1.3, np.nan]
    faulty = rest.holding(rows)
    assert {frozenset(v.sensors) for v in sensorvet.check(table, faulty)[20:]} == {
        frozenset({"Rf", "VO2", "HR"})
    }
    assert np.abs(sensorvet.correct(table, faulty) / rest.samples - 1).max() < 0.015


@pytest.mark.parametrize("sensor", ["O2", "CO2"])
def test_a_failing_gas_sensor_is_named_and_nothing_is_repaired(sensor):
    table, rest = first_third(pca.simulate_cart())
    rows = with_failing_oxygen(rest.samples, rest.names, 1.3, False)
    if sensor == "CO2":
        moved = np.isin(rest.names, ["VCO2", "RQ", "FeCO2", "CO2exp", "PeCO2"])
        rows = (
            rest.samples
            * np.where(moved, 1.3, 1)
            / np.where(np.isin(rest.names, "VE/VCO2"), 1.3, 1)
        )
    said = sensorvet.check(table, rest.holding(np.vstack([rest.samples[:50], rows[50:]])))[50:]
    assert {(v.details.get("failed_sensor"), v.sensors[0]) for v in said} == {
        (sensor, f"V{sensor}")
    }
    assert not any(each.details["repaired"] for each in said)


def test_noisy_sensors_check_each_other_from_the_first_row():
    table, sound = pca.train(sensors(300, 0)), sensors(300, 1)
    assert alarms(table, sound) == []
    for place in range(6):
        faulty = sound + 1.5 * (np.arange(6) == place)
        assert {each.sensors[0] for each in sensorvet.check(table, faulty)} == {str(place + 1)}
        errors = np.abs(sensorvet.correct(table, faulty) - sound)
        assert (np.median(errors[:, place]) < 0.1, np.delete(errors, place, 1).max()) == (True, 0)


def test_limits_widen_with_distance_until_the_row_is_unknown():
    table, nudge = pca.train(sensors(300, 0)), 0.4 * (np.arange(6) == 0)
    assert len(alarms(table, sensors(50, 1) + nudge)) > 45
    assert len(alarms(table, sensors(50, 1, level=6) + nudge)) < 10
    for rows in (
        sensors(50, 1, level=14),
        sensors(50, 1, level=14) + 10 * nudge,
        sensors(50, 1) * 1e4,
    ):
        assert {each.verdict for each in sensorvet.check(table, rows)} == {"unknown"}
        assert np.array_equal(sensorvet.correct(table, rows), rows)


def test_two_sensors_cannot_tell_which_of_them_is_wrong():
    rows = sensors(300, 0)[:, :1] + np.random.default_rng(1).normal(0, 0.02, (300, 2))
    (said,) = sensorvet.check(pca.train(rows), np.array([[50.0, 51.0]]))
    assert (sorted(said.sensors), said.details["repaired"]) == (["1", "2"], {})


def test_unrelated_columns_get_a_table_that_knows_only_their_range():
    table = pca.train(np.random.default_rng(0).normal(size=(200, 3)))
    said = sensorvet.check(table, np.array([[0, 1, 2], [0, 40, 2], [np.nan, 1, 2]]))
    assert [each.verdict for each in said] == ["ok", "unknown", "fault"]


@pytest.mark.parametrize("signals", [pca.simulate_cart(), plant(), Signals.of(sensors(450, 0))])
def test_the_kernel_follows_the_float_model(signals):
    model, table = fit([signals.holding(signals.samples[:150])], "default")
    detector, rng = PcaDetector(table), np.random.default_rng(0)
    rows = detector.accept(signals).samples[150:300].copy()
    for row in range(10, 150, 2):
        rows[row, rng.integers(len(model.names), size=row % 4 + 1)[:2]] *= rng.choice(
            [0, 0.7, 1.2, np.nan]
        )
    records = detector.records(rows)
    scores, alarmed = map(np.array, zip(*model.judge(np.rint(rows * model.scales)), strict=True))
    assert np.mean(alarmed == (records["verdict"] != 0)) > 0.99
    assert (
        np.mean(((scores > 1) == (records["variables"][..., SCORE] > SCORE_LIMIT)).all(axis=1))
        > 0.95
    )
    assert 40 < alarmed.sum() <= 72


def test_the_targets_on_the_real_tests(real_tests):
    false, changed = [], []
    for test in real_tests:
        table, rest = first_third(test)
        said = [each for each in sensorvet.check(table, rest) if each.label != "no_gas_exchange"]
        false.append(np.mean([each.verdict != "ok" for each in said]))
        as_read = PcaDetector(table).accept(rest).samples
        changed += (np.abs(sensorvet.correct(table, rest) - as_read) > 0).any(axis=1).tolist()
    assert np.median(false) <= 0.03
    assert max(false) <= 0.15
    assert np.mean(changed) <= 0.005


def test_a_large_offset_hides_no_fault():
    rng = np.random.default_rng(0)
    rows = 101_325 + rng.normal(size=(400, 1)) * [1, 1.1, 0.9, 2] + rng.normal(0, 0.02, (400, 4))
    table, rest = pca.train(rows[:200]), rows[200:]
    rest[50, 1] += 1
    assert [(v.index, v.sensors[0]) for v in sensorvet.check(table, rest) if v.sensors] == [
        (50, "2")
    ]


def test_noisy_powers_extrapolate_as_products():
    rng = np.random.default_rng(0)
    size = np.linspace(1, 10, 600)[:, None] * rng.normal(1, 0.1, (600, 1))
    table, rest = first_third(Signals.of(size ** [1, 1.7, 0.5] * rng.normal(1, 0.01, (600, 3))))
    assert alarms(table, rest) == []
    assert all("^" in text for text in table.meta["relations"])


def test_zero_is_a_value_in_a_sum_and_a_dropout_in_a_product():
    parts = np.random.default_rng(0).normal(size=(200, 3)).clip(0).round(2)
    rows = np.column_stack([parts, parts.sum(axis=1)])
    assert alarms(pca.train(rows), rows) == []
    table, rest = first_third(plant())
    rows = rest.samples.copy()
    rows[20, rest.names.index("product")] = 0
    assert list(sensorvet.check(table, rows)[20].details["repaired"]) == ["product"]


def test_a_carts_straight_line_may_be_another_for_the_next_subject():
    def with_reserve(breaths, rest, peak):
        reserve = np.round(100 * (peak - breaths.samples[:, -1]) / (peak - rest), 1)
        return Signals.of(np.column_stack([breaths.samples, reserve]), [*breaths.names, "HRR"])

    table, _ = first_third(with_reserve(ramp((*RAMP, "HR")), 60, 195))
    other = with_reserve(ramp((*RAMP, "HR"), seed=1), 66, 192)
    other.samples[300, -1] += 12
    assert alarms(table, other.holding(other.samples)) == [300]
