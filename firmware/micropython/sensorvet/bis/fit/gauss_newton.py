"""The least-squares fit of the model to the bins, as c_core/src/bis/fit/gauss_newton.c."""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, clamp, fill, log2
from sensorvet.bis.fit.equations import COLUMNS, add_bin, cleared, solve
from sensorvet.bis.fit.model import LOG2_HZ, Model, R, X

# Generated from schema/bis/fit.toml: _*
_LEVEL_BITS = const(24)
_OCTAVE = const(1 << 24)  # 1 in Q24
_LOG2_RINF = const(0)
_LOG2_FC_HZ = const(2)
_PHASE = const(4)
_PARAMETERS = const(5)  # PHASE + 1
_FEWEST_BINS = const(8)
_POLARISED_OCTAVES = const(1 << 25)  # 2 in Q24
_MOST_STEPS = const(8)
_COARSE_STEPS = const(2)
_STEPS_TO_HOLD = const(2)
_CONVERGED = const(1 << 18)  # 0.00390625 in Q26
_LEAST_LAST_SHIFT = const(8)
_LEAST_RINF_SHIFT = const(2)
_LEAST_FALL_SHIFT = const(4)
_SPREAD_OVER_FALL = const(1 << 23)  # 0.5 in Q24
_FIRST_ALPHA = const(12582912)  # 0.75 in Q24
_LOWEST_ALPHA = const(1 << 22)  # 0.25 in Q24
_HIGHEST_ALPHA = const(18481152)  # 1.1015625 in Q24
_LOWEST_OHM = const(-(1 << 28))  # -16 in Q24
_HIGHEST_OHM = const(1 << 25)  # 2 in Q24
_LOWEST_FC = const(-(1 << 29))  # -32 in Q24
_HIGHEST_FC = const(1 << 26)  # 4 in Q24
_LARGEST_PHASE = const(1 << 24)  # 1 in Q24
_DELAY_SIGMAS = const(8)
_TYPICAL_BINS = const(20)
_LOG2_E = const(1477)  # 1.4426950408889634 in Q10
# End of generated text.

# The column after the derivatives. It is Q14 and they are Q12, so steps come out as Q26.
RESIDUAL = _PARAMETERS
# Q10: from what the derivatives are by, to the parameters.
FACTORS = (_LOG2_E, _LOG2_E, _LOG2_E, 1024 // 4, 1024)


def _first_guess(bins: "list[list[int]]", phase: int) -> "list[int]":
    """Rinf from the last bin, the spread from the fall of R, and fc from where R is halfway."""
    first, middle = bins[R][0], 0
    last = max(bins[R][-1], first >> _LEAST_LAST_SHIFT)
    while 2 * bins[R][middle] > first + last:
        middle += 1
    rinf = log2(max(last + bins[X][-1], last >> _LEAST_RINF_SHIFT))
    spread = log2(max(first - last, first >> _LEAST_FALL_SHIFT)) + _SPREAD_OVER_FALL
    return [rinf, spread, bins[LOG2_HZ][middle], _FIRST_ALPHA, phase]


def _settle(model: Model) -> None:
    """Brings the parameters within their bounds, and prepares the model."""
    level, top = _LEVEL_BITS * _OCTAVE, model.log2_top_hz
    ohm = level + _LOWEST_OHM, level + _HIGHEST_OHM
    fc = top + _LOWEST_FC, top + _HIGHEST_FC
    alpha, phase = (_LOWEST_ALPHA, _HIGHEST_ALPHA), (-_LARGEST_PHASE, _LARGEST_PHASE)
    for i, (low, high) in enumerate((ohm, ohm, fc, alpha, phase)):
        value = model.parameters[i]
        model.parameters[i] = low if value < low else min(value, high)
    model.prepare()


def _take_step(model: Model, sums: "list[list[int]]") -> bool:
    """Halves the step until no part of it reaches 1. True if the fit has converged."""
    steps = [sums[i][RESIDUAL] for i in range(_PARAMETERS)]
    # Where Rinf is 0 its logarithm falls for ever, which must not hold the others back.
    steps[_LOG2_RINF] = clamp(steps[_LOG2_RINF], (1 << 26) - 1)
    size = max(map(abs, steps))
    for i, step in enumerate(steps):
        # To Q20, and with the factor to Q24.
        model.parameters[i] += (step >> (6 + bit_length(size >> 26))) * FACTORS[i] >> 6
    _settle(model)
    return size < _CONVERGED


def _linearize(
    model: Model,
    bins: "list[list[int]]",
    stride: int,
    limit: int,
    sums: "list[list[int]]",
) -> int:
    """Sums the normal equations. Gives how many bins in a row, from the first, are polarised."""
    for row in sums:
        fill(row)
    polarised = 0
    columns = real, imag = [0] * COLUMNS, [0] * COLUMNS
    for index in range(0, len(bins[R]), stride):
        log2_hz = bins[LOG2_HZ][index]
        r, x = model.residual(log2_hz, bins[R][index], bins[X][index], columns)
        if index == polarised < len(bins[R]) - _FEWEST_BINS:
            low = 0
            if index == 0:
                low = max(limit, abs(r))
            elif index == 1:
                low = limit >> 1
            if -x > low and log2_hz < model.parameters[_LOG2_FC_HZ] - _POLARISED_OCTAVES:
                polarised += 1
        real[RESIDUAL], imag[RESIDUAL] = r >> 1, x >> 1
        add_bin(sums, real, imag)
    return polarised


def fit_bins(
    model: Model,
    bins: "list[list[int]]",
    limit: int,
    usual: int,
    doubtful: int,
    is_short: bool,
) -> bool:
    """Drops bins polarised by over `limit`. True if the delay was held at the `usual` phase."""
    is_held, sums = False, cleared()
    model.parameters = _first_guess(bins, usual)
    _settle(model)
    for steps_left in range(_MOST_STEPS - 1, -1, -1):
        is_coarse = steps_left >= _MOST_STEPS - _COARSE_STEPS
        polarised = _linearize(model, bins, 2 if is_coarse else 1, limit, sums)
        if is_held:
            sums[_PHASE][RESIDUAL] = 0
        solve(sums, _PHASE if is_held else _PARAMETERS)
        has_converged = _take_step(model, sums) and not is_coarse
        if has_converged and steps_left > _STEPS_TO_HOLD and polarised > 1:
            for values in bins:
                del values[:polarised]
            continue
        if is_short and (has_converged or steps_left == _STEPS_TO_HOLD):
            distance, is_short = abs(model.parameters[_PHASE] - usual), False
            # The Q14 RMS residual at which this distance would just be believed.
            rms = (distance >> 10) // _DELAY_SIGMAS
            if distance <= doubtful or rms * rms * _TYPICAL_BINS <= sums[RESIDUAL][RESIDUAL]:
                model.parameters[_PHASE], is_held = usual, True
                continue
        if has_converged:
            break
    return is_held
