"""Which units count as passed."""

from dataclasses import dataclass
from typing import Self

from sensorvet.detection.registry import detector_for
from sensorvet.detection.verdict import Verdict
from sensorvet.errors import InputError
from sensorvet.table import Table


@dataclass(frozen=True)
class Acceptance:
    """By default a unit passes if it is `ok`."""

    # As the user gave it.
    text: str = ""
    # If a level of a scale was given: its key, and the levels that pass.
    key: str | None = None
    levels: frozenset[str] = frozenset()
    # Verdicts and labels that pass in any case.
    others: frozenset[str] = frozenset()

    @classmethod
    def parse(cls, text: str | None, table: Table) -> Self:
        """From `--accept`: a level of the kind's scale, labels or verdicts, with commas between."""
        if text is None:
            return cls()
        key, scale = detector_for(table).ranking
        names = dict.fromkeys(["ok", *scale, *table.labels, "unknown", "fault"])
        spellings = {name.casefold(): name for name in names}
        given = set()
        for word in map(str.strip, text.split(",")):
            if word not in names and word.casefold() not in spellings:
                raise InputError(f"--accept takes {', '.join(names)} for this table; not {word!r}")
            given.add(word if word in names else spellings[word.casefold()])
        worst = max((rank + 1 for rank, level in enumerate(scale) if level in given), default=0)
        levels = frozenset(scale[:worst])
        return cls(text, key if worst else None, levels, frozenset(given - levels - {"ok"}))

    def level_of(self, verdict: Verdict) -> str | None:
        """On the scale that was asked for; None if the table does not rank its units on it."""
        return verdict.label if self.key == "label" else verdict.details.get(self.key or "")

    def passes(self, verdict: Verdict) -> bool:
        # No level covers a unit that was not judged: only the word `unknown` does.
        if verdict.verdict == "unknown":
            return "unknown" in self.others
        if verdict.verdict in self.others or verdict.label in self.others:
            return True
        level = self.level_of(verdict)
        return verdict.verdict == "ok" if level is None else level in self.levels
