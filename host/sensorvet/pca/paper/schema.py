"""Written by tools/generate from schema/pca/paper.toml."""

from dataclasses import dataclass
from typing import Annotated

from sensorvet.table.records import Encoding, Record, Section

# A network predicts a variable from so many of its last values.
INPUTS = 10
MAX_HIDDEN = 16
# Inputs are within +-this too, so a neuron's 64-bit sum stays under 2^51.
LARGEST_WEIGHT = 2**23
# Beyond this sum, a sigmoid is 0 or 1 to its last bit.
LARGEST_POWER = 14
# The fraction bits of a sigmoid's denominator.
SIGMOID_BITS = 16
NETWORKS_TAG = "NETS"


@dataclass(frozen=True, kw_only=True)
class OutputRange(Record):
    """The standardized values that a network's outputs of 0 to 1 stand for."""

    lowest: Annotated[float, Encoding(bits=14)]
    span: Annotated[float, Encoding(bits=14)]


@dataclass(frozen=True, kw_only=True)
class HiddenLayer(Section):
    TAG = "HIDN"
    neurons: int
