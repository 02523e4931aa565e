"""Print c_core/src/lookup.c, or with --python the mirror's lookup.py."""

import math
import sys
from collections.abc import Callable

CURVES: dict[str, Callable[[float], float]] = {
    "log2": lambda x: math.log2(1 + x),
    "exp2": lambda x: 2**x,
    "atan": lambda x: math.atan(x) / (math.pi / 2),
}
WORDS = {
    name: [round(curve(step / 128) * 2**24) for step in range(129)]
    for name, curve in CURVES.items()
}


def print_rows(words: list[int]) -> None:
    for start in range(0, len(words), 8):
        print("   ", *(f"0x{word:07X}," for word in words[start : start + 8]))


def print_c() -> None:
    print('/* Written by tools/make_lookup.py. */\n#include "lookup.h"\n\n/* clang-format off */')
    for name, words in WORDS.items():
        print(f"const int32_t sv_{name}_curve[129] = {{")
        print_rows(words)
        print("};")


def print_python() -> None:
    print('"""Written by tools/make_lookup.py."""\n\nfrom array import array\n\n# fmt: off')
    for name, words in WORDS.items():
        print(f'{name.upper()} = array("i", [')
        print_rows(words)
        print("])")


print_python() if "--python" in sys.argv else print_c()
