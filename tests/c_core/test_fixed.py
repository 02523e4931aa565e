import ctypes
import math
import subprocess
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from hypothesis.strategies import integers

from support import ROOT

pytestmark = pytest.mark.slow

SOURCE = ROOT / "c_core" / "src"
INT32 = integers(-(2**31), 2**31 - 1)
WORD = integers(1 - 2**31, 2**31 - 1)
INT64 = integers(1 - 2**63, 2**63 - 1)
thorough = settings(derandomize=True, max_examples=1000, deadline=None)


@pytest.fixture(scope="module", params=[[], ["-DSV_PORTABLE"]], ids=["native", "portable"])
def c(tmp_path_factory, request):
    path = tmp_path_factory.mktemp("fixed") / "fixed.so"
    sources = [SOURCE / name for name in ("fixed.c", "lookup.c", "cpu.c")]
    flags = [f"-I{ROOT / 'c_core' / 'include'}", "-Os", *request.param]
    subprocess.run(["cc", "-shared", "-fPIC", *flags, *sources, "-o", path], check=True)
    library = ctypes.CDLL(path)
    library.sv_scale.restype = library.sv_long_ratio.restype = ctypes.c_int64
    library.sv_sqrt.restype = ctypes.c_uint32
    return library


@thorough
@given(INT64, integers(1, 70))
def test_scaling_down_rounds_half_up(c, value, bits):
    assert c.sv_scale(ctypes.c_int64(value), -bits) == (value + (1 << bits - 1)) >> bits


@thorough
@given(INT64, INT64.filter(bool), integers(-30, 60))
def test_ratio(c, top, bottom, bits):
    exact = max(-(2**62), min(Fraction(top, bottom) * Fraction(2) ** bits, 2**62))
    got = c.sv_long_ratio(ctypes.c_int64(top), ctypes.c_int64(bottom), bits)
    assert abs(got - exact) <= abs(exact) / 2**29 + Fraction(1, 2)


@thorough
@given(integers(1, 2**63 - 1))
@example(2**63 - 1)
def test_length_root_and_logarithm(c, value):
    argument = ctypes.c_int64(value)
    assert (
        c.sv_bit_length64(argument)
        == c.sv_bit_length64(ctypes.c_int64(-value))
        == value.bit_length()
    )
    assert c.sv_sqrt(argument) == math.isqrt(value)
    assert c.sv_log2(argument) / 2**24 == pytest.approx(math.log2(value), abs=1.2e-5)


@thorough
@given(INT32, integers(0, 30))
def test_exp2(c, power, bits):
    exact = min(2 ** (power / 2**24 + bits), 2**31 - 1)
    assert abs(c.sv_exp2(power, bits) - exact) <= 5e-6 * exact + 0.5


@thorough
@given(WORD, WORD.filter(bool), integers(-10, 28))
@example(-32768, -1, 15)
def test_quick_ratio(c, top, bottom, bits):
    exact = max(-(2**30), min(top / bottom * 2**bits, 2**30))
    assert abs(c.sv_quick_ratio(top, bottom, bits) - exact) <= abs(exact) / 2**14 + 1


@thorough
@given(WORD, WORD)
@example(1 - 2**31, 1 - 2**31)
def test_angle(c, y, x):
    exact = math.atan2(y, x) / (math.pi / 2)
    assert abs(c.sv_atan2(y, x) / 2**24 - exact) <= 6e-5 * abs(exact) + 4e-6


@thorough
@given(st.data(), integers(1, 7), integers(1, 5))
def test_matrix_products_wrap_as_exact_integers_do(c, data, rows, quads):
    halves = st.sampled_from([-32768, -32767, 32767, 0]) | integers(-32768, 32767)
    values = data.draw(arrays(np.int16, (rows + 1, 4 * quads), elements=halves))
    product = np.zeros(rows, np.int32)
    sizes = map(ctypes.c_size_t, values[1:].shape)
    c.sv_matvec(values[1:].ctypes, *sizes, values[0].ctypes, product.ctypes)
    assert (
        product.tolist()
        == (values[1:].astype(int) @ values[0].astype(int)).astype(np.int32).tolist()
    )
