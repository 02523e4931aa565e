"""Float model of c_core/src/arma/adaptive: limits that follow slow change, and the gain test."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from sensorvet.arma.adaptive.schema import AVERAGE_SHIFT, FAULTY_SHIFT, LARGEST_GROWTH, Settings
from sensorvet.arma.model import Model, alternating
from sensorvet.arma.schema import BATCH, SAMPLE_LIMIT
from sensorvet.arrays import Flags, Floats, Indices


class Tracked(NamedTuple):
    """For each sample: the references that it finds, and whether it ends a faulty gain window."""

    baseline: Floats
    amplitude: Floats
    faults: Flags


class GainTest(NamedTuple):
    """The amplitude of each window is compared with an average of the windows before it."""

    # Samples, in whole batches.
    window: int
    # The amplitude is peak to peak, of every so many samples. For BATCH it is the mean error.
    step: int
    # In training, in peaks: the usual amplitude, and the usual minimum.
    amplitude: float = 0
    baseline: float = 0
    # The ratios to the average beyond which an amplitude is a fault.
    limits: tuple[float, float] = (0, np.inf)
    # Each minimum has a weight of 2^-this in the baseline.
    baseline_shift: int = 0

    @property
    def of_noise(self) -> bool:
        return self.step >= BATCH

    def measure(self, signal: Floats, noise: Floats) -> tuple[Floats, Floats]:
        """The amplitude and the minimum of each whole window."""
        whole = len(signal) // self.window * self.window
        windows = signal[:whole].reshape(-1, self.window)[:, :: self.step]
        ends = noise[self.window - 1 : whole : self.window]
        return ends if self.of_noise else np.ptp(windows, axis=1), windows.min(axis=1)

    def track(self, signal: Floats, noise: Floats) -> Tracked:
        references, faults = [(self.baseline, self.amplitude)], np.zeros(len(signal), bool)
        for number, (seen, lowest) in enumerate(zip(*self.measure(signal, noise), strict=True), 1):
            baseline, amplitude = references[-1]
            sound = self.limits[0] * amplitude <= seen <= self.limits[1] * amplitude
            faults[number * self.window - 1] = not sound
            amplitude += (seen - amplitude) / 2 ** (AVERAGE_SHIFT if sound else FAULTY_SHIFT)
            references.append((baseline + (lowest - baseline) / 2**self.baseline_shift, amplitude))
        baselines, amplitudes = np.repeat(references, self.window, axis=0)[: len(signal)].T
        return Tracked(baselines, amplitudes, faults)

    def share(self, level: float) -> float:
        """How far a level of the training signal is above the baseline, in amplitudes."""
        return (level - self.baseline) / self.amplitude


class Adaptation(NamedTuple):
    """The error limits are scaled by the ratio of recent segments' largest errors to the usual."""

    # The largest error of a usual segment in training, in peaks.
    usual_peak: float
    min_scale: float = 1
    max_scale: float = 1
    gain: GainTest | None = None
    # The limit on an error that follows a run of repeats of a reading, in peaks.
    held: float = np.inf

    def next_scale(self, scale: float, largest: float) -> float:
        seen = min(largest / self.usual_peak, LARGEST_GROWTH * scale)
        scale += (seen - scale) / 2**AVERAGE_SHIFT
        return max(min(scale, self.max_scale), self.min_scale)


@dataclass(frozen=True, kw_only=True)
class AdaptiveModel(Model):
    adaptation: Adaptation

    def _turns(self, signal: Floats) -> Indices:
        cycle, gain = self.cycle, self.adaptation.gain
        if not gain or not cycle.dwell:
            return cycle.turns(signal)
        baseline, amplitude, _ = gain.track(signal, signal)
        rise, fall = (baseline + amplitude * gain.share(level) for level in cycle[:2])
        return alternating(signal > rise, signal < fall, cycle.dwell)

    def faults(self, samples: Floats) -> Flags:
        """Unlike the kernel, this does not scale the cap on the noise."""
        seen, adaptation = self.survey(samples), self.adaptation
        faults = self._failed_fixed_tests(seen)
        if adaptation.gain:
            jumps = adaptation.gain.track(self.normalized(samples), seen.noise).faults
            faults |= self._highest(jumps) > 0
        held = self._highest(seen.errors_after_holds()) / adaptation.held
        scores, largest = np.maximum(self._scores(seen), held), self._highest(np.abs(seen.errors))
        scale = 1.0
        for segment, stopped in enumerate(self._highest(self._stuck(seen))):
            faults[segment] |= scores[segment] >= scale
            if not stopped:
                scale = adaptation.next_scale(scale, largest[segment])
        return faults

    def with_bands(self, bands: tuple[float, float, float]) -> Self:
        return replace(
            self,
            limits=self.limits._replace(bands=bands, outlier=bands[1]),
            adaptation=self.adaptation._replace(min_scale=1, max_scale=1),
        )

    def further_sections(self, unit: float) -> dict[str, bytes]:
        adaptation, gain = self.adaptation, self.adaptation.gain
        settings = Settings(
            usual_peak=max(round(unit * adaptation.usual_peak), 1),
            min_scale=adaptation.min_scale,
            max_scale=adaptation.max_scale,
            held_limit=round(min(unit * adaptation.held, Settings.RANGE[1])),
            gain_batches=0,
            gain_step=BATCH,
            amplitude=0,
            gain_fall=0,
            gain_rise=0,
            baseline=0,
            baseline_shift=0,
            threshold_shares=(0, 0),
        )
        if gain:
            shares = [gain.share(level) if self.cycle.dwell else 0 for level in self.cycle[:2]]
            settings = replace(
                settings,
                gain_batches=gain.window // BATCH,
                gain_step=gain.step,
                amplitude=round(unit * gain.amplitude * (BATCH if gain.of_noise else 1)),
                gain_fall=1 / gain.limits[0],
                gain_rise=1 / gain.limits[1],
                baseline=round(unit * gain.baseline + SAMPLE_LIMIT),
                baseline_shift=gain.baseline_shift,
                threshold_shares=shares,
            )
        return {Settings.TAG: settings.pack_saturating()}
