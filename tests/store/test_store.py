"""The store behind the link, on the twin board."""

import contextlib
import copy
import itertools
import math
import struct
import zlib

import pytest

import sensorvet
from sensorvet import Board, DeviceError, load_table
from sensorvet.device.emulators.twin_board import NorFlash, TwinBoard
from sensorvet.device.link.protocol import Command
from sensorvet.table.signing import sign
from support import GOLDEN

KEY = bytes(range(16))
PAGE = 1024


class FailingFlash(NorFlash):
    """Loses power halfway through an erase or a write."""

    calls_left = math.inf

    def erase(self, offset):
        self.calls_left -= 1
        if self.calls_left == -1:
            self.memory[offset : offset + self.page_size : 2] = 0xFF
        return self.calls_left >= 0 and super().erase(offset)

    def program(self, offset, data):
        self.calls_left -= 1
        if self.calls_left == -1:
            super().program(offset, data[: len(data) // 2])
        return self.calls_left >= 0 and super().program(offset, data)


def boot(flash, key=None):
    return Board(TwinBoard(flash, key, work_bytes=4096), "twin")


def sized(kind, pages, mark=0):
    """A table that needs this many pages."""
    table = load_table(GOLDEN / f"format1-{kind}-default.svt")
    note = bytes([mark]) * (pages * PAGE - 100 - len(table.data))
    return table.with_sections({"note": note})


def as_released(flash, generation, slots):
    """Writes one directory as the release did: `slots` maps a kind's number to its five words."""
    words = [word for kind in range(1, 9) for word in slots.get(kind, [0] * 5)]
    data = struct.pack("<4s41I", b"SVD1", generation, *words)
    flash.erase(generation % 2 * PAGE)
    flash.program(generation % 2 * PAGE, data + struct.pack("<I", zlib.crc32(data)))


def placed(flash, page, table):
    flash.memory[page * PAGE :][: len(table.data)] = list(table.data)
    return [page * PAGE, len(table.data)]


@pytest.mark.parametrize("order", list(itertools.product(("bis", "arma"), repeat=4)), ids="-".join)
def test_any_order_of_updates_fits_ten_pages(order):
    board, live = boot(NorFlash(PAGE, 10)), {}
    for mark, kind in enumerate(order * 2):
        live[kind] = sized(kind, {"bis": 2, "arma": 3}[kind], mark)
        board.store(live[kind])
        assert all(map(board.holds, live.values()))


def wedged_by_the_release():
    """After bis, bis, arma: the three free pages are not in a row."""
    flash, bis, arma = FailingFlash(PAGE, 10), sized("bis", 2, 1), sized("arma", 3)
    slots = {1: placed(flash, 4, bis) + placed(flash, 2, sized("bis", 2)) + [0]}
    as_released(flash, 2, slots)
    as_released(flash, 3, slots | {4: [*placed(flash, 6, arma), 0, 0, 0]})
    return flash, bis, arma


def test_a_store_that_the_release_wedged_takes_updates_through_any_power_cut():
    flash, bis, old = wedged_by_the_release()
    new, outcomes = sized("arma", 3, 1), []
    for cut in itertools.count():
        trial = copy.deepcopy(flash)
        trial.calls_left = cut
        with contextlib.suppress(DeviceError):
            boot(trial).store(new)
        finished, trial.calls_left = trial.calls_left >= 0, math.inf
        board = boot(trial)
        outcomes.append(board.holds(new))
        assert board.holds(bis)
        assert outcomes[-1] or board.holds(old)
        sensorvet.flash(new, board)
        assert board.holds(new)
        if finished:
            break
    assert outcomes == sorted(outcomes)
    assert (outcomes[0], outcomes[-1]) == (False, True)


def test_opening_a_released_store_writes_nothing():
    flash, *tables = wedged_by_the_release()
    before = flash.memory.copy()
    assert all(map(boot(flash).holds, tables))
    assert (flash.memory == before).all()


@pytest.mark.parametrize("writer", ["release", "today"])
def test_a_flipped_bit_does_not_take_a_keyed_board_back(writer):
    flash = NorFlash(PAGE, 8)
    old, new = (sign(sized("bis", 1), KEY, version) for version in (1, 2))
    if writer == "release":
        as_released(flash, 1, {1: [*placed(flash, 2, old), 0, 0, 1]})
        as_released(flash, 2, {1: [*placed(flash, 3, new), *placed(flash, 2, old), 2]})
    else:
        for each in (old, new):
            boot(flash, KEY).store(each)
    for page, at in itertools.product(range(2), (0, 4, 9, 24, 171)):
        trial = copy.deepcopy(flash)
        trial.memory[page * PAGE + at] ^= 2
        board = boot(trial, KEY)
        assert board.holds(new)
        assert board.tables()["bis"].version == 2
        with pytest.raises(DeviceError, match="version"):
            board.store(old)


def test_a_table_that_does_not_fit_changes_nothing():
    flash = NorFlash(PAGE, 5)
    board = boot(flash)
    for mark in range(2):
        board.store(sized("bis", 1, mark))
    before = flash.memory.copy()
    with pytest.raises(DeviceError, match="not enough free flash"):
        board.store(sized("bis", 3))
    assert (flash.memory == before).all()


def test_a_rollback_cannot_reach_bytes_that_were_never_committed():
    board = boot(NorFlash(PAGE, 4))
    *committed, staged = (sized("bis", 1, mark) for mark in range(3))
    for each in committed:
        board.store(each)
    board._ask(Command.BEGIN, len(staged.data))
    for at in range(0, len(staged.data), 500):
        board._ask(Command.WRITE, at, staged.data[at : at + 500])
    with pytest.raises(DeviceError, match="no table"):
        board._ask(Command.ROLLBACK, 1, staged.data[-4:])


def test_a_table_that_decays_in_flash_is_not_run(table):
    flash = NorFlash(PAGE, 8)
    boot(flash).store(table)
    flash.memory[2 * PAGE + 100] ^= 1
    assert "corrupted" in boot(flash).tables()["bis"].status
    with pytest.raises(DeviceError, match="corrupted"):
        boot(flash).start("bis")
