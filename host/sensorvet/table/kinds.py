"""The kinds of detector and their methods, with the numbers that a table gives them."""

from typing import Literal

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

Method = Literal["default", "paper"]
METHODS: tuple[Method, ...] = ("default", "paper")
