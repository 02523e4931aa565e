import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis.strategies import binary

import sensorvet
from sensorvet import Board, DeviceError
from sensorvet.emulators.twin_board import TwinBoard
from sensorvet.link import frames
from sensorvet.link.exchange import Command
from support import ROOT, every_sweep


class NoisyLine:
    """Drops, flips or repeats one byte in 3,000, in both directions."""

    def __init__(self):
        self.board = TwinBoard()
        self.rng = np.random.default_rng(0)
        self.faults = 0

    def garble(self, data):
        data = bytearray(data)
        for at in np.flatnonzero(self.rng.random(len(data)) < 1 / 3000)[::-1]:
            data[at : at + 1] = ([], [data[at] ^ 16], [data[at]] * 2)[self.faults % 3]
            self.faults += 1
        return bytes(data)

    def write(self, data):
        self.board.write(self.garble(data))

    def read(self, seconds):
        return self.garble(self.board.read(seconds))


class ForgetfulLine(TwinBoard):
    """Loses every other reply."""

    reads = 0

    def read(self, seconds):
        self.reads += 1
        data = super().read(seconds)
        return b"" if self.reads % 2 else data


@settings(derandomize=True)
@given(binary(max_size=600))
@example(b"x" * 254)
@example(b"x" * 254 + b"\0")
def test_cobs_round_trip(data):
    assert 0 not in frames.cobs_encode(data)
    assert frames.cobs_decode(frames.cobs_encode(data)) == data


def test_the_example_frame_in_the_spec():
    request = frames.encode(frames.Frame(Command.HELLO, 0, 1, b"\1\0\0\0"))
    assert request.hex(" ") in (ROOT / "docs/protocol.md").read_text()


def test_a_noisy_line_changes_no_result(table, synthetic):
    line = NoisyLine()
    board = Board(line, "noisy")
    board.store(table)
    sweeps = every_sweep(synthetic)[::4]
    assert sensorvet.check(table, sweeps, board) == sensorvet.check(table, sweeps)
    assert line.faults > 20


def test_a_repeated_request_is_not_carried_out_twice(table):
    board = Board(ForgetfulLine(), "forgetful")
    board.store(table)
    assert board.holds(table)


@pytest.mark.parametrize("garbage", [b"boot v1.2\r\n", b"\xff" * 5000, bytes(range(256)) * 9])
def test_the_board_answers_the_first_request_after_garbage(garbage):
    board = TwinBoard()
    board.write(garbage + frames.encode(frames.Frame(Command.LIST, 0, 9, b"")))
    assert frames.Decoder().feed(garbage + board.read(0)) == [(0x82, 0, 9, b"")]


def test_another_protocol_version_is_named():
    class Future(TwinBoard):
        def read(self, seconds):
            (reply,) = frames.Decoder().feed(super().read(seconds))
            return frames.encode(reply._replace(payload=b"\2\0\0\0"))

    with pytest.raises(DeviceError, match="speaks link protocol 2"):
        Board(Future(), "future")


def test_an_echo_is_not_taken_for_a_reply():
    with pytest.raises(DeviceError, match="no valid reply"), sensorvet.connect("loop://"):
        pass


@pytest.mark.parametrize("block", [[], [0, 0, *[1] * 45], [13, 0, *[1] * 48], [0] * 50])
def test_malformed_sweeps_are_refused(table, block):
    board = Board(TwinBoard(), "twin")
    board.store(table)
    board.start("bis")
    with pytest.raises(DeviceError, match="does not have the shape"):
        board.run(np.array(block, np.int32))
