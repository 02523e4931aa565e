"""Float model of c_core/src/bis/legacy/tail, on which the first release trained."""

from dataclasses import dataclass

import numpy as np

from sensorvet.arrays import Complexes, Floats
from sensorvet.bis.analysis import Analysis, points_up_to
from sensorvet.bis.cole import Cole, fit_cole, fit_plane, sampled
from sensorvet.bis.legacy.tail.schema import LEAST_RINF_BITS, MIDDLE_REACH, NARROWEST_SWEEP
from sensorvet.bis.model import Classifier
from sensorvet.bis.paper import features as paper
from sensorvet.bis.reasons import CLEAN, UNKNOWN
from sensorvet.bis.schema import (
    FARTHEST_POINT,
    FEATURE_LIMIT,
    FEATURES,
    LARGEST_SHORTFALL,
    TAIL_REACH,
    Reason,
    Tail,
)
from sensorvet.bis.screen import Limits, screen
from sensorvet.bis.sweep import Sweep
from sensorvet.table.kinds import Method


def _trend(octaves: Floats, values: Floats, reach: float) -> Floats | None:
    """Value and slope at octave 0."""
    nearest = np.argsort(np.abs(octaves), kind="stable")
    allowed = np.where(np.arange(len(octaves)) < 3, FARTHEST_POINT, reach)
    used = nearest[np.abs(octaves[nearest]) <= allowed]
    return fit_plane(octaves[used], octaves[used] ** 2, values[used])


def _tail(frequency_hz: Floats, z: Complexes, cole: Cole | None, top_hz: float) -> Analysis:
    octaves = np.log2(frequency_hz / top_hz)
    if octaves[-1] < -LARGEST_SHORTFALL:
        return Analysis(Reason.STOPS_LOW, cole)
    if octaves[0] > -NARROWEST_SWEEP:
        return Analysis(Reason.STARTS_HIGH, cole)
    above_last = z.real - z.real[-1]
    if above_last[0] <= 0:
        return Analysis(Reason.NO_ARC, cole)
    middle = octaves[0] + np.trapezoid(above_last, octaves) / above_last[0]
    if not octaves[0] <= middle <= octaves[-1]:
        return Analysis(Reason.NO_ARC, cole)
    r, height = _trend(octaves, z.real, TAIL_REACH), _trend(octaves, -z.imag, TAIL_REACH)
    arc = _trend(octaves - middle, -z.imag, MIDDLE_REACH)
    if r is None or height is None or arc is None:
        return Analysis(Reason.SPARSE, cole)
    if arc[0] <= 0:
        return Analysis(Reason.NO_ARC, cole)
    features = np.zeros(FEATURES)
    features[[Tail.HEIGHT, Tail.X_SLOPE]] = height[:2] / arc[0]
    features[Tail.R_SLOPE] = r[1] / arc[0]
    features[Tail.DISTANCE] = -middle
    features[Tail.MISFIT] = FEATURE_LIMIT
    if cole:
        error = (z - cole.at(frequency_hz))[sampled(len(z))]
        features[Tail.MISFIT] = np.mean(np.abs(error.real) + np.abs(error.imag)) / np.ptp(z.real)
    return Analysis(Reason.JUDGED, cole, features.clip(-FEATURE_LIMIT, FEATURE_LIMIT))


def analyse(sweep: Sweep, method: Method, limits: Limits) -> Analysis:
    """For tables without a COLE section."""
    if method != "default":
        return paper.analyse(sweep, limits)
    count = points_up_to(sweep.frequency_hz, limits.top_hz)
    frequency_hz, z = sweep.frequency_hz[:count], sweep.impedance[:count]
    if reason := screen(z, limits):
        return Analysis(reason)
    return _tail(frequency_hz, z, fit_cole(frequency_hz, z), limits.top_hz)


@dataclass(frozen=True)
class TailClassifier(Classifier):
    method = "default"

    def analyse(self, sweep: Sweep) -> Analysis:
        return analyse(sweep, self.method, self.limits)

    def classify(self, analysis: Analysis) -> str:
        if not (self.root and analysis.has_features):
            return UNKNOWN
        label, cole = self.root.classify(analysis.features), analysis.cole
        like_tissue = (
            cole is not None
            and cole.rinf > cole.r0 / 2**LEAST_RINF_BITS
            and analysis.features[Tail.MISFIT] <= self.limits.misfit
        )
        return label if label != CLEAN or like_tissue else UNKNOWN
