"""The CRC-32 of zlib, which some ports leave out of binascii."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _by_bits(data: "Any", crc: int = 0) -> int:
    """The register is kept in halves, so that no step needs a long integer."""
    high, low = (crc >> 16) ^ 0xFFFF, (crc & 0xFFFF) ^ 0xFFFF
    # `data` may be a whole table, so only a little is copied at a time.
    for start in range(0, len(data), 64):
        for byte in bytes(data[start : start + 64]):
            low ^= byte
            for _ in range(8):
                odd = low & 1
                high, low = high >> 1, (low >> 1) | (high & 1) << 15
                if odd:
                    high, low = high ^ 0xEDB8, low ^ 0x8320  # the polynomial
    return (high ^ 0xFFFF) << 16 | (low ^ 0xFFFF)


try:
    crc32 = __import__("binascii").crc32
except (ImportError, AttributeError):
    crc32 = _by_bits
