"""The promises of the shared headers that no detector's results depend on."""

import numpy as np
import pytest
from sensorvet._core import ffi, lib

from sensorvet import InputError, Table, TableError
from sensorvet.eit.schema import BASIS_TAG, MEMBERS_TAG, Shape
from sensorvet.table.kinds import KINDS
from sensorvet.table.matrices import MatrixHeader
from sensorvet.twin import Kernel, aligned
from support import golden_run, with_sections


@pytest.fixture
def pca():
    return golden_run("format1-pca-default")[0]


def opened(table, offset=0):
    memory = aligned(len(table.data) + offset)
    ffi.memmove(ffi.cast("char *", memory) + offset, table.data, len(table.data))
    handle = ffi.new("sv_table *")
    status = lib.sv_table_open(handle, ffi.cast("char *", memory) + offset, len(table.data))
    return status, handle, memory


def test_a_misaligned_table_or_state_is_refused(pca):
    assert [opened(pca, offset)[0] for offset in (1, 2, 4)] == [-8, -8, 0]
    (_, table, _kept), state = opened(pca), aligned(4096)
    start = lib.sv_find_runner(lib.sv_all_runners, KINDS["pca"]).start
    places = (ffi.cast("char *", state) + offset for offset in (4, 8))
    assert [start(table, place, ffi.new("size_t *", 4000)) for place in places] == [-8, 0]


def test_results_never_pass_the_end_of_the_output(pca):
    (_, table, _kept), state = opened(pca), aligned(4096)
    runner, width = lib.sv_find_runner(lib.sv_all_runners, KINDS["pca"]), len(pca.sensors)
    assert runner.start(table, state, ffi.new("size_t *", 4096)) == 0
    block, size = [0] + [1000] * 2 * width, 7 + 3 * width
    for capacity, status, count in ((2 * size, 0, 2 * size), (2 * size - 1, -10, size)):
        words = ffi.new("int32_t[]", 2 * size)
        output = ffi.new("sv_output *", (words, capacity, 0))
        assert (runner.run(state, block, len(block), output), output.count) == (status, count)


def test_a_block_that_ends_inside_a_sample_is_refused(pca):
    with pytest.raises(InputError, match="shape"):
        Kernel(pca.data).run(np.zeros(len(pca.sensors), np.int32))


@pytest.mark.parametrize("line", [np.s_[0, :16], np.s_[:16, 0]], ids=["row", "column"])
def test_a_matrix_is_refused_exactly_when_a_sum_could_overflow(line):
    """A vector of 11 bits times magnitudes that add up to 2^19 reaches 2^30."""
    table = golden_run("format1-eit-default")[0]
    matrix = np.zeros((16, Shape.read(table).width), "<i2")
    header = MatrixHeader(*matrix.shape, exponent=14).pack()
    matrix[line] = -32768
    with pytest.raises(TableError, match="overflow"):
        Table(with_sections(table, **{BASIS_TAG: header + matrix.tobytes()}))
    matrix[0, 0] += 1
    assert Table(with_sections(table, **{BASIS_TAG: header + matrix.tobytes()})).kind == "eit"


def test_an_index_just_past_the_frame_is_refused():
    table = golden_run("format1-eit-default")[0]
    members = np.frombuffer(table.sections[MEMBERS_TAG], "<i2").copy()
    members[-1] = Shape.read(table).width
    with pytest.raises(TableError, match="inconsistent"):
        Table(with_sections(table, **{MEMBERS_TAG: members.tobytes()}))
