import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis.strategies import binary
from serial.urlhandler.protocol_loop import Serial as Loop

import sensorvet
from sensorvet import Board, DeviceError, bis
from sensorvet.device.emulators.twin_board import TwinBoard
from sensorvet.device.link import frames
from sensorvet.device.link.port import PortOptions, SerialPort
from sensorvet.device.link.protocol import REPLY_FLAG, Command
from support import CLEAN, GRID_HZ, ROOT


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


def test_a_repeated_request_is_not_carried_out_twice(table):
    board = Board(ForgetfulLine(), "forgetful")
    board.store(table)
    assert board.holds(table)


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
@pytest.mark.parametrize("released", [True, False])
def test_malformed_sweeps_are_refused(table, released, block):
    board = Board(TwinBoard(), "twin")
    board.store(table if released else sensorvet.load_table("builtin:bis"))
    board.start("bis")
    with pytest.raises(DeviceError, match="does not have the shape"):
        board.run(np.array(block, np.int32))


def test_dtr_and_rts_are_set_before_the_port_opens(monkeypatch):
    at_opening = []
    monkeypatch.setattr(
        Loop, "open", lambda port: at_opening.append((port.dtr, port.rts, port.baudrate))
    )
    for options in (PortOptions(), PortOptions(9600, dtr=False), PortOptions(rts=False)):
        SerialPort("loop://", options)
    assert at_opening == [(True, True, 115200), (False, True, 9600), (True, False, 115200)]


def test_a_board_that_states_no_features_gets_frames_that_begin_as_it_expects(table):
    """The released MicroPython agent takes any other first byte than 2 for a key."""

    class Old(TwinBoard):
        first_bytes = ()

        def write(self, data):
            self.first_bytes += (data[1],)
            super().write(data)

        def read(self, seconds):
            (reply,) = frames.Decoder().feed(super().read(seconds))
            is_hello = reply.command == REPLY_FLAG | Command.HELLO
            return frames.encode(reply._replace(payload=reply.payload[:-1]) if is_hello else reply)

    board = Board(old := Old(), "old", disposable=True)
    assert sensorvet.check(table, bis.sweeps(GRID_HZ, CLEAN), board)[0].label == "clean"
    assert set(old.first_bytes) == {2}
