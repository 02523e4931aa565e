"""Frames of the link protocol, as docs/protocol.md specifies them."""

import zlib
from typing import NamedTuple

from sensorvet.device.link.protocol import FRAME_CRC_SIZE, LONGEST_RUN, FrameHeader


class Frame(NamedTuple):
    command: int
    # In a request: the most words of payload that a reply with bulk data may have, or 0 for any.
    status: int
    sequence: int
    payload: bytes


def cobs_encode(data: bytes) -> bytes:
    encoded = bytearray()
    for run in data.split(b"\0"):
        for start in range(0, len(run) + 1, LONGEST_RUN):
            piece = run[start : start + LONGEST_RUN]
            encoded += bytes([len(piece) + 1]) + piece
    return bytes(encoded)


def cobs_decode(encoded: bytes) -> bytes:
    """Empty if the input is broken."""
    decoded = bytearray()
    at = 0
    while at < len(encoded):
        code = encoded[at]
        if code == 0 or at + code > len(encoded):
            return b""
        decoded += encoded[at + 1 : at + code]
        at += code
        if code <= LONGEST_RUN and at < len(encoded):
            decoded.append(0)
    return bytes(decoded)


def _crc(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(FRAME_CRC_SIZE, "little")


def encode(frame: Frame) -> bytes:
    content = FrameHeader(frame.command, frame.status, frame.sequence).pack() + frame.payload
    return b"\0" + cobs_encode(content + _crc(content)) + b"\0"


class Decoder:
    """Finds the intact frames in a stream of bytes."""

    def __init__(self) -> None:
        self._pending = b""
        # How many frames have ended that were not intact.
        self.damaged = 0

    def feed(self, data: bytes) -> list[Frame]:
        *complete, self._pending = (self._pending + data).split(b"\0")
        frames = []
        for decoded in map(cobs_decode, filter(None, complete)):
            content, crc = decoded[:-FRAME_CRC_SIZE], decoded[-FRAME_CRC_SIZE:]
            if len(content) >= FrameHeader.size() and crc == _crc(content):
                header, payload = FrameHeader.unpack(content), content[FrameHeader.size() :]
                frames.append(Frame(header.command, header.status, header.sequence, payload))
            else:
                self.damaged += 1
        return frames
