"""What the shared tests of the mirror do not reach."""

import subprocess
import sys

import numpy as np
import pytest

import sensorvet
from benchmark.mirror import PACKAGE_ROOT
from sensorvet.bis import words
from sensorvet.bis.fit.schema import Tolerances
from sensorvet.bis.simulation import GRID_HZ, Setup
from sensorvet.twin import Kernel
from support import TISSUE, with_word

Z = Setup(TISSUE, delay=2e-8).measure() * np.repeat([1, 1.05], 128)
BLOCK = np.concatenate([[0, -3], GRID_HZ, Z.real * 1e3, Z.imag * 1e3]).round().astype("<i4")
RUN = """
from array import array
import sensorvet
block = array("i", range(770))
open("block", "rb").readinto(block)
detector = sensorvet.detector(sensorvet.Table.load("table.svt"))
detector.run(block, len(block), len)
print(*(getattr(detector.result, name) for name in {}))
"""


def assert_gives_the_c_result(micropython, folder, table, heap, prefix=""):
    table.save(folder / "table.svt")
    BLOCK.tofile(folder / "block")
    (result,) = Kernel(table.data).run(BLOCK).view(words.record_type_of(table))
    names = [name for name in result.dtype.names if not result[name].shape]
    printed = micropython("-c", prefix + RUN.format(names), heap=heap)
    assert list(map(int, printed.split())) == [result[name] for name in names]


def test_precompiled_it_gives_the_c_names_in_64_kb(micropython, need, tmp_path, builtin):
    need("mpy-cross")
    for source in (PACKAGE_ROOT / "sensorvet").rglob("*.py"):
        folder = source.relative_to(PACKAGE_ROOT).parent.parts[:2][-1]
        if folder in ("sensorvet", "bis", "arithmetic") and "viper" not in source.name:
            target = tmp_path / "lib" / source.relative_to(PACKAGE_ROOT).with_suffix(".mpy")
            target.parent.mkdir(parents=True, exist_ok=True)
            compiling = [sys.executable, "-m", "mpy_cross", source.name, "-o", target]
            subprocess.run(compiling, cwd=source.parent, check=True)
    prefix = "import sys; sys.path[0] = 'lib'"
    assert_gives_the_c_result(micropython, tmp_path, builtin, "64K", prefix)


def test_a_table_without_the_fit_compiles_in_64_kb(micropython, tmp_path, table):
    assert_gives_the_c_result(micropython, tmp_path, table, "64K")


@pytest.mark.parametrize("value", [-(2**31), 2**31 - 1])
def test_extreme_tolerances_give_the_same_words(micropython, tmp_path, builtin, value):
    for field in ("log2_free_delay_hz", "usual_delay_ps", "doubtful_delay_ps", "good_phase"):
        table = sensorvet.Table(
            with_word(builtin, Tolerances.TAG, Tolerances.position(field), value)
        )
        assert_gives_the_c_result(micropython, tmp_path, table, "1M")
