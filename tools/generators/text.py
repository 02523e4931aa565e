"""Numbers and sentences, as all generated text writes them."""

import re
from textwrap import wrap

from generators.schema import Constant, Field, Range

WIDTH = 100
INDENT = "    "
# A smaller number is known at sight.
SMALLEST_POWER = 2**10


def power_of_two(value: int) -> int | None:
    """The n of +-2^n, if the number is best written so."""
    size = abs(value)
    if size >= SMALLEST_POWER and size.bit_count() == 1:
        return size.bit_length() - 1
    return None


def sign(value: int) -> str:
    return "-" if value < 0 else ""


def number(value: int) -> str:
    if bits := power_of_two(value):
        return f"{sign(value)}2^{bits}"
    if value > 0 and (bits := power_of_two(value + 1)):
        return f"2^{bits} - 1"
    return f"{value:,}"


def span(bounds: Range) -> str:
    low, high = bounds
    return f"±{number(high)}" if low == -high else f"{number(low)} to {number(high)}"


def field_note(field: Field) -> str:
    if field.bits is None:
        return field.doc
    return f"Q{field.bits}: {field.doc}" if field.doc else f"Q{field.bits}"


def origin(constant: Constant) -> str:
    """How the kernels' integer comes about, if it does not show that itself."""
    if constant.bits is not None:
        return f"{constant.written} in Q{constant.bits}"
    is_sum = isinstance(constant.written, str) and not re.fullmatch(r"-?2\^\d+", constant.written)
    return str(constant.written) if is_sum else ""


def python_bytes(letters: str) -> str:
    return repr(letters.encode("latin-1")).replace("'", '"')


def python_comment(text: str, indent: str = "") -> list[str]:
    return wrap(text, WIDTH, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")


def class_name(name: str) -> str:
    return name.title().replace("_", "")
