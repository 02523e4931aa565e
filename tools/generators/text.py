"""Numbers and sentences, as all generated text writes them."""

import re
from textwrap import wrap

from generators.schema import Constant, Field, Range

WIDTH = 100


def power_of_two(value: int) -> int | None:
    """The n of +-2^n, for a number too long to be known at sight."""
    size = abs(value)
    return size.bit_length() - 1 if size >= 2**10 and size & (size - 1) == 0 else None


def number(value: int) -> str:
    if bits := power_of_two(value):
        return f"{'-' * (value < 0)}2^{bits}"
    return f"2^{bits} - 1" if value > 0 and (bits := power_of_two(value + 1)) else f"{value:,}"


def span(bounds: Range) -> str:
    low, high = bounds
    return f"±{number(high)}" if low == -high else f"{number(low)} to {number(high)}"


def field_note(field: Field) -> str:
    form = "" if field.bits is None else f"Q{field.bits}"
    return ": ".join(filter(None, [form, field.doc]))


def origin(constant: Constant) -> str:
    """How the kernels' integer comes about, if it does not show that itself."""
    if constant.bits is not None:
        return f"{constant.written} in Q{constant.bits}"
    is_sum = isinstance(constant.written, str) and not re.fullmatch(r"-?2\^\d+", constant.written)
    return str(constant.written) if is_sum else ""


def python_comment(text: str, indent: str = "") -> list[str]:
    return wrap(text, WIDTH, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")


def class_name(name: str) -> str:
    return name.title().replace("_", "")
