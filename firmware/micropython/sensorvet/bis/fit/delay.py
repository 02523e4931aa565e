"""Between the table's delays in picoseconds and the fit's phases."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, exp2, ratio
from sensorvet.bis import schema as bis
from sensorvet.bis.fit import schema as fit
from sensorvet.bis.fit.gauss_newton import fit_bins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.bis.fit.model import Model
    from sensorvet.bis.sweep import Sweep

# Generated from schema/bis/fit.toml: _*
_LOG2_RADIANS_PER_HZ_PS = const(-624307739)  # -37.21164100917603 in Q24
# End of generated text.


def fit_with_delay(
    sweep: "Sweep", bins: "Any", model: "Model", tolerances: "Any", words: "Any"
) -> int:
    """Fits the model and reports it. Gives the phase of the usual delay."""
    top = model.log2_top_hz
    # Radians for a picosecond are Q40, and phases Q24.
    rate = exp2(top + _LOG2_RADIANS_PER_HZ_PS, 40)
    delay = tolerances[fit.USUAL_DELAY_PS]
    usual = clamp(delay * rate >> 16, fit.LARGEST_PHASE)
    doubtful = clamp(tolerances[fit.DOUBTFUL_DELAY_PS] * rate >> 16, fit.LARGEST_PHASE)
    limit = max(tolerances[fit.MAX_MISFIT], tolerances[fit.MAX_NOISE])
    if fit_bins(model, bins, limit, usual, doubtful, top < tolerances[fit.LOG2_FREE_DELAY_HZ]):
        words[bis.RESULT_DELAY_HELD] = 1
    else:
        delay = ratio(model.parameters[fit.PHASE], rate, 16)
    words[bis.RESULT_DELAY_PS] = delay
    log2_fc, alpha = model.parameters[fit.LOG2_FC_HZ], model.parameters[fit.ALPHA]
    sweep.report_cole(words, model.rinf + model.spread, model.rinf, log2_fc, alpha)
    return usual
