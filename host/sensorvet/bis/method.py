"""What the detector asks of each of its methods."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from sensorvet.arrays import Words
from sensorvet.bis import stress, words
from sensorvet.bis.correction import CapacitorFit, without_capacitance
from sensorvet.bis.schema import Limits
from sensorvet.bis.sweep import Sweep
from sensorvet.detection.methods import DetectorMethod
from sensorvet.detection.verdict import Verdict


class BisMethod(DetectorMethod):
    """As it stands, a method that only names types, beside a circle fit."""

    record_type: ClassVar[np.dtype[np.void]] = words.RESULT
    # Whether it ignores the points beyond the table's top frequency.
    stops_at_top: ClassVar[bool] = True
    # Whether its Cole parameters are those of the tissue behind a delay.
    fits_delay: ClassVar[bool] = False
    # Of the first features. Any others are numbered, as in the paper.
    feature_names: ClassVar[Sequence[str]] = ()

    @property
    def top_hz(self) -> float:
        return float(2 ** Limits.read(self.table).log2_top_hz)

    def feature_name(self, number: int) -> str:
        return self.feature_names[number] if number < len(self.feature_names) else f"f{number + 1}"

    def corrected(self, sweep: Sweep, verdict: Verdict, capacitor: CapacitorFit | None) -> Sweep:
        """The sweep without its parasitics. `capacitor` is given if its label suggests one."""
        return without_capacitance(sweep, capacitor.capacitance) if capacitor else sweep

    def further_stress(self, rng: np.random.Generator) -> list[Words]:
        """Synthetic blocks for the paths that only this method has."""
        return []

    def short_trial(self, rng: np.random.Generator) -> list[Words]:
        return stress.short(rng, self.top_hz)
