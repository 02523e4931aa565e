"""The payload of ERASE. It has the form of a table, so that a board checks it as it does those."""

from sensorvet.device.link.protocol import ERASE_TAG, NO_KIND, STORE_EVERY_KIND, EraseOrder
from sensorvet.table import pack
from sensorvet.table.kinds import KINDS
from sensorvet.table.signing import pack_signed


def erase_request(
    kind: str | None, generation: int, serial_number: int, key: bytes | None
) -> bytes:
    """Good for one board in one state of its store. A `kind` of None erases all."""
    order = EraseOrder(KINDS[kind] if kind else STORE_EVERY_KIND, generation, serial_number)
    sections = {ERASE_TAG: order.pack()}
    if key:
        return pack_signed(NO_KIND, 0, sections, key, version=0)
    return pack(NO_KIND, 0, sections)
