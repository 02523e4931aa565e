"""The registry of detectors, and the verdict that they all give."""

from dataclasses import dataclass, field
from typing import Any, Literal

# The name is also that of the detector's package, and of its module in `cli`.
KINDS = {
    "bis": 1,
    "eit": 2,
    "channels": 3,
    "arma": 4,
    "pca": 5,
}
KIND_NAMES = {number: name for name, number in KINDS.items()}

Method = Literal["default", "paper"]
METHODS: tuple[Method, ...] = ("default", "paper")

Outcome = Literal["ok", "fault", "unknown"]
OUTCOMES: tuple[Outcome, ...] = ("ok", "fault", "unknown")


@dataclass(frozen=True)
class Verdict:
    """What the kernel says of one unit: a sweep, frame, window, segment or row."""

    index: int
    verdict: Outcome
    label: str
    sensors: tuple[str, ...] = ()
    reason: str | None = None
    details: dict[str, Any] = field(default_factory=dict)

    def as_dict(self) -> dict[str, Any]:
        return {
            "index": self.index,
            "verdict": self.verdict,
            "label": self.label,
            "sensors": list(self.sensors),
            **({"reason": self.reason} if self.reason else {}),
            **self.details,
        }
