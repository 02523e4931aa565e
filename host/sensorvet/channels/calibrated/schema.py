"""Written by tools/generate from schema/channels/calibrated.toml."""

from dataclasses import dataclass

from sensorvet.table.records import Section

# The search through a band ends once it has removed so many sources.
MOST_REMOVED = 8
# Gains are in units of 2^this, which keeps them within 2^30.
GAIN_SHIFT = 3
# The removed sources account for one that has no more than 2^-this of its gain left.
SPENT_SHIFT = 8
# The fraction bits of the share of a removed row in another.
PROJECTION_BITS = 20
# Logs are within +-this.
LOG_LIMIT = 64
ROWS_TAG = "ROWS"
DIRECTIONS_TAG = "DIRS"
POWERS_TAG = "POWR"


@dataclass(frozen=True, kw_only=True)
class Level(Section):
    """Both are logs."""

    TAG = "LEVL"
    scale: int
    limit: int
