"""What a fitted sweep is called: the second half of c_core/src/bis/fit/fit_method.c."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.bis.fit.model import Model

# Generated from schema/bis/fit.toml: _*
_GOOD = const(1)
_CORRECTABLE = const(2)
_JUDGED = const(0)
_RESISTOR = const(5)
_STOPS_LOW = const(9)
_STARTS_HIGH = const(10)
_NOT_TISSUE = const(12)
_RESULT_LABEL = const(2)
_RESULT_QUALITY = const(56)
_RESULT_POLARISED_POINTS = const(61)
_LOG2_FC_HZ = const(2)
_DELAY_LABEL = const(4)  # SECOND_ARC + 1 - STEP
_SPREAD_RATIO = const(32)
_FC_ABOVE_TOP = const(1 << 24)  # 1 in Q24
_FC_BELOW_FIRST = const(1 << 25)  # 2 in Q24
_SHUNTED_ALPHA = const(30720)  # 0.9375 in Q15
_SHUNTED_RATIO = const(4)
_SHUNTED_OCTAVES = const(1 << 25)  # 2 in Q24
_LOG2_LOWEST_FC_HZ = const(2)
_CLEAN_PHASE = const(5)
_GOOD_PHASE = const(6)
_STEP_LABEL = const(10)
# End of generated text.


def is_shunted_resistor(model: "Model") -> bool:
    return (
        model.alpha > _SHUNTED_ALPHA
        and model.rinf < model.spread // _SHUNTED_RATIO
        and model.log2_top_hz - model.parameters[_LOG2_FC_HZ] < _SHUNTED_OCTAVES
    )


def plausibility(model: "Model", first: int, tolerances: "Any") -> int:
    """Whether a fit that explains the sweep is an arc of tissue that shows from `first` up."""
    log2_fc = model.parameters[_LOG2_FC_HZ]
    if model.spread < model.rinf // _SPREAD_RATIO:
        return _RESISTOR
    if model.rinf < model.spread // _SPREAD_RATIO or log2_fc < tolerances[_LOG2_LOWEST_FC_HZ]:
        return _NOT_TISSUE
    if log2_fc - model.log2_top_hz > _FC_ABOVE_TOP:
        return _STOPS_LOW
    return _STARTS_HIGH if first - log2_fc > _FC_BELOW_FIRST else _JUDGED


def grade(phase: int, usual: int, tolerances: "Any", words: "Any") -> None:
    """Sets the quality of a sweep that the fit explains, and names a delay that is no type."""
    label = words[_RESULT_LABEL]
    is_delayed = abs(phase) > tolerances[_GOOD_PHASE]
    if not label and is_delayed and abs(phase - usual) > tolerances[_CLEAN_PHASE]:
        words[_RESULT_LABEL] = tolerances[_STEP_LABEL] + _DELAY_LABEL
    if label or is_delayed or words[_RESULT_POLARISED_POINTS]:
        words[_RESULT_QUALITY] = _CORRECTABLE
    else:
        words[_RESULT_QUALITY] = _GOOD
