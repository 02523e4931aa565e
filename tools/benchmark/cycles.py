"""Cycles for an instruction, from the Cortex-M0 and Cortex-M4 Technical Reference Manuals.

Memory has no wait states, and the M0 has the single-cycle multiplier. Where the M4's manual gives a
range, this takes about the middle: 2 to refill the pipeline, and 7 to divide.
"""

import re

TAKEN_BRANCH = 2

_MULTIPLE = re.compile(r"v?(push|pop|ldm|stm)")
_M4 = (
    (re.compile(r"(ldr|str)d"), 3),
    (re.compile(r"v?ldr|vstr|tb[bh]"), 2),
    (re.compile(r"[su]div"), 7),
    (re.compile(r"v(div|sqrt)"), 14),
    (re.compile(r"v(n?ml[as]|fn?m[as])"), 3),
    (re.compile(r"ml[as]"), 2),
)


def _words(operands: str) -> int:
    count = 0
    for item in operands[operands.index("{") + 1 : operands.index("}")].split(", "):
        numbers = [int(number) for number in re.findall(r"\d+", item)]
        span = numbers[-1] - numbers[0] + 1 if "-" in item else 1
        count += span * (2 if item.startswith("d") else 1)
    return count


def cycles(cpu: str, mnemonic: str, operands: str, previous: str) -> int:
    """A branch that is taken costs TAKEN_BRANCH more."""
    if _MULTIPLE.match(mnemonic):
        return 1 + _words(operands) + (cpu == "m0" and "pc" in operands)
    if cpu == "m0":
        return 2 if mnemonic == "bl" or mnemonic.startswith(("ldr", "str")) else 1
    single_load = re.compile(r"ldr(?!d)")
    if single_load.match(mnemonic) and single_load.match(previous):
        return 1
    return next((count for pattern, count in _M4 if pattern.match(mnemonic)), 1)
