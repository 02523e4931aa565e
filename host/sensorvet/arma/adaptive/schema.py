"""Written by tools/generate from schema/arma/adaptive.toml."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from sensorvet.table.records import Encoding, Section

# The fraction bits of what the error limits are multiplied by.
SCALE_BITS = 10
# Those of the running amplitude and baseline, and of the shares of them.
LEVEL_BITS = 8
# The scale keeps so many where it multiplies a limit of the ARMA section.
LIMIT_SCALE_BITS = 8
LARGEST_SETTING = 2**15
# A limit is taken as at most this before it is scaled.
LARGEST_SCALED_LIMIT = 2**17
# New data has a weight of 2^-this in each average.
AVERAGE_SHIFT = 3
# The amplitude of faulty data has far less, so that a wrong gain is reported many times over, and
# yet not for ever.
FAULTY_SHIFT = 7
# An error counts as at most this times the usual, so that one event does not hide the next.
LARGEST_GROWTH = 2


@dataclass(frozen=True, kw_only=True)
class Settings(Section):
    """It says how the limits follow the stream."""

    TAG = "ADPT"
    RANGE = (0, 2**15)
    usual_peak: int
    min_scale: Annotated[float, Encoding(bits=10)]
    max_scale: Annotated[float, Encoding(bits=10)]
    gain_batches: int
    gain_step: int
    amplitude: int
    gain_fall: Annotated[float, Encoding(bits=8)]
    gain_rise: Annotated[float, Encoding(bits=8)]
    baseline: int
    baseline_shift: int
    threshold_shares: Annotated[Sequence[float], Encoding(bits=8, count=2)]
    held_limit: int
