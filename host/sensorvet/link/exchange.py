"""One request and its reply, repeated until the reply arrives intact."""

import secrets
import time
from enum import IntEnum

from sensorvet.errors import DeviceError
from sensorvet.link import frames
from sensorvet.link.port import Port
from sensorvet.twin import status_text

RETRY_SECONDS = 0.5
PATIENCE_SECONDS = 4.0


class Command(IntEnum):
    HELLO = 1
    LIST = 2
    BEGIN = 3
    WRITE = 4
    COMMIT = 5
    START = 6
    INPUT = 7
    RUN = 8
    OUTPUT = 9
    RESET = 10


class Exchange:
    def __init__(self, port: Port, name: str) -> None:
        self._port = port
        self._name = name
        self._decoder = frames.Decoder()
        # A random start keeps a late reply to an earlier client from passing for ours.
        self._sequence = secrets.randbits(16)
        self._heard = 0

    def request(self, command: int, payload: bytes = b"") -> bytes:
        self._sequence = (self._sequence + 1) % 2**16
        self._heard = 0
        encoded = frames.encode(frames.Frame(command, 0, self._sequence, payload))
        for _ in range(round(PATIENCE_SECONDS / RETRY_SECONDS)):
            self._port.write(encoded)
            if reply := self._await_reply(command):
                if reply.status:
                    raise DeviceError(f"{self._name} refused: {status_text(reply.status)}")
                return reply.payload
        if self._heard:
            raise DeviceError(
                f"{self._name} sends bytes but no valid reply: check the baud rate and firmware"
            )
        raise DeviceError(
            f"{self._name} is silent: no reply in {PATIENCE_SECONDS:g} s; "
            "check its power, wiring and firmware"
        )

    def _await_reply(self, command: int) -> frames.Frame | None:
        deadline = time.monotonic() + RETRY_SECONDS
        while (left := deadline - time.monotonic()) > 0 and (data := self._port.read(left)):
            self._heard += len(data)
            for frame in self._decoder.feed(data):
                if (frame.command, frame.sequence) == (command | frames.REPLY_FLAG, self._sequence):
                    return frame
        return None
