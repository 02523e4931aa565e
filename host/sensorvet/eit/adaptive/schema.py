"""Written by tools/generate from schema/eit/adaptive.toml."""

from dataclasses import dataclass
from typing import Annotated

from sensorvet.table.records import Encoding, Section

MAX_DIRECTIONS = 8
LARGEST_SETTING = 2047
LEAST_RATIO = 257
# The count of frames since the last restart stops here.
MAX_LEARNED_FRAMES = 255
# The relative change of a voltage near zero is noise, so a baseline counts as at least 2^-this of
# the mean one.
FLOOR_SHIFT = 3
# The baselines lose so many bits before they are added up for that mean.
FLOOR_SUM_SHIFT = 9
# A body is no disc, so an estimate may err by 2^-this of itself.
ESTIMATE_ERROR_SHIFT = 2
# The fraction bits of a mean of evidence.
MEAN_BITS = 4
# Against one measurement, in any test.
MAX_EVIDENCE = 2**14
# That of swapped cables. A ranking gives less.
TOP_SCORE = 256
STUCK_SCORE = 16
# No electrode is ranked if all the evidence, put on one, would be at most this much of the least
# threshold.
QUIET_EIGHTHS = 4
# Of two bad electrodes each raises the rest, so one is set aside from this much of the least
# threshold.
SET_ASIDE_EIGHTHS = 6
# But this much of the frame must be left to compare it with.
LEAST_LEFT_EIGHTHS = 1
# Part of a large error spreads to other measurements, so a bad electrode has over this much of the
# highest mean.
SPREAD_EIGHTHS = 3
# The gross test's evidence against one measurement.
DOUBTFUL = 128
IMPOSSIBLE = 256
# The mean evidence that the rest of the frame is taken to have at least.
LEAST_REST = 38
# A frame whose rest has more holds no signal.
NO_SIGNAL_LEVEL = 64
# An electrode with more is open.
OPEN_LEVEL = 208
# The same where reciprocity holds, since levels alone give less evidence.
OPEN_BY_LEVELS = 184
# The electrodes that the gross test can name at once.
MOST_OPEN = 5
# The slack is 2^-this of the mean voltage. Added to both sides of a comparison, it hides voltages
# near zero.
SLACK_SHIFT = 5
# The readings lose so many bits before they are added up for that mean.
SLACK_SUM_SHIFT = 3
# Reciprocal voltages with a higher ratio are doubtful. Instruments with unequal channel gains reach
# 1.5.
DOUBTFUL_EIGHTHS = 13
# A voltage is impossible if it is this factor from its reciprocal, or below its peers' median.
IMPOSSIBLE_RATIO = 4
# One this factor above that median is doubtful, unless a reciprocal bears it out.
HIGH_RATIO = 2
# Reciprocity is broken once the measurements that are impossible by it make up this much of one
# electrode's number.
BROKEN_EIGHTHS = 2
# A swap must explain the wrong signs to within 2^-this of their number.
MISFIT_SHIFT = 2
# Once bad, an electrode stays so down to this much of the threshold.
HYSTERESIS_EIGHTHS = 5
# A larger change than a body makes in one frame.
JUMP = 0.125
# The set-up has changed if over so many thirds of the measurements jump.
JUMPED_THIRDS = 2
# The fraction bits of a level of narrow changes.
LEVEL_BITS = 4
# Changes are narrowed as if the largest were at least this, so that they lose at least LEVEL_BITS
# bits.
LEAST_PEAK = 0.00390625
# The rest of the frame is taken to change by at least this.
LEAST_STEP_LEVEL = 0.01
# No body changes this many times as much beside one electrode as elsewhere.
STEP_RATIO = 8
# The least error that is poor contact.
POOR_CONTACT = 0.02
# From the square of a narrow error to evidence.
SQUARE_SHIFT = 8
# Contact with a higher score would spoil the fits of the same frame.
SEVERE_SCORE = 4
# A partner has over this much of a bad electrode's mean evidence.
PARTNER_EIGHTHS = 5
# It is further away than so many electrodes.
PARTNER_DISTANCE = 2
# And it shares at most one in so many of its measurements.
PARTNER_OVERLAP = 5
# The fraction bits of a direction, and of the factors that it is multiplied by.
DIRECTION_BITS = 14
# The elements of a direction or a prediction are within +-2^this.
PATTERN_BITS = 13
# The table holds each element of a direction plus this.
DIRECTION_OFFSET = 2**13
# The amount of a direction, and the gain that turns it, are within +-this.
LARGEST_FACTOR = 32767
# A prediction has so many more fraction bits than the narrow changes.
PREDICTION_BITS = 2
# The fraction bits of the square root of a fit's weight.
ROOT_BITS = 4
# That root, for a measurement with the mean noise. It is inverse to the noise.
USUAL_ROOT = 8
LARGEST_ROOT = 15
# The fraction bits of a fit's weight, which is under 1.
FIT_WEIGHT_BITS = 11
# An element times its weight loses so many bits.
FIT_SHIFT = 16
# The fraction bits of a direction's weighted square.
LENGTH_BITS = 23
# Added to each weighted square, so that a short pattern gets no large amount.
RIDGE = 0.00390625
# Each step lengthens a direction, so one with a larger weighted square shrinks.
LONGEST = 0.5
# It is then multiplied by this.
SHRINKAGE = 0.9375
# A direction's power loses 2^-this of itself in each frame.
FORGET_SHIFT = 5
# 2^-this of the energy that it leaves is added to that, which bounds a step when the subject moves
# in a new way.
UNEXPLAINED_SHIFT = 2
# The fraction bits of a power in the table. The kernels hold it as a square of changes.
POWER_BITS = 16
# The kernels' noise level until one is measured. It only weighs all measurements alike, and the
# float model has 1.
FIRST_NOISE = 2**10
# The bounds of a noise level.
FINEST_NOISE = 5e-05
COARSEST_NOISE = 0.25
# The largest word of a calibration's levels.
LARGEST_LEVEL = 2**20
# A noise level counts as at least 2^-this of the mean one.
NOISE_FLOOR_SHIFT = 2
# The fraction bits of the part of a prediction that fits.
PART_BITS = 12
# The mismatch is the square of that part, times so many quarters. That much of a prediction counts
# as noise.
MISMATCH_QUARTERS = 3
MISMATCH_BITS = 10
# The fraction bits of the noise test's evidence, which is a residual over its noise level.
NOISE_BITS = 7
# The evidence of a residual as large as was learned.
USUAL = 1
# In the first frame that is tested, the rest may have as little as this.
LEAST_FIRST_REST = 0.0078125
# If the rest has more, the whole frame is louder than was learned.
LOUDER = 1.5
# The evidence saturates here, so that one glitch does not decide.
LOUDEST = 8
# The electrodes that the step test or the noise test can name at once.
MOST_NOISY = 3
# After n frames the limit is wider by WIDENING / (n + WIDENING_FRAMES) of itself.
WIDENING = 8
WIDENING_FRAMES = 5
# A score has a weight of 2^-this in its electrode's running mean.
TREND_SHIFT = 2
# The noise levels are learned as if so many more frames had been seen.
PRIOR_FRAMES = 4
# In the end, a residual has a weight of 2^-this in its noise level.
SLOWEST_SHIFT = 6
# It counts as at most this times that level.
LARGEST_GROWTH = 4
# The directions learn a bad electrode's changes up to this times the mean noise.
FAULT_BOUND = 2
# Added to the mean residual of the rest.
LEAST_DRIFT_LEVEL = 0.005
# An offset counts only above 2^this times its measurements' noise in the same frame.
DRIFT_NOISE_BITS = 1
TRANSPOSED_BASIS_TAG = "BACK"
PEERS_TAG = "PEER"
SWAP_PATTERNS_TAG = "SWAP"
FIRST_DIRECTIONS_TAG = "DIRS"
LEVELS_TAG = "NOIS"


@dataclass(frozen=True, kw_only=True)
class Settings(Section):
    """A ratio is a test's limit for an electrode's mean evidence, over that of the rest of the
    frame."""

    TAG = "ADPT"
    RANGE = (0, 2047)
    measure_skip: int
    peer_groups: int
    directions: int
    learning_frames: int
    head_start_frames: int
    window_factor: Annotated[float, Encoding(bits=8)]
    gross_ratio: Annotated[float, Encoding(bits=8)]
    contact_ratio: Annotated[float, Encoding(bits=8)]
    noise_ratio: Annotated[float, Encoding(bits=8)]
    drift_ratio: Annotated[float, Encoding(bits=8)]
