"""Bringing any ECG to what a table with no calibration takes: its leads, microvolts and rate."""

import logging
from dataclasses import replace

import numpy as np

from sensorvet.channels.leads import CHEST, LEADS, columns_of
from sensorvet.errors import InputError
from sensorvet.recordings.matching import rates_differ
from sensorvet.recordings.names import find_column, listed
from sensorvet.recordings.signals import Signals
from sensorvet.recordings.units import unit_factor

ECG_UNITS = ("mV", "5uV", "uV", "V")
TYPICAL_SWING_MV = 1.2
# What so many columns without names usually are.
USUAL_LEADS = {12: LEADS, 8: ("I", "II", *CHEST), 1: ("II",)}
# Below these rates a file cannot hold mains hum of 60 Hz, or the shape of a QRS complex.
LOWEST_RATE_FOR_NOISE, LOWEST_RATE_FOR_SHAPE = 150, 90
LOWEST_RATE = 20

log = logging.getLogger(__name__)


def with_leads(signals: Signals) -> Signals:
    """Those of the 12 leads that the recording has, under their usual names and in their order."""
    leads = tuple(lead for lead in LEADS if find_column(signals.names, lead) is not None)
    if leads:
        columns = columns_of(signals.names, leads)
        if others := [name for n, name in enumerate(signals.names) if n not in columns]:
            log.info("%s: leaving out %s, not among the 12 leads", signals.source, listed(others))
        return replace(signals.picked(columns), names=leads, named=True)
    count = len(signals.names)
    if count not in USUAL_LEADS or (signals.named and count > 1):
        raise InputError(
            f"{signals.source}: no column is a lead, such as I, aVR or V1, among "
            f"{listed(signals.names)}; --columns says which they are"
        )
    if signals.source != Signals.source:
        log.info(
            "%s: taking its columns in order as %s", signals.source, listed(USUAL_LEADS[count])
        )
    return replace(signals, names=USUAL_LEADS[count], named=True)


def _with_unit(signals: Signals) -> Signals:
    if all(signals.units):
        return signals
    swings = np.ptp(np.nan_to_num(signals.head, posinf=0, neginf=0), axis=0)
    swing = np.median(swings[swings > 0]) if swings.any() else 1
    sizes = np.array([unit_factor(unit, "mV") for unit in ECG_UNITS], float)
    unit = ECG_UNITS[np.abs(np.log(sizes * swing / TYPICAL_SWING_MV)).argmin()]
    log.info("%s: by their size its numbers are in %s; --unit settles it", signals.source, unit)
    return replace(signals, units=(unit,) * len(signals.units))


def _at_rate(signals: Signals, rate_hz: float) -> Signals:
    source, own = signals.source, signals.rate_hz
    if not own:
        log.info("%s: taking it as sampled at %g Hz; --rate settles it", source, rate_hz)
        return replace(signals, rate_hz=rate_hz)
    if not rates_differ(signals, rate_hz):
        return signals
    if own < LOWEST_RATE:
        raise InputError(f"{source}: {own:.4g} Hz is too slow for an ECG; --rate corrects it")
    if own < LOWEST_RATE_FOR_NOISE:
        blurs = own < LOWEST_RATE_FOR_SHAPE
        blurred = ", and blurs the beats by which leads are compared" if blurs else ""
        log.warning(
            "%s: its rate of %.4g Hz is too low for the noise test to see mains hum or muscle "
            "noise%s; record at %d Hz or more",
            *(source, own, blurred, LOWEST_RATE_FOR_NOISE),
        )
    return signals.resampled(rate_hz)


def as_ecg(signals: Signals, rate_hz: float) -> Signals:
    """With a unit, and at this rate. Says what it assumed, and what the file's own rate hides."""
    return _at_rate(_with_unit(signals), rate_hz)
