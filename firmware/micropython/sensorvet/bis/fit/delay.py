"""Between the table's delays in picoseconds and the fit's phases."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, exp2, ratio
from sensorvet.bis.fit.gauss_newton import fit_bins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.bis.fit.model import Model
    from sensorvet.bis.sweep import Sweep

# Generated from schema/bis/fit.toml: _*
_RESULT_DELAY_PS = const(57)
_RESULT_DELAY_HELD = const(58)
_LOG2_FC_HZ = const(2)
_ALPHA = const(3)
_PHASE = const(4)
_LOG2_RADIANS_PER_HZ_PS = const(-624307739)  # -37.21164100917603 in Q24
_LARGEST_PHASE = const(1 << 24)  # 1 in Q24
_LOG2_FREE_DELAY_HZ = const(1)
_USUAL_DELAY_PS = const(3)
_DOUBTFUL_DELAY_PS = const(4)
_MAX_MISFIT = const(7)
_MAX_NOISE = const(9)
# End of generated text.


def fit_with_delay(
    sweep: "Sweep", bins: "Any", model: "Model", tolerances: "Any", words: "Any"
) -> int:
    """Fits the model and reports it. Gives the phase of the usual delay."""
    top = model.log2_top_hz
    # Radians for a picosecond are Q40, and phases Q24.
    rate = exp2(top + _LOG2_RADIANS_PER_HZ_PS, 40)
    delay = tolerances[_USUAL_DELAY_PS]
    usual = clamp(delay * rate >> 16, _LARGEST_PHASE)
    doubtful = clamp(tolerances[_DOUBTFUL_DELAY_PS] * rate >> 16, _LARGEST_PHASE)
    limit = max(tolerances[_MAX_MISFIT], tolerances[_MAX_NOISE])
    if fit_bins(model, bins, limit, usual, doubtful, top < tolerances[_LOG2_FREE_DELAY_HZ]):
        words[_RESULT_DELAY_HELD] = 1
    else:
        delay = ratio(model.parameters[_PHASE], rate, 16)
    words[_RESULT_DELAY_PS] = delay
    log2_fc, alpha = model.parameters[_LOG2_FC_HZ], model.parameters[_ALPHA]
    sweep.report_cole(words, model.rinf + model.spread, model.rinf, log2_fc, alpha)
    return usual
