"""Print c_core/src/lookup.c."""

import math
from collections.abc import Callable

CURVES: dict[str, Callable[[float], float]] = {
    "log2": lambda x: math.log2(1 + x),
    "exp2": lambda x: 2**x,
    "atan": lambda x: math.atan(x) / (math.pi / 2),
}
PER_LINE = 8

print('/* Written by tools/make_lookup.py. */\n#include "lookup.h"\n\n/* clang-format off */')
for name, curve in CURVES.items():
    words = [f"0x{round(curve(step / 128) * 2**24):07X}," for step in range(129)]
    print(f"const int32_t sv_{name}_curve[129] = {{")
    for start in range(0, len(words), PER_LINE):
        print("   ", *words[start : start + PER_LINE])
    print("};")
