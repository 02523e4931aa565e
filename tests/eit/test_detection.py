from collections import Counter

import numpy as np
import pytest

import sensorvet
from accuracy.floors import fails_today
from pinned_basis import pinned_basis
from sensorvet import InputError, ReadOptions, eit
from sensorvet.eit import simulation
from sensorvet.eit.sensitivity import disc
from sensorvet.eit.training import fit
from support import cli, example, json_lines

RING = eit.Ring()


def noisy(frames, electrodes, snr_db=0, ring=RING):
    return simulation.with_noise(ring, frames, electrodes, snr_db, np.random.default_rng(0))


def named(table, frames, **options):
    return [set(verdict.sensors) for verdict in sensorvet.check(table, frames, **options)]


def test_the_builtin_table_finds_the_real_fault_and_passes_the_tank(data):
    table, path = sensorvet.load_table("builtin:eit16"), data / "eit" / "montreal_data_1995.mat"
    chest, tank = (
        named(table, sensorvet.read(table, path, ReadOptions(variable=name)))
        for name in ("zc_resp", "zc_demo4")
    )
    assert {name for name, _ in Counter(e for each in chest for e in each).most_common(2)} == {
        "5",
        "13",
    }
    assert tank.count(set()) >= 0.9 * len(tank)
    with pytest.raises(InputError, match=r"--variable.*zc_resp"):
        sensorvet.read(table, path)


def test_default_tables_for_16_electrodes_fit_in_64_kb():
    assert (
        max(len(example("eit")[0].data), len(sensorvet.load_table("builtin:eit16").data)) <= 64000
    )


@pytest.mark.slow
@pytest.mark.parametrize("half", [False, True])
@pytest.mark.parametrize("shape", [(8, 0), (16, 3), (16, 7), (32, 0), (32, 4), (12, 1)])
def test_other_rings(shape, half):
    ring = eit.Ring(*shape)
    good, new = (ring.resized(eit.simulate(ring, 80, seed), ring.widths[half]) for seed in (0, 1))
    table = eit.train(good, electrodes=ring.electrodes, skip=ring.skip)
    assert named(table, new).count(set()) >= 72
    assert named(table, noisy(new, [5], ring=ring)).count({"6"}) >= 68


@pytest.mark.parametrize("shape", [(8, 0), (16, 0), (16, 2), (9, 0)])
def test_the_papers_method_gives_the_scores_of_its_float_model(shape):
    ring = eit.Ring(*shape)
    frames = eit.simulate(ring, 30)
    table = eit.train(frames, "paper", electrodes=ring.electrodes, skip=ring.skip)
    model, faulty = (
        fit(ring, disc(ring), [frames], "paper", frames.shape[1]),
        noisy(frames, [1], -25, ring),
    )
    fixed = [verdict.details["scores"] for verdict in sensorvet.check(table, faulty, window=5)]
    assert np.array(fixed) == pytest.approx(model.scores(faulty, 5), abs=0.03)
    assert np.argmax(fixed, axis=1).tolist() == [1] * 6


@pytest.mark.parametrize("bad", [[3, 4], [3, 5], [0, 8], [2, 7, 12]])
def test_several_electrodes_are_named_without_their_neighbours(bad):
    table, frames = example("eit")
    assert named(table, noisy(frames, bad)).count({str(e + 1) for e in bad}) >= 0.9 * len(frames)


def test_slow_drift_of_the_whole_body_is_no_fault():
    table, frames = example("eit")
    assert named(table, frames * np.linspace(1, 1.15, len(frames))[:, None]).count(set()) >= 196


def test_an_electrode_is_cleared_when_its_fault_ends():
    table, frames = example("eit")
    for fault, label in (
        (noisy(frames, [6], -30), "inconsistent"),
        (simulation.frozen(RING, frames, 6), "stuck"),
        (simulation.detached(RING, frames, 6, np.random.default_rng(0)), "displaced"),
    ):
        said = sensorvet.check(table, np.vstack([frames[:50], fault[50:100], frames[100:]]))
        assert {(v.sensors, v.label) for v in said[55:100]} == {(("7",), label)}
        assert sum(v.verdict != "ok" for v in said[115:]) <= 1


