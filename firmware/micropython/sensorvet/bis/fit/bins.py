"""The means of runs of neighbouring points, as c_core/src/bis/fit/bins.c."""

from micropython import const
from sensorvet.bis.fit.model import LOG2_HZ, R, X
from sensorvet.bis.sweep import Sweep

# Generated from schema/bis/fit.toml: _*
_MOST_BINS = const(24)
_FEWEST_BINS = const(8)
_VALLEY_BITS = const(6)
# End of generated text.


def bins_of(sweep: Sweep) -> "list[list[int]]":
    """From the top down. Sums are in units of 16."""
    index = sweep.count - 1
    width = (sweep.log2_hz(index) - sweep.log2_hz(0)) // _MOST_BINS
    bins: list[list[int]] = [[], [], []]
    while index >= 0:
        start = sweep.log2_hz(index) - width
        count = octaves = r = x = 0
        while index >= 0 and (above := sweep.log2_hz(index) - start) >= 0:
            octaves += above >> 4
            r += sweep.r(index) >> 4
            x += sweep.x(index) >> 4
            count, index = count + 1, index - 1
        bins[LOG2_HZ].insert(0, start + (octaves // count << 4))
        bins[R].insert(0, r // count << 4)
        bins[X].insert(0, x // count << 4)
    return bins


def drop_below_valley(bins: "list[list[int]]") -> None:
    """Polarisation falls with frequency until the arc takes over, and leaves a valley in -X."""
    valley = 0
    while valley < len(bins[R]) - 1 and bins[X][valley + 1] > bins[X][valley]:
        valley += 1
    depth = bins[X][valley] - bins[X][0]
    if 1 < valley <= len(bins[R]) - _FEWEST_BINS and depth > bins[R][0] >> _VALLEY_BITS:
        for values in bins:
            del values[:valley]
