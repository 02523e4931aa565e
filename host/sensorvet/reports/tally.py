"""What the verdicts on one recording add up to, in constant memory."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from sensorvet.detection.verdict import Verdict
from sensorvet.recordings.names import listed
from sensorvet.recordings.signals import Signals
from sensorvet.reports.acceptance import Acceptance

Result = Literal["passed", "failed", "unreadable"]
# A reason may hold a number, so there is no end to them.
MOST_SENTENCES = 50


def time_of(verdict: Verdict, recording: object, end: str = "start") -> str | None:
    """When a unit starts, or for "stop" when it ends; None if the recording has no times."""
    if not isinstance(recording, Signals):
        return None
    return recording.time_at(verdict.details.get(end, verdict.index))


def number_of(verdict: Verdict) -> str:
    """With the unit's name in the file, if it has one."""
    name = verdict.details.get("name")
    return f"{verdict.index} ({name})" if name else str(verdict.index)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def by_count(counts: Counter[str], most: int = 24) -> str:
    """Such as "V5 (12), V6 (3)"."""
    return listed([f"{name} ({count:,})" for name, count in counts.most_common()], most)


@dataclass
class Finding:
    """The units of a recording that are alike, and do not simply pass."""

    # The time of the first one, or else its number.
    first: str
    units: int = 0
    failed: int = 0
    sensors: Counter[str] = field(default_factory=Counter)
    reasons: Counter[str] = field(default_factory=Counter)
    advice: Counter[str] = field(default_factory=Counter)

    def add(self, verdict: Verdict, passed: bool) -> None:
        self.units += 1
        self.failed += not passed
        self.sensors.update(verdict.sensors or verdict.details.get("swapped"))
        advice = verdict.details.get("advice")
        for kept, text in (self.reasons, verdict.reason), (self.advice, advice):
            if text and (text in kept or len(kept) < MOST_SENTENCES):
                kept[text] += 1


@dataclass
class Tally:
    name: str
    acceptance: Acceptance = field(default_factory=Acceptance)
    # What a verdict is on: a sweep, a window, and so on.
    unit: str = "unit"
    # Why the recording could not be read, or not to its end.
    error: str | None = None
    units: int = 0
    failed: int = 0
    labels: Counter[str] = field(default_factory=Counter)
    # By verdict, and by label or cause.
    findings: dict[tuple[str, str], Finding] = field(default_factory=dict)
    # The units that the detector learned from.
    references: Finding | None = None

    def add(self, verdict: Verdict, recording: object = None) -> bool:
        """Counts one more unit, and tells whether it leaves the recording passing."""
        self.units += 1
        self.labels["reference" if verdict.reference else verdict.label] += 1
        passed = verdict.reference or self.acceptance.passes(verdict)
        self.failed += not passed
        if verdict.reference:
            self.references = self.references or Finding(self._place(verdict, recording))
            self.references.add(verdict, False)
        elif not passed or verdict.verdict != "ok":
            # A label that is only a level says less than the cause does.
            topic = verdict.details.get("cause", verdict.label)
            if (key := (verdict.verdict, topic)) not in self.findings:
                self.findings[key] = Finding(self._place(verdict, recording))
            self.findings[key].add(verdict, passed)
        return passed

    def _place(self, verdict: Verdict, recording: object) -> str:
        return time_of(verdict, recording) or f"{self.unit} {number_of(verdict)}"

    @property
    def judged(self) -> bool:
        """False if the recording ended while the detector was still learning from it."""
        return self.units > (self.references.units if self.references else 0)

    @property
    def passed(self) -> bool:
        judged = self.judged or (self.units > 0 and "unknown" in self.acceptance.others)
        return not self.error and not self.failed and judged

    @property
    def result(self) -> Result:
        return "unreadable" if self.error else "passed" if self.passed else "failed"

    def found(self) -> dict[tuple[str, str], Finding]:
        """The findings, those that failed most first."""
        if self.references and not self.judged:
            return {("unknown", "too short to judge"): self.references}
        return dict(sorted(self.findings.items(), key=lambda item: -item[1].failed))

    def sensors(self) -> Counter[str]:
        return sum((finding.sensors for finding in self.findings.values()), Counter())

    def first_failure(self) -> str | None:
        findings = self.findings if self.judged else self.found()
        return next((finding.first for finding in findings.values() if finding.failed), None)

    def counts(self) -> str:
        return ", ".join(f"{count:,} {label}" for label, count in self.labels.most_common())


def outcome(tallies: Iterable[Tally]) -> str:
    """Such as "200 recordings: 188 passed, 11 failed, 1 could not be read"."""
    results = Counter(tally.result for tally in tallies)
    words: dict[Result, str] = {
        "passed": "passed",
        "failed": "failed",
        "unreadable": "could not be read",
    }
    counts = ", ".join(f"{results[each]:,} {words[each]}" for each in words if results[each])
    return f"{counted(results.total(), 'recording')}: {counts or 'nothing to judge'}"
