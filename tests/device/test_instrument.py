"""The C instrument, in the twin, whose sensor gives a sample only when a test says so."""

from dataclasses import replace

import numpy as np
import pytest
from sensorvet._core import ffi, lib

import sensorvet
from device.lines import drain, instrument, with_capacity
from sensorvet import Channel, DeviceError, Signals, arma, eit, pca
from sensorvet.device.emulators.twin_board import NorFlash
from sensorvet.device.instrument.emulation import playback_of
from sensorvet.device.instrument.monitoring import Monitor
from sensorvet.device.link.instrument import (
    Batch,
    RingReader,
    read_detector_state,
    read_results,
    read_samples,
    read_sensor,
)
from sensorvet.device.link.protocol import Command
from sensorvet.table.kinds import KINDS
from support import SIGNAL_KINDS, example

SEGMENT = 100


@pytest.fixture(scope="module")
def force():
    """In whole numbers, so that the sensor and a file have the very same values."""
    gait = arma.simulate(20, seed=1)
    return Signals.of(gait.samples.round(), ["force"], "N", gait.rate_hz)


@pytest.fixture(scope="module")
def versions(force):
    return [arma.train(force, order=(order, 0), segment=SEGMENT) for order in (2, 3, 4)]


def findings(verdicts):
    place = ("index", "start", "stop", "lost_samples", "lost_verdicts", "name")
    return [{k: v for k, v in each.as_dict().items() if k not in place} for each in verdicts]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("kind", list(KINDS)[1:])
