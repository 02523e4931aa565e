"""Faults to add to sound ECGs, of 12 leads at 500 Hz."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.channels.ecg.features import CHEST_LEADS, DIRECTIONS, RATE_HZ
from sensorvet.channels.ecg.schema import LEAD_COUNT
from sensorvet.channels.faults import signal_rms, spoiled_by
from sensorvet.evaluation.trials import Trial

SETTLING = 2 * RATE_HZ
# Where recorded motion goes, its SNR, and the trials for each record.
MOTION_TRIALS = (("chest lead", -6, 3), ("chest lead", 0, 1), ("limb", -6, 1))
PLACES = {"chest lead": np.eye(LEAD_COUNT)[CHEST_LEADS], "limb": DIRECTIONS}


def with_artefact(samples: Floats, direction: Floats, artefact: Floats, snr_db: float) -> Floats:
    signal = signal_rms(samples, direction)
    scaled = (artefact - artefact.mean()) * signal / artefact.std() * 10 ** (-snr_db / 20)
    return np.asarray(samples + np.outer(scaled, direction))


def synthetic_motion(length: int, rng: np.random.Generator) -> Floats:
    """Noise that falls off from about 1 Hz, and faster from about 10 Hz."""
    from scipy.signal import lfilter

    noise = rng.normal(size=SETTLING + length)
    for corner_hz in rng.uniform([0.2, 4], [1.5, 15]):
        noise = lfilter([1], [1, -np.exp(-2 * np.pi * corner_hz / RATE_HZ)], noise)
    return np.asarray(noise[SETTLING:])


def synthetic_interference(length: int, rng: np.random.Generator) -> Floats:
    """Broadband noise as from muscle, or mains hum."""
    if rng.random() < 1 / 3:
        mains_hz = float(rng.choice([50, 60]))
        return np.asarray(np.sin(2 * np.pi * mains_hz / RATE_HZ * np.arange(length)))
    return np.asarray(np.convolve(rng.normal(size=length), np.ones(rng.integers(1, 6)), "same"))


class RecordedMotion:
    """The electrodes take turns, and each trial has its own stretch of one column of `motion`."""

    def __init__(self, motion: Floats, rng: np.random.Generator) -> None:
        self._motion, self._rng, self._turns = motion, rng, count()

    def _trial(self, sound: Floats, place: str, snr_db: float) -> Trial:
        direction = PLACES[place][next(self._turns) % len(PLACES[place])]
        start, column = self._rng.integers(np.subtract(self._motion.shape, [len(sound) - 1, 0]))
        moved = with_artefact(
            sound, direction, self._motion[start : start + len(sound), column], snr_db
        )
        return Trial(f"{place}, {snr_db} dB", moved, spoiled_by(direction))

    def in_each(self, ecgs: Sequence[Floats]) -> Iterator[list[Trial]]:
        """The trials of one condition at a time."""
        for place, snr_db, repeats in MOTION_TRIALS:
            yield [self._trial(sound, place, snr_db) for sound in ecgs for _ in range(repeats)]
