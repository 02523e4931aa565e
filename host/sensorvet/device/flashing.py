"""Changing the tables that a board stores."""

from sensorvet.detection.registry import check_kind
from sensorvet.device.targets import Target, connect
from sensorvet.errors import DeviceError, InputError
from sensorvet.table import Table
from sensorvet.table.signing import load_key


def flash(table: Table, on: Target) -> bool:
    """Store a table on a board, in place of any other of its kind.

    Args:
        table: Signed, if the board has a key.
        on: `twin`, an emulator such as `qemu:m0`, a port, or a board from `connect`.

    Returns:
        False if the board held this table already.

    Raises:
        DeviceError: The link failed, or the board refused. It then keeps the table that it had.
    """
    with connect(on) as board:
        board.require_kind(table.kind)
        if board.holds(table):
            return False
        board.store(table)
        return True


def rollback(on: Target, kind: str | None = None) -> str:
    """Exchange a board's table with the one before it.

    Args:
        on: `twin`, an emulator such as `qemu:m0`, a port, or a board from `connect`.
        kind: Needed only if several kinds have a previous table.

    Returns:
        The kind that was rolled back.
    """
    with connect(on) as board:
        kept = [name for name, stored in board.tables().items() if stored.previous_crc is not None]
        kept = [name for name in kept if name in board.identity.kinds] or kept
        if not kind and not kept:
            raise DeviceError(f"{board.port} keeps no previous table")
        if not kind and len(kept) > 1:
            raise InputError(f"name the kind: {board.port} can roll back {', '.join(kept)}")
        board.roll_back(kind or kept[0])
        return kind or kept[0]


def erase(
    on: Target, kind: str | None = None, *, key: bytes | None = None, everything: bool = False
) -> list[str]:
    """Remove a table from a board, with the one kept for rollback. Its version counter stays.

    Args:
        on: the board.
        kind: of the table; needed if the board holds several.
        key: needed for a keyed board. If None, SENSORVET_KEY gives it.
        everything: removes the tables of all kinds.

    Returns:
        The kinds that were removed; none if there was no such table.
    """
    check_kind(kind)
    if kind and everything:
        raise InputError("name a kind or give --all, not both")
    with connect(on) as board:
        if not board.store_state():
            raise board.too_old("erase tables")
        stored = [each for each in board.tables() if kind in (None, each)]
        if len(stored) > 1 and not everything:
            raise InputError(
                f"name the kind, or give --all: {board.port} holds {', '.join(stored)}"
            )
        if board.identity.keyed and not key:
            try:
                key = load_key()
            except InputError as error:
                raise InputError(f"{board.port} is keyed; {error}") from None
        if stored:
            board.erase(kind, key if board.identity.keyed else None)
        return stored
