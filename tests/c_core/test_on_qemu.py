import re
import subprocess

import pytest

import sensorvet
from sensorvet.bis.schema import STAGES_TAG, RowHeader, StageHeader
from sensorvet.device.emulators.firmware import cached_image
from support import EVERY_TABLE, every_sweep, real_example, with_word


@pytest.mark.parametrize(("kind", "method"), EVERY_TABLE)
def test_no_word_differs_on_real_recordings(qemu, data, kind, method):
    table, recording = real_example(data, kind, method)
    result = sensorvet.verify(table, {"real": recording}, on=qemu)
    assert result.passed
    assert result.units > (1272 + 100 if kind == "bis" else 50)


@pytest.mark.parametrize("name", ["builtin:eit16", "builtin:ecg"])
def test_no_word_differs_for_the_uncalibrated_tables(qemu, name):
    assert sensorvet.verify(sensorvet.load_table(name), on=qemu).passed


def test_a_table_survives_updates_and_a_reset(qemu, tables, synthetic):
    with sensorvet.connect(qemu) as board:
        for method in ("paper", "default", "paper"):
            sensorvet.flash(tables[method], board)
        board.reset()
        assert board.holds(tables["paper"])
        sweeps = every_sweep(synthetic)[::10]
        on_board = sensorvet.check(tables["paper"], sweeps, board)
    assert on_board == sensorvet.check(tables["paper"], sweeps)


def test_verification_catches_the_lowest_bit_of_one_coefficient(qemu, table):
    stages = table.words(STAGES_TAG)
    first_weight = StageHeader.size() + StageHeader.of(stages).terms + RowHeader.size()
    flipped = with_word(table, STAGES_TAG, first_weight, stages[first_weight] ^ 1)
    with sensorvet.connect(qemu) as board:
        sensorvet.flash(sensorvet.Table(flipped), board)
        board.disposable = False
        result = sensorvet.verify(table, on=board)
    assert result.differing_words > 0
    assert (result.first_difference.stage, result.first_difference.word) == ("scores", "scores[0]")


def test_the_image_links_no_floating_point_or_heap_routine(qemu):
    listing = subprocess.check_output(["arm-none-eabi-nm", cached_image("nrf51")], text=True)
    symbols = [line.split()[-1] for line in listing.splitlines()]
    banned = re.compile(
        r"__aeabi_(c?[fd]|u?[il]2[fd])|__\w+[sd]f[23]?$|__fix|alloc(?!ate)|free$|sbrk"
    )
    assert all(map(banned.search, ["__aeabi_fmul", "__aeabi_i2d", "__adddf3", "malloc", "_sbrk"]))
    assert "sv_bis_fit_method" in symbols
    assert [symbol for symbol in symbols if banned.search(symbol)] == []
