"""Written by tools/generate from schema/pca/standardized.toml."""

from dataclasses import dataclass
from typing import Annotated

from sensorvet.table.records import Encoding, Section

# The fraction bits of a standardized value.
STANDARD_BITS = 14
# Those of a reading that is standardized as it is, and not by its logarithm.
LINEAR_BITS = 6
LARGEST_STATISTIC = 2**30
COMPONENTS_TAG = "COMP"


@dataclass(frozen=True, kw_only=True)
class Statistics(Section):
    """Let x be its reading in Q6, or the base-2 logarithm of the reading in Q24. Then its
    standardized value is (x - mean) / deviation."""

    TAG = "VARS"
    RANGE = (-(2**30), 2**30)
    is_logarithmic: int
    mean: int
    deviation: int
    limit: Annotated[float, Encoding(bits=14)]
    spread: Annotated[float, Encoding(bits=14)]
