"""The curves that the C and the mirror interpolate in."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

from generators.schema import Schema
from generators.text import INDENT
from generators.tree import CORE, MIRROR, NOTICE

CURVES: dict[str, Callable[[float], float]] = {
    "log2": lambda x: math.log2(1 + x),
    "exp2": lambda x: 2**x,
    "atan": lambda x: math.atan(x) / (math.pi / 2),
}
WORDS_IN_A_LINE = 8


def _rows(schema: Schema, curve: Callable[[float], float]) -> Iterator[str]:
    steps, one = 2 ** schema.integer("CURVE_STEP_BITS"), 2 ** schema.integer("CURVE_BITS")
    words = [f"0x{round(curve(step / steps) * one):07X}," for step in range(steps + 1)]
    for start in range(0, len(words), WORDS_IN_A_LINE):
        yield INDENT + " ".join(words[start : start + WORDS_IN_A_LINE])


def _in_c(schema: Schema) -> Iterator[str]:
    yield from [f"/* {NOTICE}. */", '#include "lookup.h"', "", "/* clang-format off */"]
    for name, curve in CURVES.items():
        yield from [f"const int32_t sv_{name}_curve[] = {{", *_rows(schema, curve), "};"]


def _in_python(schema: Schema) -> Iterator[str]:
    yield from [f'"""{NOTICE}."""', "", "from array import array", "", "# fmt: off"]
    for name, curve in CURVES.items():
        yield from [f'{name.upper()} = array("i", [', *_rows(schema, curve), "])"]


def files(schema: Schema) -> dict[Path, list[str]]:
    """`schema` is that of the curves."""
    return {
        CORE / "src/lookup.c": list(_in_c(schema)),
        MIRROR / "arithmetic/lookup.py": list(_in_python(schema)),
    }
