"""The ulab path as a board with 32-bit floats runs it. NumPy's float32 stands in for that ulab,
since the real one under test has doubles."""

import sys
from array import array
from functools import partial
from importlib import import_module
from importlib.machinery import BuiltinImporter, PathFinder
from types import ModuleType, SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest

from benchmark.mirror import PACKAGE_ROOT

ROWS = 208
WIDE_LIMIT = 2**23
EIT_LOOPS = ("eit.adaptive.loops.plain", "eit.adaptive.loops.ulab")


def dot(left, right):
    """Rounds after every product and every sum, as a loop in C does."""
    assert {left.dtype, right.dtype} <= {np.dtype("f4"), np.dtype("i2")}
    if right.ndim == 2:
        left, right = left[:, None], right.T
    return np.cumsum(left * right, axis=-1, dtype="f4")[..., -1]


@pytest.fixture(scope="module")
def modules():
    single = {name: partial(getattr(np, name), dtype="f4") for name in ("zeros", "ones", "array")}
    package, detector = ModuleType("sensorvet"), ModuleType("sensorvet.eit")
    detector.__path__ = [str(PACKAGE_ROOT / "sensorvet" / "eit")]
    package.__path__ = [str(PACKAGE_ROOT / "sensorvet")]
    ulab = SimpleNamespace(numpy=SimpleNamespace(**vars(np) | single | {"dot": dot}))
    micropython = SimpleNamespace(const=lambda value: value)
    with (
        patch.dict(sys.modules, sensorvet=package, ulab=ulab, micropython=micropython),
        patch.multiple(sys, meta_path=[BuiltinImporter, PathFinder], dont_write_bytecode=True),
    ):
        for name in [name for name in sys.modules if name.startswith("sensorvet.")]:
            del sys.modules[name]
        sys.modules["sensorvet.eit"] = detector
        sys.modules["uctypes"] = SimpleNamespace(INT32=0)
        names = ("arithmetic.vectors", "arithmetic.vectors_ulab", *EIT_LOOPS)
        return {name: import_module(f"sensorvet.{name}") for name in names}


@pytest.fixture(scope="module")
def paths(modules):
    return [modules[f"arithmetic.{name}"].Vectors for name in ("vectors", "vectors_ulab")]


class Matrix:
    def __init__(self, blocks):
        self.blocks, self.rows, self.columns = blocks.shape
        self.data, self.items = blocks.astype("<i2").tobytes(), blocks.ravel().tolist()
        self.offset, self.stride = 0, self.columns


