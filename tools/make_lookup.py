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


def print_c() -> None:
    print('/* Written by tools/make_lookup.py. */\n#include "lookup.h"\n\n/* clang-format off */')
    for name, words in WORDS.items():
        print(f"const int32_t sv_{name}_curve[129] = {{")
        for start in range(0, len(words), 8):
            print("   ", *(f"0x{word:07X}," for word in words[start : start + 8]))
        print("};")


def print_python() -> None:
    print('"""Written by tools/make_lookup.py."""\n')
    for name, words in WORDS.items():
        escaped = "".join(f"\\x{byte:02x}" for word in words for byte in word.to_bytes(4, "little"))
        lines = (f'    b"{escaped[start : start + 80]}"' for start in range(0, len(escaped), 80))
        print(f"{name.upper()} = (", *lines, ")", sep="\n")


print_python() if "--python" in sys.argv else print_c()
