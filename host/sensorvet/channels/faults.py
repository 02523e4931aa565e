"""The synthetic faults that `evaluate channels` puts into correlated channels.

A fault has a direction: how much of it each channel takes. A limb electrode's has several leads.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.channels.leads import CHEST, columns_of
from sensorvet.evaluation.sensors import SNRS_DB
from sensorvet.evaluation.trials import UNTOUCHED, Trial, with_gain
from sensorvet.recordings.resampling import resample
from sensorvet.recordings.signals import Signals

# A reversed channel has no noise to show for it, only the wrong relation to the others.
REVERSED = -1
# A stand-in for a faster heart, though it also narrows the QRS complex, as a heart does not.
SPEED_UP = 1.3


def spoiled_by(direction: Floats) -> list[int]:
    """The channels that take the whole of the fault."""
    return list(np.flatnonzero(np.abs(direction) == 1).tolist())


def signal_rms(samples: Floats, direction: Floats) -> float:
    """What an SNR is against: the RMS, less the mean, of the channels that the fault spoils."""
    return float(np.sqrt(samples[:, spoiled_by(direction)].var(axis=0).mean()))


def faster(sound: Signals) -> Signals:
    return sound.holding(np.concatenate(list(resample(sound.chunks(), SPEED_UP))))


def _targets(sound: Signals) -> list[int]:
    """The chest leads, or every channel if there are none."""
    return columns_of(sound.names, CHEST) or list(range(len(sound.names)))


def _with_noise(sound: Signals, direction: Floats, snr_db: int, rng: np.random.Generator) -> Floats:
    level = signal_rms(sound.samples, direction) * 10 ** (-snr_db / 20)
    return np.asarray(sound.samples + level * rng.normal(size=(len(sound.samples), 1)) * direction)


def _noisy_channel(sound: Signals, bad: int, snr_db: int, rng: np.random.Generator) -> Trial:
    direction = np.eye(len(sound.names))[bad]
    return Trial(f"{snr_db} dB", _with_noise(sound, direction, snr_db, rng), [bad])


def in_each_channel(
    sound: Signals, limbs: Iterable[Floats], rng: np.random.Generator
) -> Iterator[Trial]:
    """`limbs` has the direction of each limb electrode that the table knows."""
    yield Trial(UNTOUCHED, sound.samples, with_float=True)
    for bad in _targets(sound):
        for snr_db in (0, 5, 10):
            yield _noisy_channel(sound, bad, snr_db, rng)._replace(with_float=True)
        yield Trial("reversed", with_gain(sound.samples, bad, REVERSED), [bad])
    for direction in limbs:
        noisy = _with_noise(sound, direction, 5, rng)
        yield Trial("limb electrode, 5 dB", noisy, spoiled_by(direction), with_float=True)


def at_each_snr(sound: Signals, rng: np.random.Generator) -> Iterator[Trial]:
    for snr_db in SNRS_DB:
        yield _noisy_channel(sound, int(rng.choice(_targets(sound))), snr_db, rng)


def at_5_db(sound: Signals, rng: np.random.Generator) -> Iterator[Trial]:
    yield Trial(UNTOUCHED, sound.samples)
    for bad in _targets(sound):
        yield _noisy_channel(sound, bad, 5, rng)
