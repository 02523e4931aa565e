"""Written by tools/generate from schema/channels/paper.toml."""

from dataclasses import dataclass
from typing import Annotated

from sensorvet.table.records import Encoding, Section

# The fraction bits of an error over its usual level.
ERROR_BITS = 16
ROWS_TAG = "ROWS"
LEVELS_TAG = "LEVL"


@dataclass(frozen=True, kw_only=True)
class Critical(Section):
    """It has the critical values of the analysis of variance."""

    TAG = "CRIT"
    f: Annotated[float, Encoding(bits=8)]
    t: Annotated[float, Encoding(bits=8)]
