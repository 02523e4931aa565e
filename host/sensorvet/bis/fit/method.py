from dataclasses import asdict
from typing import Any

import numpy as np

from sensorvet.arrays import Words
from sensorvet.bis import words
from sensorvet.bis.correction import CapacitorFit, without_capacitance
from sensorvet.bis.fit import stress
from sensorvet.bis.fit.tolerances import Tolerances
from sensorvet.bis.method import BisMethod
from sensorvet.bis.schema import Quality, Tail
from sensorvet.bis.sweep import Sweep
from sensorvet.bis.verdicts import QUALITIES
from sensorvet.detection.verdict import Verdict
from sensorvet.table.records import names_of


def without_delay(sweep: Sweep, seconds: float) -> Sweep:
    with np.errstate(invalid="ignore"):
        freed = sweep.impedance * np.exp(2j * np.pi * sweep.frequency_hz * seconds)
    return Sweep(sweep.frequency_hz, np.asarray(freed, complex), sweep.name)


class FitMethod(BisMethod):
    record_type = words.GRADED_RESULT
    fits_delay = True
    feature_names = names_of(Tail)

    def describe(self) -> dict[str, Any]:
        tolerances = asdict(Tolerances.read(self.table))
        return {name: float(f"{value:.4g}") for name, value in tolerances.items()}

    def corrected(self, sweep: Sweep, verdict: Verdict, capacitor: CapacitorFit | None) -> Sweep:
        """Without its delay, or without a capacitor where that explains the sweep far better."""
        fit = verdict.details["fit"]
        if capacitor and capacitor.residual < min(fit["residual"] / 2, Tolerances.misfit):
            return without_capacitance(sweep, capacitor.capacitance)
        if verdict.details["quality"] == QUALITIES[Quality.CORRECTABLE]:
            return without_delay(sweep, fit["delay_ns"] * 1e-9)
        return sweep

    def further_stress(self, rng: np.random.Generator) -> list[Words]:
        return stress.disturbed(rng)

    def short_trial(self, rng: np.random.Generator) -> list[Words]:
        return [*super().short_trial(rng)[:-1], stress.short_with_a_step(self.top_hz)]
