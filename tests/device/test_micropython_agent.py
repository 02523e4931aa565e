"""The agent on the REPL's port, and example.py as a board would run it."""

import subprocess
import time
from contextlib import contextmanager
from itertools import islice

import numpy as np
import pytest

import sensorvet
from device.lines import garbled
from sensorvet import Board, Signals, arma
from sensorvet.device import emulators
from sensorvet.device.emulators.micropython import PACKAGE_ROOT, Pipes, interpreter
from sensorvet.device.link import frames
from sensorvet.device.link.port import PortOptions, SerialPort
from sensorvet.device.link.protocol import Command
from support import word

SERVING = """
from sensorvet.agent import Agent
import asyncio, sys
try:
    asyncio.run(Agent().serve())
except KeyboardInterrupt:
    print("the REPL", sys.stdin.buffer.read(1) if len(sys.argv) > 1 else "")
except EOFError:
    print("still serving")
"""
# The unix port has no timers. This one interrupts wherever the program reads the clock, which it
# does for each byte and each sample, and its clock runs up to five times as fast as a board's.
MACHINE = """
import os, sys, time
COUNTS = {counts}
class Clock:
    now, fired_at, ticks_diff, ticks_add = 0, time.ticks_ms(), time.ticks_diff, time.ticks_add
    def ticks_ms():
        callback = Timer.callback
        if callback and time.ticks_diff(time.ticks_ms(), Clock.fired_at) >= 2:
            stalls = "stalls" in os.listdir() and Clock.now // 10 % 100 == 50
            Clock.now, Timer.callback = Clock.now + (40 if stalls else 10), None
            callback(None)
            Clock.fired_at, Timer.callback = time.ticks_ms(), callback
        return Clock.now
class Pin:
    OUT = 1
    def __init__(self, *_): pass
    def value(self, lit):
        with open("led", "a") as file: file.write(str(int(lit)))
    def read_u16(self): return 0 if "cut" in os.listdir() else COUNTS[Clock.now // 10 % len(COUNTS)]
class Timer:
    PERIODIC, callback = 1, None
    def __init__(self, _): pass
    def init(self, period, mode, callback): Timer.callback = callback
    def deinit(self): pass
class machine: ADC, Pin, Timer = Pin, Pin, Timer
sys.modules["machine"], sys.modules["time"] = machine, Clock
try: import example
except Exception as error: sys.print_exception(error, sys.stderr)
"""


def encoded(requests):
    return b"".join(frames.encode(frames.Frame(c, 0, n, p)) for n, (c, p) in enumerate(requests))


@contextmanager
def running(folder, *arguments):
    with subprocess.Popen(
        [interpreter(), *arguments],
        0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=folder,
        env={"MICROPYPATH": f"{PACKAGE_ROOT}:.frozen"},
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def test_ctrl_c_gives_back_the_repl_only_between_frames(micropython):
    requests = encoded([(Command.BEGIN, b"\x04\x03\x03\x00"), (Command.LIST, b"")])
    said = micropython("-c", SERVING, stdin=requests + b"\r\x03")
    assert [(r.sequence, r.status) for r in frames.Decoder().feed(said)] == [(0, 0), (1, 0)]
    assert said.endswith(b"the REPL \n")


@pytest.mark.parametrize("keys", [b"\x03", b"\x03" * 5, b"\r\x03\r\x01", b"\r\x03\x03\r\x01"])
def test_a_person_or_mpremote_gets_the_repl_after_a_broken_frame(need, tmp_path, keys):
    """mpremote sends Ctrl-A at once, which must be left for the REPL."""
    need("micropython")
    (tmp_path / "main.py").write_text(SERVING)
    with running(tmp_path, "main.py", *["read on"] * (b"\x01" in keys)) as process:
        Board(pipes := Pipes(process), "board", options=PortOptions(timeout=30))
        said = b""
        pipes.write(b"\0\x02\x04half a frame")
        for _ in range(10):
            time.sleep(0.6)
            pipes.write(keys)
            while not said.endswith(b"\n") and (more := pipes.read(1)):
                said += more
            if said.endswith(b"\n"):
                break
    following = {b"\r\x03\r\x01": b"b'\\x01'", b"\r\x03\x03\r\x01": b"b'\\r'"}.get(keys, b"")
    assert said.endswith(b"the REPL " + following + b"\n")


def test_no_damaged_frame_ends_the_agent(micropython):
    """Each byte of frames full of Ctrl-C and Enter is lost or replaced, and then many at once."""
    rng, damaged = np.random.default_rng(0), []
    for command, payload in ((Command.BEGIN, b"\3\3\3\0"), (Command.INPUT, b"\r\3\r\0\r\3\3\0\3")):
        frame = frames.encode(frames.Frame(command, 0, 0x030D, payload))
        for at in range(len(frame)):
            damaged += [frame[:at] + x + frame[at + 1 :] for x in (b"", b"\0", b"\3", b"\r")]
        damaged += [frame[2:], *(garbled(frame, 0.15, rng) for _ in range(200))]
    sound = frames.encode(frames.Frame(Command.LIST, 0, 1, b""))
    polling = SERVING.replace("asyncio.run(Agent().serve())", "a = Agent()\n    while 1: a.poll()")
    said = micropython("-c", polling, stdin=b"".join(each + sound for each in damaged))
    assert said.endswith(b"still serving\n")
    assert sum(r.sequence == 1 for r in frames.Decoder().feed(said)) == len(damaged)


def test_the_emulator_ends_as_a_board_would(need):
    need("micropython")
    with emulators.serve("micropython") as url:
        board = Board(line := SerialPort(url, PortOptions()), "board")
        # A frame that lost its first byte, and then a pause.
        line.write(frames.encode(frames.Frame(Command.BEGIN, 0, 1, word(8))).replace(b"\2", b"", 1))
        time.sleep(0.5)
        assert board.tables() == {}
        line.write(b"\r\3\3")
        with pytest.raises(sensorvet.DeviceError):
            board.tables()
        line.close()


def test_the_example_serves_the_link_while_it_samples(need, tmp_path):
    need("micropython")
    counts = (30_000 + 9000 * np.sin(np.arange(400) * 2 * np.pi / 50)).round().astype(int)
    counts += np.random.default_rng(0).integers(-50, 50, len(counts))
    (tmp_path / "board.py").write_text(MACHINE.format(counts=counts.tolist()))
    with running(tmp_path, "board.py") as process:
        board = Board(Pipes(process), "example", options=PortOptions(timeout=30))
        (tmp_path / "stalls").touch()
        recorded = sensorvet.record(board, 300)
        (tmp_path / "stalls").unlink()
        values = recorded.samples[:, 0]
        taken = np.flatnonzero(~np.isnan(values))
        assert (recorded.names, recorded.rate_hz) == (("force",), 100)
        # The readings that a stall cost are missing, and the others are in their places.
        assert 100 < len(taken) <= 300 - 6
        assert any(np.array_equal(counts[(n + taken) % 400], values[taken]) for n in range(400))

        good = Signals.of(np.tile(counts, 3), ["force"], "", 100)
        for order in (2, 3, 4):
            assert sensorvet.flash(arma.train(good, order=(order, 0), segment=50), board)
        verdicts = islice(sensorvet.monitor(board), 60)
        assert any(each.verdict == "ok" for each in verdicts)
        (tmp_path / "cut").touch()
        assert any(
            each.label == "stop" and "missing" not in each.details["causes"] for each in verdicts
        )
        board.tables()
    lit = (tmp_path / "led").read_text()
    assert ("01" in lit, lit[-1]) == (True, "1")