def test_frames_that_cannot_be_judged_say_why():
    table, frames = example("eit")
    odd = frames[:20].copy()
    odd[5, 17], odd[10], odd[15, RING.members(208)[2]] = np.nan, odd[9], np.nan
    said = sensorvet.check(table, odd)
    assert "missing" in said[5].reason
    assert "repeats" in said[10].reason
    assert said[15].sensors == ("3",)
    rescaled = frames * np.random.default_rng(0).uniform(1, 2, 208)
    assert "reference" in sensorvet.check(table, rescaled)[0].reason
    odd[3, 40] *= 1e4
    assert sensorvet.check(table, odd)[3].verdict != "ok"
    with pytest.raises(InputError, match="a frame has 100 values"):
        sensorvet.check(table, frames[:, :100])


@pytest.mark.parametrize("method", ["default", "paper"])
def test_correction_brings_the_bad_measurements_back(method):
    (table, frames), lost = example("eit", method), RING.members(208)[9]
    faulty = np.vstack([frames[:100], noisy(frames, [9], -30)[100:]])
    repaired = sensorvet.correct(table, faulty)
    before, after = (
        np.median(np.abs(each / frames - 1)[100:, lost]) for each in (faulty, repaired)
    )
    assert after < before / 20
    assert np.mean(repaired[100:, ~lost] == faulty[100:, ~lost]) > 0.9


@pytest.fixture(scope="module")
def repair_errors():
    """In the first and the last tenth of a long fault, with the worst of the turns 0 to 9."""
    frames = eit.simulate(frames=2000, seed=2)
    with pinned_basis(turn=4):
        table = eit.train(eit.simulate(seed=1))
    error = sensorvet.correct(table, noisy(frames, [9], -20)) / frames - 1
    return np.abs(error[:, RING.members(208)[9]]).reshape(10, -1).mean(axis=1)[[0, -1]]


def test_a_repair_does_not_wander_in_a_long_fault(repair_errors):
    early, late = repair_errors
    assert late < 1.1 * early


@pytest.mark.parametrize(
    "most", [0.00335, pytest.param(0.003, marks=fails_today("1.1 times the error is 0.00333"))]
)
def test_a_repair_is_close(repair_errors, most):
    assert 1.1 * repair_errors[0] < most


@pytest.mark.parametrize("method", ["default", "paper"])
def test_the_signs_of_the_voltages_do_not_matter(method):
    ring = eit.Ring(16, 4)
    table, frames = eit.train((), method, skip=4), noisy(eit.simulate(ring, 30), [3], -5, ring)
    assert 0.3 < np.mean(frames > 0) < 0.7
    signed, sizes = (sensorvet.check(table, each) for each in (frames, frames * np.sign(frames[0])))
    assert [v.sensors for v in signed] == [v.sensors for v in sizes]
    assert all(verdict.sensors[0] == "4" for verdict in signed[1:])


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".get", ".RAW", ".mat", ".npy", ".csv"])
def test_corrected_files_read_back(suffix, tmp_path):
    table, frames = example("eit")
    table.save(tmp_path / "t.svt")
    np.save(tmp_path / "in.npy", noisy(frames, [9], -20))
    done = cli(
        "check",
        tmp_path / "t.svt",
        tmp_path / "in.npy",
        "--corrected",
        tmp_path / f"out{suffix}",
        "--window",
        13,
        "--json",
    )
    assert [each["sensors"] for each in json_lines(done)] == [["10"]] * 16
    back = eit.read_frames(tmp_path / f"out{suffix}").samples
    assert np.abs(back / RING.resized(frames, back.shape[1]) - 1).mean() < 0.003
