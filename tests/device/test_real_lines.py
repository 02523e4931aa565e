"""Noise, small receive buffers, and ports that vanish."""

import os
import tty
from select import select
from threading import Event, Thread

import numpy as np
import pytest

import sensorvet
from device.lines import SimulatedLine
from sensorvet import Board, DeviceError, PortOptions
from sensorvet.device.emulators.twin_board import NorFlash, TwinBoard
from sensorvet.device.link import exchange, port
from sensorvet.device.link.protocol import Command
from support import GOLDEN, cli, golden_run, json_lines, words_of

OLD, NEW = (sensorvet.load_table(GOLDEN / f"format1-pca-{m}.svt") for m in ("paper", "default"))
KEY = bytes(range(32))


@pytest.fixture
def simulated(monkeypatch):
    def make(**flaws):
        line = SimulatedLine(TwinBoard(NorFlash(1024, 256), key=flaws.pop("key", None)), **flaws)
        monkeypatch.setattr(exchange, "time", line)
        monkeypatch.setattr(exchange.secrets, "randbits", lambda _: 1000)
        return line

    return make


def assert_it_checks(board, table=NEW, name="format1-pca-default"):
    blocks = golden_run(name)[1][:6]
    board.start(table.kind)
    assert np.array_equal(np.concatenate([board.run(b) for b in blocks]), words_of(table, blocks))


@pytest.mark.parametrize("seed", range(20))
def test_flashing_and_checking_with_one_byte_in_100_damaged(simulated, seed):
    board = Board(simulated(noise=0.01, seed=seed), "noisy")
    assert sensorvet.flash(NEW, board)
    assert board.holds(NEW)
    assert_it_checks(board)


def test_noise_that_begins_once_frames_have_grown_long(simulated):
    line = simulated()
    board, large = Board(line, "noisy"), NEW.with_sections({"note": bytes(range(256)) * 80})
    board.store(large)
    assert_it_checks(board, large)
    line.noise = 0.01
    board.store(NEW)
    assert_it_checks(board)


@pytest.mark.parametrize("noise", [0.03, 0.05, 0.1, 0.3])
@pytest.mark.parametrize("from_the_start", [True, False])
def test_a_worse_line_fails_soon_says_why_and_harms_nothing(simulated, noise, from_the_start):
    line = simulated(seed=1)
    (board := Board(line, "noisy")).store(OLD)
    line.noise, began = noise, line.now
    large = NEW.with_sections({"note": bytes(20_000)})
    with pytest.raises(DeviceError, match=": the line is noisy" if noise < 0.3 else "noisy\\."):
        sensorvet.flash(large, Board(line, "noisy") if from_the_start else board)
    assert line.now - began < 20
    line.noise = 0
    assert Board(line, "mended").holds(OLD)


@pytest.mark.parametrize("buffer", [64, 256])
@pytest.mark.parametrize("poll_seconds", [0.01, 0.05])
def test_a_small_receive_buffer_that_is_seldom_emptied(simulated, buffer, poll_seconds):
    line = simulated(buffer=buffer, poll_seconds=poll_seconds)
    board = Board(line, "busy")
    board.store(table := NEW.with_sections({"note": bytes(range(256)) * 40}))
    assert_it_checks(board, table)
    # 115 bytes arrive in 10 ms, so only then is the larger buffer never full.
    assert (line.overruns > 0) == ((buffer, poll_seconds) != (256, 0.01))
    assert line.overruns < 40


def test_a_signed_erase_is_longer_than_the_smallest_buffer(simulated):
    line = simulated(buffer=64, poll_seconds=0.015, key=KEY)
    board = Board(line, "busy")
    for version in range(6):
        board.store(sensorvet.sign(NEW, KEY, version))
        assert sensorvet.erase(board, key=KEY) == ["pca"]
        assert board.tables() == {}


def test_a_slow_board_is_not_taken_for_a_noisy_line(simulated):
    board = Board(simulated(poll_seconds=0.4), "slow")
    board.store(table := NEW.with_sections({"note": bytes(6000)}))
    assert board.holds(table)


def test_silence_suggests_the_control_lines(simulated):
    line = simulated(buffer=0)
    with pytest.raises(DeviceError, match=r"is silent.*Pico.* --dtr.*ESP32.*--no-dtr --no-rts"):
        Board(line, "mute")
    assert 4 <= line.now < 5