def test_monitor_gives_what_check_gives(kind, method):
    table, recording = example(kind, method)
    playback = playback_of(recording, kind)
    # A coarser sensor than the table's counts, so that the board has to scale its readings.
    coarse = [replace(each, exponent=each.exponent + 1) for each in playback.sensor.channels]
    sensor = replace(playback.sensor, channels=tuple(coarse))
    readings = playback.readings[: 12_000 // (1 if kind == "channels" else sensor.width)] // 10
    # The host rounds a float, so it may take an exact half either way.
    readings += readings % 5 == 0
    twin, board, _ = instrument(replace(playback, sensor=sensor, readings=readings))
    board.store(table)
    watched = Monitor(board)
    twin.sample(len(readings))
    seen, values = drain(watched), sensor.values(readings)
    expected = sensorvet.check(table, values if kind == "eit" else recording.holding(values))
    assert len(seen) >= max(len(expected) - 2, 1)
    assert seen == expected[: len(seen)]


def test_monitor_gives_the_verdicts_of_sweeps():
    table, sweeps = example("bis")
    twin, board, _ = instrument(sweeps)
    board.store(table)
    watched = Monitor(board)
    twin.sample(len(sweeps))
    seen, expected = drain(watched), sensorvet.check(table, sweeps)
    assert [(v.index, v.label) for v in seen] == [(v.index, v.label) for v in expected]
    assert len({each.label for each in seen}) > 3
    for ours, theirs in zip(seen, expected, strict=True):
        for name in ("r0", "fc"):
            assert ours.details.get(name) == pytest.approx(theirs.details.get(name), rel=1e-3)


def test_channels_are_found_by_name_and_converted_by_their_prefixes():
    rows = example("pca")[1]
    values, names = rows.samples[:30].round(2), [f"Var{n}" for n in range(len(rows.names))]
    table_units = ["mL/min", "µV", "kPa", "m/s", *[""] * (len(names) - 4)]
    sensor_units = ["l/min", "mV", "Pa", "mm/s", *["N"] * (len(names) - 4)]
    factors = np.array([1e-3, 1e-3, 1e3, 1e3, *[1] * (len(names) - 4)])
    table = pca.train(Signals.of(rows.samples, names, table_units), "paper")
    shuffled = Signals.of(
        np.column_stack([values[:, :1], (values * factors)[:, ::-1]]),
        ["spare", *(name.swapcase() for name in names[::-1])],
        ["", *sensor_units[::-1]],
        1,
    )
    twin, board, _ = instrument(shuffled)
    board.store(table)
    watched = Monitor(board)
    twin.sample(len(values))
    assert table.sensors == tuple(names)
    assert findings(drain(watched)) == findings(sensorvet.check(table, values))


class CountingFlash(NorFlash):
    """Counts how often each page is erased."""

    def __init__(self, pages):
        super().__init__(1024, pages)
        self.erased = []

    def erase(self, offset):
        self.erased.append(offset)
        return super().erase(offset)


@pytest.mark.parametrize("own_memory", [False, True])
def test_three_tables_in_a_row_while_it_runs(force, versions, own_memory):
    """The store has room for two, so each update reuses the pages of the one before last."""
    flash = CountingFlash(2 + 2 * (len(versions[-1].data) // 1024 + 1))
    twin, board, clock = instrument(force, flash=flash)
    if own_memory:
        twin.sensor.memory, twin.sensor.memory_size = (memory := ffi.new("uint64_t[512]")), 4096
    board.store(versions[0])
    watched, looped = Monitor(board), np.tile(force.samples, (20, 1))
    began, table, places = 0, versions[0], set()
    steps = [*versions[1:], versions[0], "rollback", None]
    for step in steps:
        twin.sample(2 * SEGMENT)
        if step not in (None, "rollback"):
            # The sensor runs on between the requests of the upload.
            clock.step = 7
            board._ask(Command.BEGIN, len(step.data))
            list(board._transfer.send(Command.WRITE, step.data, 1))
            clock.step = 0
        played = twin._played
        whole = began + (played - began) // SEGMENT * SEGMENT
        assert findings(drain(watched)) == findings(sensorvet.check(table, looped[began:whole]))
        if step == "rollback":
            sensorvet.rollback(board)
            table = versions[2]
        elif step:
            board._exchange.request(Command.COMMIT)
            table = step
        assert read_detector_state(board).table_crc == table.crc
        began, watched = played, Monitor(board)
        places.add(flash.memory.tobytes().find(table.data))
    assert len(places) == 2
    assert all(flash.erased.count(place) > 1 for place in places)
    assert not own_memory or any(memory)


def test_a_monitor_follows_a_change_of_table_and_shows_what_it_cost(force, versions):
    twin, board, _ = instrument(force)
    board.store(versions[0])
    watched = Monitor(board)
    twin.sample(SEGMENT)
    (first,) = drain(watched)
    twin.sample(SEGMENT + 30)
    board.store(versions[1])
    twin.sample(SEGMENT)
    (after,) = drain(watched)
    assert watched.detector.table == versions[1]
    assert (first.index, first.details["start"], first.details["stop"]) == (0, 0, 100)
    assert (after.index, after.details["start"], after.details["stop"]) == (2, 230, 330)
    assert (after.details["lost_verdicts"], after.details["lost_samples"]) == (1, 130)


def test_a_table_that_an_update_moves_is_opened_in_its_new_place(force, versions):
    def padded(table, pages):
        return table.with_sections({"note": bytes(1024 * pages - len(table.data) - 8)})

    running, other = (
        padded(versions[0], 3),
        example("bis", "paper")[0].with_sections({"test": None}),
    )
    size = len(other.data) // 1024 + 1
    twin, board, _ = instrument(force, flash=(flash := NorFlash(1024, 2 + 3 + 3 * size + 2)))
    twin.sensor.memory, twin.sensor.memory_size = (_memory := ffi.new("uint64_t[512]")), 4096
    board.store(padded(other, size + 1))
    board.store(running)
    sensorvet.erase(board, "bis")
    before = flash.memory.tobytes().find(running.data)
    board.store(padded(other, 3 * size + 1))
    assert flash.memory.tobytes().find(running.data) not in (before, -1)
    watched = Monitor(board)
    twin.sample(2 * SEGMENT)
    assert drain(watched) == sensorvet.check(running, force.samples[: 2 * SEGMENT])


def test_samples_that_the_detector_was_too_late_for(force, versions):
    twin, board, _ = instrument(with_capacity(force, 16))
    board.store(versions[0])
    watched = Monitor(board)
    twin.sample(SEGMENT + 10)
    twin.sample(15, stalled=True)
    for _ in range(15):
        twin.poll()
    twin.sample(SEGMENT - 25)
    assert drain(watched) == sensorvet.check(versions[0], force.samples[: 2 * SEGMENT])
    twin.sample(48, stalled=True)
    for _ in range(9):
        twin.poll()
    twin.sample(SEGMENT - 9)
    (late,) = drain(watched)
    # One missing reading stood for the 40 that were overwritten.
    assert (late.details["lost_samples"], "missing" in late.details["causes"]) == (39, True)


def test_verdicts_that_the_host_was_too_late_for(force, versions):
    twin, board, _ = instrument(force, work_bytes=1600)
    board.store(versions[0])
    watched = Monitor(board)
    twin.sample(60 * SEGMENT)
    seen = drain(watched)
    expected = sensorvet.check(versions[0], np.tile(force.samples, (3, 1)))
    assert 0 < seen[0].index == seen[0].details["lost_verdicts"] == 60 - len(seen)
    assert findings(seen) == findings(expected[seen[0].index :])


@pytest.mark.parametrize("own_memory", [False, True])
def test_checking_on_the_board_pauses_a_detector_that_shares_its_memory(
    force, versions, own_memory
):
    twin, board, clock = instrument(force)
    if own_memory:
        twin.sensor.memory, twin.sensor.memory_size = (_memory := ffi.new("uint64_t[512]")), 4096
    board.store(versions[0])
    clock.step = 3
    assert sensorvet.check(versions[0], force, board) == sensorvet.check(versions[0], force)
    clock.step = 0
    assert twin.poll() == (lib.SV_OK if own_memory else lib.SV_ERR_BUSY)
    # A released host never says that it is done.
    twin.sample(15 * 100)
    assert twin.poll() == (lib.SV_OK if own_memory else lib.SV_ERR_BUSY)
    twin.sample(2 * 100)
    assert twin.poll() == lib.SV_OK
    board.start("arma")
    assert Monitor(board).detector.table == versions[0]


def test_the_table_that_was_flashed_last_runs_and_an_erased_one_stops():
    (rows_table, rows), lead = example("pca"), example("pca")[1].picked([2])
    twin, board, _ = instrument(rows)
    with pytest.raises(DeviceError, match=f"holds no {' or '.join(SIGNAL_KINDS)} table"):
        Monitor(board)
    lead_table = arma.train(lead, order=(2, 0))
    for table in (lead_table, rows_table, example("bis")[0]):
        board.store(table)
    assert Monitor(board).detector.table == rows_table
    sensorvet.erase(board, "pca")
    watched = Monitor(board)
    assert watched.detector.table == lead_table
    sensorvet.erase(board, "arma")
    assert twin.poll() == lib.SV_ERR_NO_TABLE
    with pytest.raises(DeviceError, match="holds no"):
        watched.poll()


def test_a_table_for_another_sensor_does_not_run(force):
    frames = example("eit")[1]
    for recording, kind, table in (
        (force, "channels", example("channels")[0]),
        (eit.Ring().resized(frames, 104), "eit", example("eit")[0]),
        (np.tile(frames, 2), "eit", example("eit")[0]),
    ):
        twin, board, _ = instrument(recording, kind)
        board.store(table)
        twin.sample(3)
        with pytest.raises(DeviceError, match="for other channels, or another size of frame"):
            Monitor(board)


def test_a_keyed_board_does_not_run_a_table_from_before_its_key(force, versions):
    twin, board, _ = instrument(force)
    board.store(versions[0])
    keyed, board, _ = instrument(force, flash=twin.flash, key=bytes(16))
    assert keyed.poll() == lib.SV_ERR_SIGNATURE
    board.store(sensorvet.sign(versions[0], bytes(16), 1))
    assert keyed.poll() == lib.SV_OK


def test_a_hidden_table_is_given_by_its_file(force, versions):
    twin, board, _ = instrument(force)
    twin.sensor.hide_table = True
    board.store(versions[0])
    for wrong in (None, versions[1]):
        with pytest.raises(DeviceError, match=f"CRC {versions[0].crc:08x} as --table"):
            Monitor(board, wrong)
    watched = Monitor(board, versions[0])
    twin.sample(SEGMENT)
    assert len(drain(watched)) == 1


def test_a_monitor_goes_on_after_a_reset(force, versions, caplog):
    twin, board, clock = instrument(force)
    board.store(versions[0])
    clock.step = SEGMENT // 2
    verdicts = sensorvet.monitor(board)
    assert "lost_samples" not in next(verdicts).details
    twin.reset()
    assert any("lost_samples" in next(verdicts).details for _ in range(4))
    assert "was reset" in caplog.text


def test_the_description_of_a_sensor(force):
    sensor = read_sensor(instrument(force)[1])
    assert (sensor.rate_hz, sensor.width, sensor.channels) == (100, 1, (Channel("force", "N", 0),))
    assert "arma" in sensor.kinds
    with sensorvet.connect("twin") as board, pytest.raises(DeviceError, match="has no sensor"):
        read_sensor(board)


def test_the_boards_count_may_wrap():
    reader = RingReader("board", 1, 2**32 - 2)
    lost, entries = reader.take(Batch(1, 7, np.arange(3, dtype="<i4").tobytes()))
    assert (lost, entries.ravel().tolist(), reader.next) == (0, [0, 1, 2], 2**32 + 1)
    assert reader.take(Batch(21, 8, b""))[0] == 20 - 4


def test_the_place_that_is_being_filled_is_neither_judged_nor_sent(force, versions):
    twin, board, _ = instrument(with_capacity(force, 16))
    board.store(versions[0])
    watched = Monitor(board)
    twin.sample(16, stalled=True)
    for _ in range(9):
        twin.poll()
    assert read_samples(board, watched.sensor, 0, 0) == (16, 15, b"")
    oldest = np.frombuffer(read_samples(board, watched.sensor, 1, 0).data, "<i4")
    assert np.array_equal(oldest, force.samples[1:16, 0])
    twin.sample(SEGMENT)
    assert "missing" in drain(watched)[0].details["causes"]


def test_the_log_has_only_zeros_past_the_end_of_a_result(force, versions):
    twin, board, _ = instrument(force)
    board.store(versions[0])
    words = Monitor(board)._words
    read_results(board, 0, 0, words + 5)
    twin.sample(SEGMENT)
    entry = np.frombuffer(read_results(board, 0, 0, words + 5)[1].data, "<i4")
    assert (entry[0], entry[1:-5].any(), entry[-5:].tolist()) == (SEGMENT, True, [0] * 5)


def test_a_refused_table_leaves_the_running_one_to_start_afresh(force, versions):
    """Its known answers ran in the memory that the detector shares."""
    twin, board, _ = instrument(force)
    board.store(versions[0])
    watched, answers = Monitor(board), versions[1].words("test").copy()
    answers[1] ^= 1
    twin.sample(30)
    with pytest.raises(DeviceError, match="known answers"):
        board.store(versions[1].with_sections({"test": answers.tobytes()}))
    twin.sample(SEGMENT)
    assert drain(watched) == sensorvet.check(versions[0], force.samples[30 : 30 + SEGMENT])


def test_a_table_of_a_kind_that_the_build_leaves_out_is_passed_over(force, versions):
    """As after an upgrade to a build with fewer kinds. `channels` would be tried before `arma`."""
    twin, board, _ = instrument(force)
    board.store(example("channels")[0])
    only_arma = [lib.sv_find_runner(lib.sv_all_runners, KINDS["arma"]), ffi.NULL]
    runners = ffi.new("sv_runner *[]", only_arma)
    twin._board.runners = runners
    board.reset()
    assert (board.identity.kinds, twin.poll()) == (("arma",), lib.SV_ERR_UNSUPPORTED)
    board.store(versions[0])
    board.reset()
    assert Monitor(board).detector.table.crc == versions[0].crc