def operands(rng, bits, signs, shape):
    """As large as a table that opens allows."""
    largest = min((2 ** (30 - bits) - 1) // max(shape[1:]), 2**15 - 1)
    matrix = rng.integers(largest * 0.9, largest + 1, shape) * rng.choice(signs, shape)
    wide = rng.integers(WIDE_LIMIT * 0.9, WIDE_LIMIT, ROWS) * rng.choice(signs, ROWS)
    return matrix, (wide >> rng.choice([0, 0, 3, 12, 20])).tolist()


def everything(vectors, matrix, factors, words, bits, shift):
    wide, narrow, out, scratch = (vectors.new(ROWS) for _ in range(4))
    vectors.load(words, wide)
    members, found = vectors.indices(np.arange(ROWS, dtype="<u2")), []
    for multiply in (vectors.product, vectors.transposed_product):
        found.append(vectors.narrow(wide, bits, narrow))
        multiply(matrix, 0, narrow, out)
        found += list(out)
        vectors.rescale(out, shift)
        vectors.subtract_from(wide, out)
        found += list(out)
    vectors.narrow(wide, 11, narrow)
    found += [vectors.energy(narrow), *vectors.project_each(factors, members, narrow, scratch, out)]
    return [*found, *out]


@pytest.mark.parametrize("signs", [[1], [-1], [-1, 1]])
@pytest.mark.parametrize("bits", [11, 12, 13, 14])
def test_every_operation_is_exact_at_its_bounds(paths, bits, signs):
    rng = np.random.default_rng(bits)
    for shift in (-30, -24, -7, -1, 0, 1, 9, 30):
        matrix, words = operands(rng, bits, signs, (1, ROWS, ROWS))
        factors = Matrix(operands(rng, 11, signs, (4, 52, 52))[0])
        plain, single = (
            everything(path(), Matrix(matrix), factors, words, bits, shift) for path in paths
        )
        assert plain == single


def test_the_work_on_whole_words_is_exact_at_every_size(paths):
    rng, count = np.random.default_rng(0), 20000

    def of_any_size(bits):
        return rng.integers(1 - 2**bits, 2**bits, count) >> rng.choice(
            [0] * 9 + [*range(30)], count
        )

    frame = of_any_size(23)
    since, baseline = (64 * frame + of_any_size(29)).clip(-(2**29), 2**29), of_any_size(29)
    shifts = [18 - int(size).bit_length() for size in baseline]
    gains = array("h", (np.sign(baseline) * (4096 - np.abs(of_any_size(12)))).tolist())
    frame, since, baseline = (array("i", each.tolist()) for each in (frame, since, baseline))
    found = []
    for vectors in (path() for path in paths):
        vectors.changes(
            frame, since, vectors.scaling(baseline, shifts, gains), out := vectors.new(count)
        )
        vectors.follow(to_frame := since[:], frame, 6)
        vectors.follow(to_baseline := since[:], baseline, 0)
        found.append([*out, *to_frame, *to_baseline])
    assert found[0] == found[1]
    assert len(set(found[0])) > count / 4


def test_the_product_would_be_wrong_without_its_split():
    matrix, words = operands(np.random.default_rng(0), 11, [1], (1, ROWS, ROWS))
    narrow = np.array(words) % 2**11
    rounded = dot(matrix[0].astype("i2"), narrow.astype("f4")).astype(int) >> 7
    assert (rounded != matrix[0] @ narrow >> 7).any()


def loops_of(module, vectors, rng, signs):
    """Each loop of the default eit method, on values near their bounds."""
    width, count, found = 1024, 8, []

    def vector(bits, signed=True):
        sizes = rng.integers(0.9 * 2**bits, 2**bits, width) >> rng.choice([0, 0, 0, 4, 9], width)
        vectors.load(
            (sizes * rng.choice(signs if signed else [1], width)).tolist(),
            made := vectors.new(width),
        )
        return made

    members = [sorted(rng.permutation(width)[:128].tolist()) for _ in range(count)]
    loops = module.Loops(SimpleNamespace(width=width, electrodes=count, members=members))
    mask, out, indices = (
        loops.untouched_by({2}),
        vectors.new(width),
        array("h", rng.permutation(width).tolist()),
    )
    frame = array("i", map(int, vector(23)))
    found += [loops.weigh_reciprocity(frame, indices, out), list(out)]
    found += [loops.unusual_levels(frame, indices, found[0][0])]
    found += [loops.total(vector(14, False), mask), loops.member_sums(vector(14, False), mask)]
    found += [loops.narrow_changes(vector(22), mask, 11, out), list(out)]
    loops.weigh_contact(vector(11), vector(13), out)
    found += list(out)
    loops.fit_weights(vector(20, False), 2**20, mask, out)
    found += [*out, loops.weighted_products(vector(13), out, vector(11))]
    for amount in (32767, -32767, 12345):
        narrow, direction = vector(11), vector(13)
        loops.mix(direction, narrow, 15360, amount, 13)
        loops.mix(narrow, vector(13), 16384, amount, 11)
        found += [*narrow, *direction]
    sizes, noise = vectors.new(width), vector(20, False)
    found += [loops.residual_sizes(vector(11), vector(13), 4093, sizes), *sizes]
    for down in (0, 8):
        loops.weigh_noise(sizes, noise, vector(13), 4096, down, 765, out)
        found += [*out, loops.learn(noise, sizes, mask, 210, down + 4, 3), *noise]
    loops.clamp_others(narrow, mask, 99)
    return [*found, loops.subtract_prediction(narrow, vector(13), mask), *narrow]


@pytest.mark.parametrize("signs", [[1], [-1], [-1, 1]])
def test_the_loops_of_the_eit_detector_are_exact_at_their_bounds(modules, paths, signs):
    plain, single = (
        loops_of(modules[name], path(), np.random.default_rng(0), signs)
        for name, path in zip(EIT_LOOPS, paths, strict=True)
    )
    assert plain == single
