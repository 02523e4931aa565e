"""What a fitted sweep is called: the second half of c_core/src/bis/fit/fit_method.c."""

from micropython import const
from sensorvet.bis import schema as bis
from sensorvet.bis.fit import schema as fit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.bis.fit.model import Model

# Generated from schema/bis/fit.toml: _*
_SPREAD_RATIO = const(32)
_FC_ABOVE_TOP = const(1 << 24)  # 1 in Q24
_FC_BELOW_FIRST = const(1 << 25)  # 2 in Q24
_SHUNTED_ALPHA = const(30720)  # 0.9375 in Q15
_SHUNTED_RATIO = const(4)
_SHUNTED_OCTAVES = const(1 << 25)  # 2 in Q24
# End of generated text.


def is_shunted_resistor(model: "Model") -> bool:
    return (
        model.alpha > _SHUNTED_ALPHA
        and model.rinf < model.spread // _SHUNTED_RATIO
        and model.log2_top_hz - model.parameters[fit.LOG2_FC_HZ] < _SHUNTED_OCTAVES
    )


def plausibility(model: "Model", first: int, tolerances: "Any") -> int:
    """Whether a fit that explains the sweep is an arc of tissue that shows from `first` up."""
    log2_fc = model.parameters[fit.LOG2_FC_HZ]
    if model.spread < model.rinf // _SPREAD_RATIO:
        return bis.RESISTOR
    if model.rinf < model.spread // _SPREAD_RATIO or log2_fc < tolerances[fit.LOG2_LOWEST_FC_HZ]:
        return bis.NOT_TISSUE
    if log2_fc - model.log2_top_hz > _FC_ABOVE_TOP:
        return bis.STOPS_LOW
    return bis.STARTS_HIGH if first - log2_fc > _FC_BELOW_FIRST else bis.JUDGED


def grade(phase: int, usual: int, tolerances: "Any", words: "Any") -> None:
    """Sets the quality of a sweep that the fit explains, and names a delay that is no type."""
    label = words[bis.RESULT_LABEL]
    is_delayed = abs(phase) > tolerances[fit.GOOD_PHASE]
    if not label and is_delayed and abs(phase - usual) > tolerances[fit.CLEAN_PHASE]:
        words[bis.RESULT_LABEL] = tolerances[fit.STEP_LABEL] + fit.DELAY_LABEL
    if label or is_delayed or words[bis.RESULT_POLARISED_POINTS]:
        words[bis.RESULT_QUALITY] = bis.CORRECTABLE
    else:
        words[bis.RESULT_QUALITY] = bis.GOOD