class UsbBoard:
    """The twin behind a pty, which goes away at each reset and comes back under the same name."""

    def __init__(self, path, reset_after=(), returns=True):
        self.path, self.twin, self.resets, self.heard = path, TwinBoard(), 0, b""
        self._reset_after, self._returns, self._stop = list(reset_after), returns, Event()
        self._plug()
        self._thread = Thread(target=self._serve)
        self._thread.start()

    def _plug(self):
        self._ends = os.openpty()
        tty.setraw(self._ends[1])
        self.path.symlink_to(os.ttyname(self._ends[1]))

    def _unplug(self):
        self.path.unlink()
        for end in self._ends:
            os.close(end)

    def _serve(self):
        while not self._stop.is_set():
            if not select(self._ends[:1], [], [], 0.05)[0]:
                continue
            self.heard += (data := os.read(self._ends[0], 4096))
            self.twin.write(data)
            reply = self.twin.read(0)
            browns_out = self._reset_after and len(self.heard) > self._reset_after[0]
            if not browns_out and reply[2:3] != bytes([0x80 | Command.RESET]):
                os.write(self._ends[0], reply)
                continue
            self._reset_after, self.resets = self._reset_after[1:], self.resets + 1
            self._unplug()
            self.twin.reset()
            if self._stop.wait(0.3) or not self._returns:
                return
            self._plug()
        self._unplug()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()


def test_flashing_goes_on_when_a_usb_board_vanishes_and_returns(tmp_path):
    with UsbBoard(tmp_path / "ttyACM0", reset_after=[0, 900]) as usb:
        with sensorvet.connect(str(usb.path)) as board:
            assert sensorvet.flash(NEW, board)
            assert usb.resets == 2
            board.reset()
            assert board.holds(NEW)
        assert usb.resets == 3


def test_checking_goes_on_with_the_detectors_state_rebuilt(tmp_path):
    table, blocks, expected = golden_run("format1-arma-default")
    halfway = len(table.data) + 2 * sum(map(len, blocks))
    with (
        UsbBoard(tmp_path / "ttyACM0", reset_after=[halfway]) as usb,
        sensorvet.connect(str(usb.path)) as board,
    ):
        board.store(table)
        board.start("arma")
        assert usb.resets == 0
        assert np.array_equal(np.concatenate([board.run(block) for block in blocks]), expected)
        assert usb.resets == 1


def test_a_board_that_does_not_return(tmp_path, monkeypatch):
    monkeypatch.setattr(port, "REOPEN_SECONDS", 0.5)
    with (
        UsbBoard(tmp_path / "ttyACM0", reset_after=[0], returns=False) as usb,
        pytest.raises(DeviceError, match="vanished, and did not come back in 1 s"),
        sensorvet.connect(str(usb.path), PortOptions(timeout=1)),
    ):
        pass


@pytest.mark.slow
def test_ports_opens_only_those_that_it_is_told_to(tmp_path, monkeypatch):
    from serial.tools import list_ports
    from serial.tools.list_ports_common import ListPortInfo

    with UsbBoard(tmp_path / "a") as asked, UsbBoard(tmp_path / "b") as other:
        listed = [ListPortInfo(str(each.path), True) for each in (asked, other)]
        listed[1].vid, listed[1].pid, listed[1].description = 0x2E8A, 5, "Board in FS mode"
        monkeypatch.setattr(list_ports, "comports", lambda: listed)
        assert [(p.usb_id, p.description, p.identity) for p in sensorvet.ports()] == [
            (None, "", None),
            ("2e8a:0005", "Board in FS mode", None),
        ]
        assert (asked.heard, other.heard) == (b"", b"")
        first, second = sensorvet.ports([str(asked.path)])
        assert (first.identity.board, second.identity, other.heard) == ("twin", None, b"")

        done = cli("ports", "--json", "--probe", asked.path, "--probe", tmp_path / "absent")
        *_, answered, absent = json_lines(done)
        assert (done.returncode, answered["identity"]["board"]) == (3, "twin")
        assert "cannot open" in absent["error"]
        assert f"{asked.path}  sensorvet" in cli("ports", "--probe", asked.path).stdout
