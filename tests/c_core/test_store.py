import contextlib
import itertools
import math

import pytest

from sensorvet import Board, DeviceError, Table
from sensorvet.emulators.twin_board import NorFlash, TwinBoard
from sensorvet.link.exchange import Command
from support import with_sections, with_word


class FailingFlash(NorFlash):
    """Loses power halfway through an erase or a word, and does nothing from then on."""

    steps_left = math.inf

    def erase(self, offset):
        self.steps_left -= 1
        if self.steps_left == -1:
            self.memory[offset : offset + self.page_size // 2] = 0xFF
        return self.steps_left >= 0 and super().erase(offset)

    def program(self, offset, data):
        for at in range(0, len(data), 4):
            self.steps_left -= 1
            size = 4 if self.steps_left >= 0 else 2 if self.steps_left == -1 else 0
            super().program(offset + at, data[at : at + size])
        return self.steps_left >= 0


def boot(flash):
    return Board(TwinBoard(flash), "twin")


@pytest.mark.parametrize("earlier_updates", [1, 2])
def test_a_power_cut_at_any_step_leaves_the_old_table_or_the_new(tables, earlier_updates):
    old, new = tables["default"], tables["paper"]
    for cut in itertools.count():
        flash = FailingFlash(256, 16)
        for _ in range(earlier_updates):
            boot(flash).store(old)
        flash.steps_left = cut
        with contextlib.suppress(DeviceError):
            boot(flash).store(new)
        if flash.steps_left >= 0:
            break
        assert boot(flash).holds(old) or boot(flash).holds(new)
    assert cut > len(new.data) // 4
    assert boot(flash).holds(new)


def test_updates_reuse_the_flash(tables):
    board = boot(NorFlash(1024, 4))
    for table in list(tables.values()) * 10:
        board.store(table)
        assert board.holds(table)


def test_a_table_that_does_not_fit_changes_nothing(table):
    flash = NorFlash(1024, 4)
    board = boot(flash)
    board.store(table)
    before = flash.memory.copy()
    with pytest.raises(DeviceError, match="not enough free flash"):
        board.store(Table(with_sections(table, note=bytes(1000))))
    assert (flash.memory == before).all()


def test_the_board_itself_refuses_a_bad_table(table):
    board = boot(NorFlash(1024, 8))
    board.store(table)
    overflowing = with_word(table, "STGS", 6, 2**31 - 1)
    for data, cause in ((table.data[:-4] + bytes(4), "CRC"), (overflowing, "overflow")):
        board._ask(Command.BEGIN, len(data))
        for at in range(0, len(data), 400):
            board._ask(Command.WRITE, at, data[at : at + 400])
        with pytest.raises(DeviceError, match=cause):
            board._ask(Command.COMMIT, 0)
        assert board.holds(table)


def test_a_table_that_decays_in_flash_is_not_run(table):
    flash = NorFlash(1024, 8)
    boot(flash).store(table)
    flash.memory[2 * 1024 + 100] ^= 1
    assert "corrupted" in boot(flash).tables()["bis"].status
    with pytest.raises(DeviceError, match="corrupted"):
        boot(flash).start("bis")
