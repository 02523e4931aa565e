"""The kinds of detector and their methods, with the numbers that a table gives them."""

from typing import Literal, get_args

from sensorvet.errors import InputError

# The name is also that of the detector's package, and of its module in `cli`.
# Generated from schema: kinds
KINDS = {
    "bis": 1,
    "eit": 2,
    "channels": 3,
    "arma": 4,
    "pca": 5,
}
# End of generated text.
KIND_NAMES = {number: name for name, number in KINDS.items()}

# Generated from schema/table.toml: method
# Whose method a table is of. Its sections tell the rest.
Method = Literal["default", "paper"]
# End of generated text.
METHODS: tuple[Method, ...] = get_args(Method)


def check_method(method: str) -> None:
    """Of one that a caller named."""
    if method not in METHODS:
        raise InputError(f"the method is one of {', '.join(METHODS)}, not {method!r}")


def kinds_in(bits: int) -> tuple[str, ...]:
    """From a word that has bit n for kind n."""
    return tuple(name for name, number in KINDS.items() if bits >> number & 1)
