"""Written by tools/generate from schema/eit/legacy/fixed_noise.toml."""

from dataclasses import dataclass

from sensorvet.table.records import Section

# Logarithms are base 2 and Q16, so this is a factor of 2.
OCTAVE = 2**16
# Those in a table are within +-this.
LARGEST_LOG = 2**22
# A logarithm above any energy's.
INFINITE_LOG = 2**29
# The most times that a search scores the electrodes.
ROUNDS = 10
# A sum of narrow squares is shifted left by at most this, which keeps it within 64 bits.
LONGEST_SHIFT = 30
# An electrode is removed only if one in so many measurements is left to compare it with.
LEAST_LEFT_PARTS = 8
# What is left of a removed electrode goes first, unless it is this far below the next one's energy.
REMAINDER_OCTAVES = 2
# A removed electrode is bad only if over one part in so many of its repair is its alone.
OWN_REPAIR_PARTS = 5
# Repairs lose so many bits before they are added up for that.
REPAIR_SHIFT = 3
# A partner is at least 2^-this of the ring away from each removed electrode.
FAR_SHIFT = 2
# The reference and the noise level move 2^-this of the way to each frame.
FOLLOW_SHIFT = 2
# An electrode's hysteresis moves 2^-this of the way in each frame.
HYSTERESIS_SHIFT = 3
# A first frame this far above the noise level replaces the table's reference.
FOREIGN_OCTAVES = 6
# An electrode has settled if it lies over 2^this times as far from its estimate as it has just
# moved.
SETTLED_BITS = 1
# Those distances, in counts, lose so many bits before they are added up.
SETTLED_SUM_SHIFT = 2
USUAL_TAG = "USUL"


@dataclass(frozen=True, kw_only=True)
class Limits(Section):
    """Each is a logarithm."""

    TAG = "LIMS"
    RANGE = (-(2**22), 2**22)
    frame_limit: int
    window_limit: int
    displaced_limit: int
    displacement: int
    quiet: int
    still: int
    mismatch: int
    crossing: int
    hysteresis: int
