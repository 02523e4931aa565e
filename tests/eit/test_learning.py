"""The default method learns from the stream: what it learns, and when it starts afresh."""

from functools import cache

import numpy as np
import pytest

import sensorvet
from pinned_basis import pinned_basis
from sensorvet import Signals, TableError, eit
from sensorvet.detection.registry import detector_for
from sensorvet.detection.sensor_scores import scores_of
from sensorvet.eit import simulation
from sensorvet.eit.adaptive.schema import LEVELS_TAG, Settings
from sensorvet.eit.detector import frame_exponent
from sensorvet.eit.quantizer import to_table
from sensorvet.eit.sensitivity import disc
from sensorvet.eit.training import fit
from support import cli, example, with_word

RING = eit.Ring()
LEARNING = 12
# Another chest: reciprocal, with other spacings between its electrodes.
OTHER_SHAPE = np.random.default_rng(0).uniform(0.7, 1.4, 16)[RING.pairs].prod(axis=1)


@cache
def builtin():
    return sensorvet.load_table("builtin:eit16")


def noisy(frames, electrodes, snr_db, ring=RING):
    return simulation.with_noise(ring, frames, electrodes, snr_db, np.random.default_rng(0))


def story(table, frames, **options):
    """A letter a verdict: r for a reference, ? for another unknown, . if ok, or the electrodes."""
    return [
        "r"
        if each.reference
        else {"unknown": "?", "ok": "."}.get(each.verdict) or "+".join(sorted(each.sensors))
        for each in sensorvet.check(table, frames, **options)
    ]


def test_a_sound_recording_passes_although_it_starts_unknown(tmp_path):
    frames = eit.simulate(frames=40)
    assert story(builtin(), frames) == ["r"] * LEARNING + ["."] * 28
    np.save(tmp_path / "first_twice.npy", frames[[0, *range(40)]])
    assert cli("check", "builtin:eit16", tmp_path / "first_twice.npy").returncode == 0


def test_each_measurement_has_its_own_noise_level():
    frames, rng = eit.simulate(frames=200), np.random.default_rng(1)
    loud = rng.random(208) < 0.2
    frames *= 1 + 0.01 * loud * rng.normal(size=frames.shape)
    frames[150:] = noisy(frames, [6], 12)[150:]
    said = story(builtin(), frames)
    assert said[LEARNING:150].count(".") >= 135
    assert said[150:].count("7") >= 48


@pytest.mark.parametrize(("start", "snr_db"), [(0, 0), (5, 0), (60, 12)])
def test_a_lasting_fault_is_not_learned_as_normal(start, snr_db):
    frames = eit.simulate(frames=1200)
    frames[start:1100] = noisy(frames, [6], snr_db)[start:1100]
    said = story(builtin(), frames)
    assert said[start + 1 : 1100].count("7") >= 0.99 * (1099 - start)
    assert set(said[1130:]) == {"."}


def test_noise_too_weak_for_one_frame_is_found_in_a_few():
    frames, rng = eit.simulate(frames=130), np.random.default_rng(1)
    noise = 0.01 * rng.normal(size=frames.shape)
    noise[100:, RING.members(208)[6]] *= 2.2
    frames *= 1 + noise
    said = sensorvet.check(builtin(), frames)[105:]
    assert sum(each.sensors == ("7",) for each in said) >= 22
    assert np.median([each.details["scores"][6] for each in said]) < 1.05


def test_it_follows_noise_that_grows_everywhere():
    frames, rng = eit.simulate(frames=400), np.random.default_rng(1)
    frames *= 1 + np.linspace(0, 0.02, 400)[:, None] * rng.normal(size=frames.shape)
    assert story(builtin(), frames)[LEARNING:].count(".") >= 380


@pytest.mark.parametrize("change", [OTHER_SHAPE, 1.6], ids=["subject", "gain"])
def test_it_starts_afresh_when_the_set_up_changes(change):
    frames = eit.simulate(frames=160)
    frames[60:] *= change
    frames[120:] = noisy(frames[60:], [2], 5)[60:]
    expected = ["r"] * LEARNING + ["."] * 48
    assert story(builtin(), frames) == expected * 2 + ["3"] * 40


def test_no_electrode_is_blamed_when_the_whole_frame_turns_far_noisier():
    frames = eit.simulate(frames=100)
    frames[60:] *= 1 + 0.02 * np.random.default_rng(0).normal(size=(40, 208))
    assert story(builtin(), frames)[59:] == ["."] * 41


@pytest.mark.parametrize("idle", ["zeros", "held", "noise"])
def test_it_starts_afresh_after_idling_and_then_finds_a_fault(idle):
    frames, rng = eit.simulate(frames=120), np.random.default_rng(0)
    frames[100:] = simulation.detached(RING, frames, 9, rng)[100:]
    pause = {"zeros": 0, "held": frames[29], "noise": 1e-4 * rng.normal(size=(40, 208))}[idle]
    said = story(builtin(), np.vstack([frames[:30], np.zeros((40, 208)) + pause, frames[30:]]))
    assert set(said[31:70]) == {"?"}
    assert said[70:] == ["r"] * LEARNING + ["."] * 58 + ["10"] * 20


def test_a_long_idle_start_does_not_set_the_scale():
    frames = np.vstack([np.zeros((4200, 208)), eit.simulate(frames=30)])
    assert story(builtin(), frames)[-30:] == ["r"] * LEARNING + ["."] * 18


def test_one_repeated_frame_is_no_restart():
    frames = eit.simulate(frames=30)[[*range(20), 19, *range(20, 30)]]
    assert story(builtin(), frames)[19:] == [".", "?"] + ["."] * 10


