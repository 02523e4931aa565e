"""Written by tools/generate from schema/bis/fit.toml."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated

from sensorvet.table.records import Encoding, Section

PARAMETERS = 5
PHASE_BITS = 24
LARGEST_SHARE = 32767
# From the label `step` to the label `delay`, which follows those of the four faults.
DELAY_LABEL = 4
# log2 of 2 pi 10^-12.
LOG2_RADIANS_PER_HZ_PS = -37.21164100917603
# The sweep is averaged into bins, of equal width in log frequency.
MOST_BINS = 24
FEWEST_BINS = 8
# Polarisation leaves a valley in -X that is deeper than 2^-this of the first R.
VALLEY_BITS = 6
# Only a bin this far below fc can be left out for its residual.
POLARISED_OCTAVES = 2
# Of Gauss-Newton.
MOST_STEPS = 8
# The first steps only get near, and take every other bin.
COARSE_STEPS = 2
# The last steps are kept for the fit with the delay held.
STEPS_TO_HOLD = 2
# The fit has converged once no part of a step reaches 1/256.
CONVERGED = 0.00390625
# 2^-18 is added to each pivot, so that an unknown which the sweep does not show stays at 0.
RIDGE = 3.814697265625e-06
# A residual's Q15 word is held to so many bits, or +-1/4, so that no gross fault leads the fit.
RESIDUAL_BITS = 13
# The first guess takes the last R as at least 2^-this of the first, so that each logarithm is
# finite.
LEAST_LAST_SHIFT = 8
# Likewise Rinf, of the last R.
LEAST_RINF_SHIFT = 2
# Likewise the fall of R, of the first R.
LEAST_FALL_SHIFT = 4
# The arc goes on beyond both ends of the sweep, so the spread is guessed so many octaves above that
# fall.
SPREAD_OVER_FALL = 0.5
# Alpha's first guess, and its bounds.
FIRST_ALPHA = 0.75
LOWEST_ALPHA = 0.25
# The float model differs, and stops at 1.1.
HIGHEST_ALPHA = 1.1015625
# The bounds of Rinf and the spread, in octaves from the sweep's level. The kernels round that level
# up to a power of two.
LOWEST_OHM = -16
HIGHEST_OHM = 2
# The bounds of fc, in octaves from the top frequency.
LOWEST_FC = -32
HIGHEST_FC = 4
# The phase is held within +-this, in radians.
LARGEST_PHASE = 1
# A short sweep's phase is believed only if it is this times the RMS residual from the usual one.
DELAY_SIGMAS = 8
# That RMS is taken as over so many bins, however many there are.
TYPICAL_BINS = 20
# White noise gives second differences of so many standard deviations, on average.
BEND_SIGMAS = 3
# A step or an outlier must pass so many.
JUMP_SIGMAS = 8
# Noise explains an RMS residual of under so many.
NOISE_SIGMAS = 3
# A delay only approximates stray capacitance, and less well as both grow. So the limits on the
# misfit and the jump rise by the phase over this.
ALLOWANCE_DIVISOR = 32
# They rise no further from so many radians on.
ALLOWED_PHASE = 0.1875
# From so many on, such a fit is too biased to use, and they do not rise at all.
BIASED_PHASE = 0.25
# In tissue, neither of Rinf and R0 - Rinf is over this times the other.
SPREAD_RATIO = 32
# A sweep shows an arc whose fc is so many octaves outside it.
FC_ABOVE_TOP = 1
FC_BELOW_FIRST = 2
# Stray capacitance across a resistor draws a semicircle to the origin. Its alpha is above this,
SHUNTED_ALPHA = 0.9375
# and its spread is over this times Rinf.
SHUNTED_RATIO = 4
# If the sweep ends this close to its peak, a delay can stand in for the rest and leave a false
# Rinf.
SHUNTED_OCTAVES = 2
# An electrochemical cell is further than this from any arc,
CELL_RESIDUAL = 0.0625
# and its R falls by over this factor, which no tissue's does.
CELL_RATIO = 4
# The slopes' error is about 2^this noise Rinf / (R0 - Rinf) / sqrt(points).
SLOPE_ERROR_BITS = 6
# The rest serve only the kernels' fixed-point arithmetic.
RIGHT_ANGLE = 1.5707963267948966
LN_2 = 0.6931471805599453
LOG2_E = 1.4426950408889634
# Q15: cos a = 1 - a^2 / 2 + COS_4 a^4 - COS_6 a^6.
COS_4 = 1365
COS_6 = 45
# Q15: sin a = a - SIN_3 a^3 + SIN_5 a^5. The last is a little under 1/120, for the terms left out.
SIN_3 = 5461
SIN_5 = 0.00824
# 1 / v is about OFFSET - SLOPE v. From a to b, the relative error is least for SLOPE = 8 / ((a +
# b)^2 + 4 a b) and OFFSET = SLOPE (a + b). This line is for 0.97 to 4, and within 23%.
WIDE_OFFSET = 0.98877
WIDE_SLOPE = 0.199
# This one is for 1 to 2: it is 24/17 - 8/17 v, and within 1/17.
NARROW_OFFSET = 1.411764705882353
NARROW_SLOPE = 0.47058823529411764


class Parameter(IntEnum):
    """What the fit solves for, each Q24 in the kernels. Resistances are scaled as the sweep is.
    Fitting their logarithms keeps them positive, and makes every step a relative change."""

    LOG2_RINF = 0
    LOG2_SPREAD = 1
    LOG2_FC_HZ = 2
    ALPHA = 3
    PHASE = 4


@dataclass(frozen=True, kw_only=True)
class Tolerances(Section):
    """It is what the fit expects of an instrument. Phases are radians at the sweep's top frequency,
    and residuals are shares of |Z|."""

    TAG = "COLE"
    log2_lowest_top_hz: Annotated[float, Encoding(bits=24)]
    log2_free_delay_hz: Annotated[float, Encoding(bits=24)]
    log2_lowest_fc_hz: Annotated[float, Encoding(bits=24)]
    usual_delay_ps: int
    doubtful_delay_ps: int
    clean_phase: Annotated[float, Encoding(bits=24)]
    good_phase: Annotated[float, Encoding(bits=24)]
    max_misfit: Annotated[float, Encoding(bits=15)]
    max_jump: Annotated[float, Encoding(bits=15)]
    max_noise: Annotated[float, Encoding(bits=15)]
    step_label: int
    short_label: int
