"""From the kernel's words to a verdict, with its JSON keys."""

from collections.abc import Mapping, Sequence
from typing import Any

from sensorvet.bis import words
from sensorvet.bis.cole import Cole
from sensorvet.bis.reasons import ADVICE, BAD_SWEEP_ADVICE, EXPLANATIONS
from sensorvet.bis.schema import MIN_POINTS, SCORE_BITS, SHARE_BITS, Quality
from sensorvet.bis.sweep import Sweep
from sensorvet.detection.detector import explain
from sensorvet.detection.verdict import OUTCOMES, Verdict

QUALITIES = {each.value: each.name.lower() for each in Quality if each != Quality.UNGRADED}


def rounded(cole: Cole) -> dict[str, float]:
    return {name: float(f"{value:.7g}") for name, value in zip(Cole._fields, cole, strict=True)}


def in_hertz(hertz: float) -> str:
    """Three figures, with the prefix that suits them."""
    hertz = float(f"{hertz:.3g}")
    scale, unit = (1e6, "MHz") if hertz >= 1e6 else (1e3, "kHz") if hertz >= 1e3 else (1, "Hz")
    return f"{hertz / scale:g} {unit}"


def _graded(result: Mapping[str, int], cole: Mapping[str, float]) -> dict[str, Any]:
    """The keys of a result that has a quality."""
    details: dict[str, Any] = {"quality": QUALITIES.get(result["quality"], QUALITIES[Quality.BAD])}
    if not cole:
        return details | {"fit": None, "judged_to_hz": None}

    def hertz(name: str) -> float:
        return float(f"{result[name]}e{result['frequency_exponent']}")

    delay_ns, is_held = result["delay_ps"] / 1000, bool(result["delay_held"])
    details["fit"] = {
        **cole,
        "delay_ns": delay_ns,
        "residual": round(result["residual"] / 2**SHARE_BITS, 5),
        "noise": round(result["noise"] / 2**SHARE_BITS, 5),
        "delay_held": is_held,
    }
    details["delay_ns"] = delay_ns
    details["judged_from_hz"] = hertz("judged_from")
    details["judged_to_hz"] = hertz("judged_to")
    notes = ["delay held: the sweep is too short to show it"] if is_held else []
    if count := result["polarised_points"]:
        details["polarised_points"] = count
        notes.append(f"left out {count} polarised points below {in_hertz(hertz('judged_from'))}")
    if result["fault_frequency"] and result["label"] >= 0:
        details["fault_hz"] = hertz("fault_frequency")
    if notes:
        details["note"] = "; ".join(notes)
    return details


def verdict_of(
    index: int, result: Mapping[str, int], labels: Sequence[str], sweep: Sweep | None = None
) -> Verdict:
    """`result` has the named words of one record, and the sweep's exponents."""
    label = words.label_of(result, labels)
    details: dict[str, Any] = {"name": sweep.name} if sweep and sweep.name else {}
    details["margin"] = round(result["margin"] / 2**SCORE_BITS, 4)
    cole = (
        rounded(words.cole_in_ohms(result, result["impedance_exponent"])) if result["alpha"] else {}
    )
    details |= cole
    if "quality" in result:
        details |= _graded(result, cole)
    reason = explain(result["reason"], EXPLANATIONS)
    if sweep and (points := len(sweep.impedance)) < MIN_POINTS:
        reason = f"too few points: the sweep has {points}, and needs {MIN_POINTS}"
    if "fault_hz" in details:
        reason = f"{reason}, at {in_hertz(details['fault_hz'])}: measure again"
    if label in ADVICE:
        details["advice"] = ADVICE[label]
    elif "fault_hz" in details:
        details["advice"] = BAD_SWEEP_ADVICE.get(result["reason"], "Measure again.")
    return Verdict(index, OUTCOMES[result["verdict"]], label, (), reason, details)
