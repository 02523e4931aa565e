"""Float model of a calibrated table: the screens, and either method. Values are in counts."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.channels.schema import BASELINE_BITS, MIN_WINDOW, PEAK
from sensorvet.channels.windows import Window, summarize_stream
from sensorvet.table.kinds import Method

HIGHEST_SCORE = 2.0**12


class Predictor(Protocol):
    """What a method has learned of how the channels follow from each other."""

    @property
    def header(self) -> Method:
        """The method in its table's header."""

    def scores(self, model: "Model", window: Window, flat: Flags) -> Floats:
        """For each channel. `flat` has those that failed that screen."""

    def sections(self, model: "Model") -> dict[str, bytes]: ...

    def most_steps(self, model: "Model") -> int:
        """That the C takes to compare the channels of one window."""


@dataclass(frozen=True)
class Model:
    names: tuple[str, ...]
    window: int
    bands: tuple[int, int]
    # From Q6 counts to 16 bits.
    shifts: Floats
    # For each channel, as in `Window.screened`; 0 turns a test off.
    limits: Floats
    electrodes: dict[str, Floats] = field(default_factory=dict)
    predictor: Predictor | None = None
    shortest_for_noise: int = 0

    @property
    def steps(self) -> Floats:
        """Counts for each step of a filtered sample."""
        return 2.0 ** (self.shifts - BASELINE_BITS)

    @property
    def spoiled(self) -> Floats:
        """For each source, the channels that take the whole of its error."""
        return np.vstack(
            [np.eye(len(self.names)), *(np.abs(a) == 1 for a in self.electrodes.values())]
        )

    def _screen(self, window: Window) -> Floats:
        values, limits = window.screened, self.limits
        flat, rail, swing, noise = np.divide(
            values, limits, out=np.zeros_like(values), where=limits > 0
        ).T
        # In a long window, the repeats for as many samples as the usual one has.
        rail *= min(self.window / window.length, 1)
        noise *= window.length >= self.shortest_for_noise
        return np.where(flat > 1, HIGHEST_SCORE, np.max([rail, swing, noise], axis=0))

    def judge(self, window: Window) -> Floats:
        scores = self._screen(window)
        if self.predictor and window.length >= MIN_WINDOW:
            flat = scores == HIGHEST_SCORE
            scores = np.maximum(scores, self.predictor.scores(self, window, flat))
        return scores.clip(0, HIGHEST_SCORE)

    def scores(self, counts: Floats) -> Floats:
        """For each window, each channel's score: above 1 is bad."""
        windows = summarize_stream(counts, self.window, self.bands, PEAK * self.steps)
        return np.array([self.judge(window) for window in windows])