def test_a_calibration_is_a_head_start_that_cannot_go_stale():
    table, frames = example("eit")
    assert story(table, noisy(frames, [3], 10)[:20]) == ["4"] * 20
    for other in (frames * OTHER_SHAPE, frames * 1000, frames / 1000 * OTHER_SHAPE):
        said = story(table, other)
        assert set(said[:LEARNING]) <= {"r", "."}
        assert set(said[LEARNING:]) == {"."}


@pytest.mark.parametrize("gain", [0.5, 1.2])
def test_a_step_in_one_electrodes_gain_is_named_at_once_and_while_it_lasts(gain):
    frames = eit.simulate(frames=340)
    frames[60:120] *= np.where(RING.members(208)[6], gain, 1)
    said = story(builtin(), frames)
    assert said[59:121] + said[300:] == ["."] + ["7"] * 61 + ["."] * 40


def test_slow_drift_of_one_electrode_is_a_displacement():
    frames = eit.simulate(frames=500)
    frames[100:] = simulation.drifting(RING, frames[100:], 4)
    said = sensorvet.check(builtin(), frames)
    assert {(each.label, each.sensors) for each in said[260:]} == {("displaced", ("5",))}
    assert {each.sensors for each in said[:260]} == {(), ("5",)}


def test_the_kernel_repairs_from_the_baseline_without_wandering():
    frames, lost = eit.simulate(frames=400), RING.members(208)[9]
    detector = detector_for(builtin())
    faulty = Signals.of(np.vstack([frames[:80], noisy(frames, [9], -15)[80:]]))
    error = np.abs(detector.records(faulty)["repaired"] / detector.scales_for(faulty) / frames - 1)
    assert (
        error[80:, lost].mean() < 0.01 < np.abs(faulty.samples / frames - 1)[80:, lost].mean() / 5
    )
    assert error[:, ~lost].max() < 1e-4


def test_measurements_near_zero_raise_no_alarm():
    frames, rng = eit.simulate(frames=100), np.random.default_rng(0)
    faint = np.flatnonzero(RING.members(208)[3] & RING.members(208)[11])
    frames[:, faint] = 2e-5 * rng.normal(size=(100, len(faint)))
    assert set(story(builtin(), frames)[LEARNING:]) == {"."}


@pytest.mark.parametrize("shape", [(8, 0), (16, 7, 0), (16, 0, 2), (16, 2), (32, 4), (9, 0)])
def test_any_ring_finds_noise_and_an_open_electrode_with_no_calibration(shape):
    ring = eit.Ring(*shape)
    table = (
        sensorvet.load_table("builtin:eit32")
        if ring.electrodes == 32
        else eit.train(electrodes=ring.electrodes, skip=ring.skip, measure_skip=ring.measure_skip)
    )
    frames = eit.simulate(ring, 80)
    frames[40:60] = noisy(frames, [2], -10, ring)[40:60]
    frames[70:] = simulation.opened(ring, frames, 5, np.random.default_rng(0))[70:]
    said = story(table, frames)
    assert said[:60] == ["r"] * LEARNING + ["."] * 28 + ["3"] * 20
    assert said[62:] == ["."] * 8 + ["6"] * 10


@pytest.mark.parametrize("calibrated", [False, True])
@pytest.mark.parametrize("window", [1, 7])
def test_the_kernel_gives_the_scores_of_the_float_model(calibrated, window):
    good, frames, rng = eit.simulate(seed=1), eit.simulate(frames=210), np.random.default_rng(0)
    frames[20:30] = noisy(frames, [2, 9], 5)[20:30]
    frames[50:70] = simulation.detached(RING, frames, 6, rng)[50:70]
    frames[90:95] = simulation.opened(RING, frames, 1, rng)[90:95]
    frames[120:125] = simulation.swapped(RING, frames, 4, 5)[120:125]
    frames[150:160], frames[190:] = 0, simulation.frozen(RING, frames[190:], 3)
    model = fit(RING, disc(RING), [good] * calibrated, "default", 208)
    table = to_table(model, {}, frame_exponent(good))
    fixed = scores_of(table, detector_for(table).records(Signals.of(frames), window))
    exact = model.scores(frames, window)
    assert np.mean(((fixed > 1) == (exact > 1)).all(axis=1)) > 0.96
    assert np.quantile(np.abs(fixed - exact) / (1 + exact), 0.9) < 0.03
    assert (fixed > 1).any(axis=0).sum() == 7


@pytest.mark.parametrize(
    ("tag", "index", "value"),
    [
        (Settings.TAG, Settings.position("peer_groups"), 14),
        (Settings.TAG, Settings.position("directions"), 9),
        (Settings.TAG, Settings.position("noise_ratio"), 256),
        (Settings.TAG, Settings.position("drift_ratio"), 2048),
        (LEVELS_TAG, 0, 2**20 + 1),
    ],
)
def test_a_table_with_a_setting_out_of_range_is_refused(tag, index, value):
    with pytest.raises(TableError):
        sensorvet.Table(with_word(example("eit")[0], tag, index, value))


def test_the_next_recording_of_each_real_subject(data):
    pairs = {
        "vivo150905_t1_001.get": ["vivo150905_t1_002.get", "vivo150905_t1_003.get"],
        "1-control.RAW": ["later/1-injury.RAW"],
        "later/2-control.RAW": ["later/2-injury.RAW"],
        "CHB_pig06-ref.get": ["later/CHB_pig06-55.get"],
    }
    alarms = []
    for earlier, later in pairs.items():
        with pinned_basis():
            table = eit.train(eit.read_frames(data / "eit" / earlier))
        for name in later:
            said = sensorvet.check(table, eit.read_frames(data / "eit" / name))
            alarms.append(np.mean([each.verdict != "ok" for each in said]))
    assert np.median(alarms) <= 0.02
    assert max(alarms) <= 0.1
