"""As c_core/src/auth.c."""

import struct
from hashlib import sha256

from micropython import const
from sensorvet.status import Error, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/table.toml: _*
_CRC_SIZE = const(4)
_MAC_SIZE = const(32)
_SIGNATURE = const("<I32s")
_SIGNATURE_SIZE = const(36)
_AUTH_TAG = const(b"auth")
# End of generated text.

_BLOCK_SIZE = const(64)
_INNER_PAD = const(0x36)
_OUTER_PAD = const(0x5C)


def hmac_sha256(key: bytes, data: "Any") -> bytes:
    """H(key ^ outer pad, H(key ^ inner pad, data)), with the key brought to one block."""
    if len(key) > _BLOCK_SIZE:
        key = sha256(key).digest()
    for pad in (_INNER_PAD, _OUTER_PAD):
        digest = sha256(bytes(byte ^ pad for byte in key + bytes(_BLOCK_SIZE - len(key))))
        digest.update(data)
        data = digest.digest()
    return bytes(data)


def authenticate(table: Table, key: bytes) -> int:
    """The version that was signed."""
    at, size = table.section(_AUTH_TAG)
    end = table.length - _CRC_SIZE
    require(size == _SIGNATURE_SIZE and at + size == end, Error.SIGNATURE)
    version, mac = struct.unpack_from(_SIGNATURE, table.data, at)
    # Every byte is compared, so that the time does not tell which is wrong.
    difference = 0
    for i, byte in enumerate(hmac_sha256(key, memoryview(table.data)[: end - _MAC_SIZE])):
        difference |= byte ^ mac[i]
    require(not difference, Error.SIGNATURE)
    return int(version)
