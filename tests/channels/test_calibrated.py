import numpy as np
import pytest

import sensorvet
from sensorvet import InputError, ReadOptions, channels
from sensorvet.channels.calibrated.schema import ROWS_TAG
from sensorvet.channels.leads import LEADS, LIMBS
from sensorvet.channels.quantizer import to_table
from sensorvet.channels.schema import Pace
from sensorvet.channels.training import fit
from sensorvet.detection.registry import detector_for
from sensorvet.detection.sensor_scores import scores_of
from sensorvet.detection.streams import scales_of
from sensorvet.device.emulators.qemu import MACHINES
from sensorvet.formats.signals import read_signals
from support import cli, example, json_lines, write_signals


@pytest.fixture(scope="module")
def ptb(data):
    return [read_signals(path) for path in sorted((data / "ecg").glob("ptb*/*.hea"))]


def noise(count, size):
    return size * np.random.default_rng(0).normal(size=(count, 1))


def test_the_papers_method_takes_the_chest_leads_and_follows_its_float_model(ptb):
    assert channels.train(ptb[0], "paper").sensors == ("v1", "v2", "v3", "v4", "v5", "v6")
    at_0_db = channels.evaluate(ptb[2:], "paper")["pooled"]["0 dB"]
    assert at_0_db["float_agreement"] >= 0.98
    assert at_0_db["hits"] > 0.3


@pytest.mark.parametrize("calibrated", [False, True])
@pytest.mark.parametrize(
    ("label", "spoil"),
    [
        ("flat", lambda lead: 0 * lead),
        ("clipped", lambda lead: lead.clip(None, 0.12 * lead.max())),
        ("missing", lambda lead: np.where(np.arange(len(lead)) % 400 == 7, np.nan, lead)),
    ],
)
def test_faults_of_one_lead(calibrated, label, spoil):
    table, good = example("channels")
    samples = good.samples.copy()
    samples[:, 10] = spoil(samples[:, 10])
    said = sensorvet.check(
        table if calibrated else sensorvet.load_table("builtin:ecg"), good.holding(samples)
    )
    assert {verdict.sensors[0] for verdict in said} == {"V5"}
    assert {verdict.label for verdict in said} == {label}


@pytest.mark.parametrize("calibrated", [False, True])
@pytest.mark.parametrize("limb", LIMBS)
def test_a_noisy_limb_electrode_is_named(limb, calibrated):
    table, good = example("channels")
    faulty = good.holding(good.samples + noise(10000, 0.05 if calibrated else 0.3) * LIMBS[limb])
    said = sensorvet.check(table if calibrated else sensorvet.load_table("builtin:ecg"), faulty)
    assert all(verdict.details["electrodes"] == [limb] for verdict in said)


@pytest.mark.parametrize("count", [3, 32])
def test_any_correlated_channels(count):
    rng = np.random.default_rng(0)
    samples = rng.normal(size=(9000, 1)).cumsum(axis=0) % 50 * rng.uniform(1, 900, count) ** 2
    samples += samples.std(axis=0) / 100 * rng.normal(size=samples.shape) + 7e5
    table, later = channels.train(samples[:6000]), samples[6000:]
    assert {verdict.verdict for verdict in sensorvet.check(table, later)} == {"ok"}
    later[:, 1] += later[:, 1].std() / 3 * rng.normal(size=3000)
    assert {verdict.sensors for verdict in sensorvet.check(table, later)} == {("2",)}


def test_what_cannot_be_trained_is_refused():
    good = channels.simulate(4)
    for samples, complaint in (
        (good.samples[:, :2], "pick 3 to 32"),
        (good.samples[:900], "3 windows of 500"),
        (good.samples * (np.arange(12) != 3), "4 is flat"),
        (np.where(np.arange(2000)[:, None] == 9, np.nan, good.samples), "no value at sample 9"),
    ):
        with pytest.raises(InputError, match=complaint):
            channels.train(samples)


def test_wfdb_records_are_found_by_any_of_their_files(data):
    for name in ("ptbxl/HR00001.mat", "ptbxl/HR00001", "ptb/s0015lre.dat"):
        signals = read_signals(data / "ecg" / name, ReadOptions(columns=LEADS))
        assert np.abs(signals.samples[:, :3] @ [1, -1, 1]).max() < 0.01


def test_the_kernel_follows_its_float_model():
    good = channels.simulate(seed=1)
    model, meta = fit([good], "default", None)
    table, faulty = to_table(model, meta), channels.simulate(6, seed=2).samples.copy()
    faulty[500:1500, 7:8] += noise(1000, 0.03)
    faulty[2000:] += noise(1000, 0.02) * LIMBS["LL"]
    fixed = scores_of(table, detector_for(table).records(good.holding(faulty)))
    exact = model.scores(np.rint(faulty * scales_of(meta)))
    assert (exact > 1).sum() >= 8
    assert fixed == pytest.approx(exact, rel=0.03, abs=0.01)


def test_a_flat_run_across_two_windows_counts_unless_the_table_has_no_pace():
    table, good = example("channels")
    # With the model's rows gone, only the screens are left.
    screens = table.with_sections({ROWS_TAG: None, "test": None})
    samples = good.samples[:1500].copy()
    samples[400:600, 8] = samples[400, 8]
    said = sensorvet.check(screens, good.holding(samples))
    assert [(v.label, v.sensors) for v in said] == [("clean", ()), ("flat", ("V3",)), ("clean", ())]
    unpaced = sensorvet.check(screens.with_sections({Pace.TAG: None}), good.holding(samples))
    assert {verdict.label for verdict in unpaced} == {"clean"}


@pytest.mark.slow
def test_a_turned_heart_alarms_in_a_later_recording(tmp_path):
    first, same = channels.simulate(8, seed=1), channels.simulate(3, seed=2)
    turned = same.samples * [*[1] * 6, 1.8, 0.3, 1, 1, 1, 1]
    files = [
        write_signals(tmp_path / f"{name}.csv", first, samples)
        for name, samples in (("first", first.samples), ("same", same.samples), ("turned", turned))
    ]
    done = cli("evaluate", "channels", files[0], "--later", files[1], "--later", files[2], "--json")
    later = json_lines(done)[0]["later"]
    assert [(each["windows"], each["alarms"]) for each in later.values()] == [(3, 0), (3, 1)]


def test_a_long_recording_is_tested_on_all_after_its_first_ten_windows():
    good = channels.simulate(6).picked([0, 6, 8, 11])
    (long,) = channels.evaluate(good, window=100)["long"].values()
    assert [each["windows"] for each in long.values()] == [20, 15]
    assert channels.evaluate(good, window=101)["long"] == {}


def test_32_channels_fit_the_ram_of_the_smallest_board(need):
    need(*MACHINES["qemu:m0"].programs)
    rng = np.random.default_rng(0)
    table = channels.train(rng.normal(size=(1500, 3)).cumsum(0) @ rng.normal(size=(3, 32)))
    assert sensorvet.verify(table, on="qemu:m0").passed
