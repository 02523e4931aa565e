"""Float model of c_core/src/bis/fit/fit_method.c: from a sweep to its label and quality."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.bis.analysis import Analysis, points_up_to
from sensorvet.bis.fit import fitting, schema
from sensorvet.bis.fit.residuals import Residuals, diagnose, summarized
from sensorvet.bis.fit.tolerances import Tolerances
from sensorvet.bis.reasons import CLEAN, DELAY, FAULT_LABELS, UNKNOWN
from sensorvet.bis.schema import FEATURE_LIMIT, FEATURES, LARGEST_SHORTFALL, Quality, Reason, Tail
from sensorvet.bis.screen import Limits, screen
from sensorvet.bis.sweep import Sweep

# The only type that shows well below the top frequency.
SHORT_SWEEP_TYPE = "A"


@dataclass(frozen=True, kw_only=True)
class Assessment(Analysis):
    """A sweep that could be fitted, whether or not the fit explains it."""

    fit: fitting.Fit
    residuals: Residuals
    frequency_hz: Floats  # of the points that were judged
    polarised_points: int
    has_tail: bool  # whether it reaches far enough past fc to show one
    is_short: bool  # whether it stops below the table's top frequency
    has_wide_range: bool  # whether R falls further than tissue's does

    @property
    def has_features(self) -> bool:
        return self.has_tail


class Grade(NamedTuple):
    reason: Reason
    label: str
    quality: Quality


def assess(sweep: Sweep, limits: Limits, tolerances: Tolerances) -> Analysis:
    """An `Assessment`, or else a plain analysis with the reason why there is no fit."""
    count = points_up_to(sweep.frequency_hz, limits.top_hz)
    frequency_hz, z = sweep.frequency_hz[:count], sweep.impedance[:count]
    if reason := screen(z, limits, fits_delay=True):
        return Analysis(reason)
    if (top_hz := float(frequency_hz[-1])) < tolerances.lowest_top_hz:
        return Analysis(Reason.STOPS_LOW)
    bins = fitting.binned(frequency_hz, z)
    if len(bins.octaves) < schema.FEWEST_BINS:
        return Analysis(Reason.SPARSE)
    valley = fitting.valley(bins)
    if bins.impedance[valley].real <= max(bins.impedance[-1].real, 0):
        return Analysis(Reason.NO_ARC)
    fit = fitting.fit_bins(bins, valley, top_hz, tolerances)
    octaves, means = bins.octaves[fit.first_bin :], bins.impedance[fit.first_bin :]
    is_polarised = np.log2(frequency_hz / top_hz) < octaves[0] - 1e-9
    first = int(np.count_nonzero(is_polarised)) if fit.first_bin else 0
    left = summarized(fitting.residuals_of(fit.cole, fit.delay_s, frequency_hz[first:], z[first:]))
    trend = fitting.tail_trend(octaves, means, fit.cole) if fit.cole.fc <= top_hz / 2 else None
    features = np.zeros(FEATURES)
    if trend is not None:
        depth = (fit.cole.r0 - fit.cole.rinf) / fit.cole.rinf
        slope_error = 2**schema.SLOPE_ERROR_BITS * left.noise / depth / np.sqrt(len(z))
        features[: len(Tail)] = *trend, np.log2(top_hz / fit.cole.fc), left.rms, slope_error
        if z.imag.max() <= 0:
            features[Tail.HEIGHT] = max(features[Tail.HEIGHT], 0)
    return Assessment(
        Reason.JUDGED,
        fit.cole,
        features.clip(-FEATURE_LIMIT, FEATURE_LIMIT),
        fit=fit,
        residuals=left,
        frequency_hz=frequency_hz[first:],
        polarised_points=first,
        has_tail=trend is not None,
        is_short=top_hz < limits.top_hz / 2**LARGEST_SHORTFALL,
        has_wide_range=bins.impedance[0].real > schema.CELL_RATIO * bins.impedance[-1].real,
    )


def _is_shunted_resistor(found: Assessment) -> bool:
    r0, rinf, fc, alpha = found.fit.cole
    is_semicircle = alpha > schema.SHUNTED_ALPHA and rinf < r0 / (schema.SHUNTED_RATIO + 1)
    return is_semicircle and fc > float(found.frequency_hz[-1]) / 2**schema.SHUNTED_OCTAVES


def _implausibility(found: Assessment, tolerances: Tolerances) -> Reason:
    r0, rinf, fc, _ = found.fit.cole
    if r0 - rinf < rinf / schema.SPREAD_RATIO:
        return Reason.RESISTOR
    if rinf < (r0 - rinf) / schema.SPREAD_RATIO or fc < tolerances.lowest_fc_hz:
        return Reason.NOT_TISSUE
    if fc > 2**schema.FC_ABOVE_TOP * found.frequency_hz[-1]:
        return Reason.STOPS_LOW
    if fc < found.frequency_hz[0] / 2**schema.FC_BELOW_FIRST:
        return Reason.STARTS_HIGH
    return Reason.JUDGED


def grade(
    found: Analysis, tolerances: Tolerances, name_type: Callable[[Floats], str] | None = None
) -> Grade:
    """The verdict on an assessed sweep. `name_type` classifies features, if the table can."""
    if not isinstance(found, Assessment):
        return Grade(found.reason, UNKNOWN, Quality.BAD)
    phase = found.fit.phase
    reason, _ = diagnose(found.residuals, phase, tolerances)
    is_smooth = reason in (Reason.JUDGED, Reason.SECOND_ARC)
    if is_smooth and _is_shunted_resistor(found):
        return Grade(Reason.NOT_TISSUE, UNKNOWN, Quality.BAD)
    if not reason and (unknown := _implausibility(found, tolerances)):
        return Grade(unknown, UNKNOWN, Quality.BAD)
    if reason and found.residuals.rms > schema.CELL_RESIDUAL and found.has_wide_range:
        return Grade(Reason.NOT_TISSUE, UNKNOWN, Quality.BAD)
    label = CLEAN
    if name_type and found.has_features and is_smooth:
        label = name_type(found.features)
        if found.is_short and (label != SHORT_SWEEP_TYPE or phase <= tolerances.good_phase):
            label = CLEAN
    if reason:
        return Grade(reason, FAULT_LABELS[reason] if label == CLEAN else label, Quality.BAD)
    usual = tolerances.usual_phase(float(found.frequency_hz[-1]))
    is_delayed = abs(phase) > tolerances.good_phase
    if label == CLEAN and is_delayed and abs(phase - usual) > tolerances.clean_phase:
        label = DELAY
    is_good = label == CLEAN and not found.polarised_points and not is_delayed
    return Grade(reason, label, Quality.GOOD if is_good else Quality.CORRECTABLE)
