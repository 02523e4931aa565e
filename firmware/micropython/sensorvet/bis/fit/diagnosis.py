"""The fault that the residuals show, as c_core/src/bis/fit/diagnosis.c."""

from micropython import const
from sensorvet.bis.fit.residuals import Residuals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.bis.fit.model import Model
    from sensorvet.bis.sweep import Sweep

# Generated from schema/bis/fit.toml: _*
_JUDGED = const(0)
_STEP = const(13)
_OUTLIER = const(14)
_NOISE = const(15)
_SECOND_ARC = const(16)
_RESULT_RESIDUAL = const(59)
_RESULT_NOISE = const(60)
_RESULT_POLARISED_POINTS = const(61)
_RESULT_JUDGED_FROM = const(62)
_RESULT_JUDGED_TO = const(63)
_RESULT_FAULT_FREQUENCY = const(64)
_PHASE = const(4)
_JUMP_SIGMAS = const(8)
_NOISE_SIGMAS = const(3)
_ALLOWANCE_DIVISOR = const(32)
_ALLOWED_PHASE = const(3145728)  # 0.1875 in Q24
_BIASED_PHASE = const(1 << 22)  # 0.25 in Q24
_MAX_MISFIT = const(7)
_MAX_JUMP = const(8)
_MAX_NOISE = const(9)
# End of generated text.


def _fault(left: Residuals, phase: int, tolerances: "Any") -> "tuple[int, int]":
    """Why the sweep is bad, and at which point; or JUDGED."""

    def is_slight(a: "tuple[int, int]", b: "tuple[int, int]" = (0, 0)) -> bool:
        return (a[0] + b[0]) ** 2 + (a[1] + b[1]) ** 2 < left.jump_energy >> 2

    allowance = 0
    if abs(phase) < _BIASED_PHASE:
        # From Q24 to Q15.
        allowance = (min(abs(phase), _ALLOWED_PHASE) >> 9) // _ALLOWANCE_DIVISOR
    limit = max(tolerances[_MAX_JUMP] + allowance, _JUMP_SIGMAS * left.noise)
    jumps = left.jump_energy > limit * limit
    # A neighbour undoes an outlier's jump to under half of it. A step's jump stands alone.
    if jumps and is_slight(left.jump, left.after):
        return _OUTLIER, left.jump_at
    if jumps and is_slight(left.jump, left.before):
        return _OUTLIER, left.jump_at - 1
    if jumps and is_slight(left.before) and is_slight(left.after):
        return _STEP, left.jump_at
    is_noisy = left.noise > tolerances[_MAX_NOISE]
    if is_noisy and left.rms < _NOISE_SIGMAS * left.noise:
        return _NOISE, left.worst_at
    if jumps or is_noisy or left.rms > tolerances[_MAX_MISFIT] + allowance + left.noise:
        return _SECOND_ARC, left.worst_at
    return _JUDGED, 0


def diagnose(sweep: "Sweep", first: int, model: "Model", tolerances: "Any", words: "Any") -> int:
    """Reports the residuals of the points from `first` up. Gives the fault, or JUDGED."""
    left = Residuals(model, sweep, first)
    reason, index = _fault(left, model.parameters[_PHASE], tolerances)
    words[_RESULT_RESIDUAL], words[_RESULT_NOISE] = left.rms, left.noise
    words[_RESULT_POLARISED_POINTS] = first
    words[_RESULT_JUDGED_FROM] = int(sweep.frequency[first])
    words[_RESULT_JUDGED_TO] = int(sweep.frequency[sweep.count - 1])
    if reason:
        words[_RESULT_FAULT_FREQUENCY] = int(sweep.frequency[index])
    return reason
