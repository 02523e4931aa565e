"""Written by tools/generate from schema/pca/legacy/leave_out.toml."""

from dataclasses import dataclass
from typing import Annotated

from sensorvet.table.records import Encoding, Section

MAX_GROUPS = 8
# The most replacements in one row.
ROUNDS = 32
# A bad value is estimated again until its error is within its limit over this.
REFINEMENT = 32
RESIDUALS_TAG = "RESD"
GROUPS_TAG = "GRPS"


@dataclass(frozen=True, kw_only=True)
class Lead(Section):
    """A group is the variables that come from one gas sensor."""

    TAG = "LEAD"
    variable: int
    limit: Annotated[float, Encoding(bits=14)]
