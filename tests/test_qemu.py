import re
import subprocess
from importlib import import_module

import pytest

import sensorvet
from sensorvet import bis, eit
from sensorvet.emulators.firmware import cached_image
from sensorvet.readers.signals import read_signals
from support import every_sweep, with_word


@pytest.mark.parametrize("method", ["default", "paper"])
def test_no_word_differs_on_the_real_spectra(qemu, real, method):
    table = bis.train(real, method)
    result = sensorvet.verify(table, {"real": every_sweep(real)}, on=qemu)
    assert result.passed
    assert result.units > 1272 + 100
    assert result.words == 56 * result.units


@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize(
    ("kind", "name", "columns"),
    [
        ("eit", "eit/P04P-1016.get", ()),
        ("channels", "ecg/ptbxl/HR00001.hea", ()),
        ("arma", "gait/insoles/GaCo01_01.txt", ("19",)),
        ("pca", "cpet/COSMED_example.xlsx", ()),
    ],
)
def test_no_word_differs_on_a_real_stream(qemu, data, kind, name, columns, method):
    read = eit.read_frames if kind == "eit" else read_signals
    recording = read(data / name, sensorvet.ReadOptions(columns=columns))
    half = recording.holding(recording.samples[: len(recording.samples) // 2])
    table = import_module(f"sensorvet.{kind}").train(half, method)
    result = sensorvet.verify(table, {"real": recording}, on=qemu)
    assert result.passed
    assert result.units > 50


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
    first_weight = 6
    flipped = with_word(table, "STGS", first_weight, table.words("STGS")[first_weight] ^ 1)
    with sensorvet.connect(qemu) as board:
        sensorvet.flash(sensorvet.Table(flipped), board)
        board.disposable = False
        result = sensorvet.verify(table, on=board)
    assert result.differing_words > 0
    assert (result.first_difference.stage, result.first_difference.word) == ("scores", "scores[0]")


def test_the_image_links_no_floating_point_or_heap_routine(qemu):
    listing = subprocess.check_output(["arm-none-eabi-nm", cached_image("nrf51")], text=True)
    symbols = [line.split()[-1] for line in listing.splitlines()]
    banned = re.compile(r"__aeabi_(c?[fd]|u?[il]2[fd])|__\w+[sd]f[23]?$|__fix|alloc|free$|sbrk")
    assert all(map(banned.search, ["__aeabi_fmul", "__aeabi_i2d", "__adddf3", "malloc", "_sbrk"]))
    assert "sv_bis_check" in symbols
    assert [symbol for symbol in symbols if banned.search(symbol)] == []
