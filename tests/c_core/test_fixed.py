import ctypes
import math
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis.strategies import integers

from support import ROOT

SOURCE = ROOT / "c_core" / "src"
INT32 = integers(-(2**31), 2**31 - 1)
INT64 = integers(1 - 2**63, 2**63 - 1)
thorough = settings(derandomize=True, max_examples=1000, deadline=None)


@pytest.fixture(scope="module")
def c(tmp_path_factory):
    path = tmp_path_factory.mktemp("fixed") / "fixed.so"
    sources = [SOURCE / "fixed.c", SOURCE / "lookup.c"]
    include = f"-I{ROOT / 'c_core' / 'include'}"
    subprocess.run(["cc", "-shared", "-fPIC", include, *sources, "-o", path], check=True)
    library = ctypes.CDLL(path)
    library.sv_scale.restype = library.sv_ratio.restype = ctypes.c_int64
    library.sv_sqrt.restype = ctypes.c_uint32
    return library


def test_lookup_tables_are_what_their_generator_writes():
    written = subprocess.check_output([sys.executable, ROOT / "tools/make_lookup.py"], text=True)
    assert written == (SOURCE / "lookup.c").read_text()


@thorough
@given(INT64, integers(1, 70))
def test_scaling_down_rounds_half_up(c, value, bits):
    assert c.sv_scale(ctypes.c_int64(value), -bits) == (value + (1 << bits - 1)) >> bits


@thorough
@given(INT64, INT64.filter(bool), integers(-30, 60))
def test_ratio(c, top, bottom, bits):
    exact = max(-(2**62), min(Fraction(top, bottom) * Fraction(2) ** bits, 2**62))
    got = c.sv_ratio(ctypes.c_int64(top), ctypes.c_int64(bottom), bits)
    assert abs(got - exact) <= abs(exact) / 2**30 + Fraction(1, 2)


@thorough
@given(integers(1, 2**64 - 1))
@example(2**64 - 1)
def test_length_root_and_logarithm(c, value):
    argument = ctypes.c_uint64(value)
    assert c.sv_bit_length(argument) == value.bit_length()
    assert c.sv_sqrt(argument) == math.isqrt(value)
    assert c.sv_log2(argument) / 2**24 == pytest.approx(math.log2(value), abs=3e-6)


@thorough
@given(INT32, integers(0, 28))
def test_exp2(c, power, bits):
    exact = min(2 ** (power / 2**24 + bits), 2**31 - 1)
    assert abs(c.sv_exp2(power, bits) - exact) <= 2e-6 * exact + 0.5


@thorough
@given(INT32, INT32)
@example(-(2**31), -(2**31))
def test_angle(c, y, x):
    assert c.sv_angle(y, x) / 2**28 == pytest.approx(math.atan2(y, x) / (math.pi / 2), abs=2e-6)
