"""The curves that the C and the mirror interpolate in."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from generators.tree import CORE, MIRROR, NOTICE

CURVES: dict[str, Callable[[float], float]] = {
    "log2": lambda x: math.log2(1 + x),
    "exp2": lambda x: 2**x,
    "atan": lambda x: math.atan(x) / (math.pi / 2),
}
WORDS = {
    name: [round(curve(step / 128) * 2**24) for step in range(129)]
    for name, curve in CURVES.items()
}


def _rows(words: Sequence[int], form: str, indent: int, row: int) -> Iterator[str]:
    for start in range(0, len(words), row):
        yield " " * indent + " ".join(map(form.format, words[start : start + row]))


def knots_and_residuals(words: list[int]) -> tuple[list[int], list[int]]:
    """As in lookup.h. The knots are shifted so that no residual is negative."""

    def residuals(knots: list[int]) -> list[int]:
        line = [16 * a + (b - a) * step for a, b in pairwise(knots) for step in range(16)]
        return [word - on for word, on in zip(words, [*line, 16 * knots[-1]], strict=True)]

    chords = [word // 16 for word in words[::16]]
    shift = min(residuals(chords)) // 16
    knots = [knot + shift for knot in chords]
    return knots, residuals(knots)


def _in_c() -> Iterator[str]:
    yield from [f"/* {NOTICE}. */", '#include "lookup.h"', "", "/* clang-format off */"]
    for name, words in WORDS.items():
        yield f"const sv_curve sv_{name}_curve = {{"
        for part in knots_and_residuals(words):
            yield from ["    {", *_rows(part, "{},", 8, 10), "    },"]
        yield "};"


def _in_python() -> Iterator[str]:
    yield from [f'"""{NOTICE}."""', "", "from array import array", "", "# fmt: off"]
    for name, words in WORDS.items():
        yield from [f'{name.upper()} = array("i", [', *_rows(words, "0x{:07X},", 4, 8), "])"]


def files() -> dict[Path, list[str]]:
    return {CORE / "src/lookup.c": [*_in_c()], MIRROR / "arithmetic/lookup.py": [*_in_python()]}
