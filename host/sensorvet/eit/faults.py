"""The synthetic faults that `evaluate eit` puts into frames."""

from collections.abc import Iterator

import numpy as np

from sensorvet.arrays import Floats, Indices
from sensorvet.eit.ring import Ring
from sensorvet.eit.simulation import detached, drifting, frozen, opened, swapped, with_noise
from sensorvet.evaluation.sensors import SNRS_DB
from sensorvet.evaluation.trials import UNTOUCHED, Trial, injected
from sensorvet.progress import track

WINDOW = 13
# Conditions as SNR in dB and window, and how far apart two bad electrodes are.
NOISE = ((5, 1), (10, 1), (15, WINDOW))
APART = (1, 2, 5)
# In frames. Faults that need a reference start after LEARNING.
LEARNING = 60
NOISE_LASTS, OPEN_LASTS = 25, 100
# Empty frames before an instrument starts, and those that an electrode gets once it is put back.
IDLE, RECOVERY = 40, 65


def throughout(
    ring: Ring, sound: Floats, electrodes: int, rng: np.random.Generator
) -> Iterator[Trial]:
    """For a trained table: so many electrodes in turn are bad in every frame."""
    yield Trial(UNTOUCHED, sound, with_float=True)
    yield Trial(f"{UNTOUCHED}, windows of {WINDOW}", sound, window=WINDOW)
    chosen = rng.permutation(ring.electrodes)[:electrodes].tolist()
    for turn, bad in enumerate(track(chosen, "electrodes")):
        for snr_db, window in NOISE:
            condition = f"{snr_db} dB" + (f", windows of {window}" if window > 1 else "")
            noisy = with_noise(ring, sound, [bad], snr_db, rng)
            with_float = turn == 0 and window == 1
            yield Trial(condition, noisy, [bad], window=window, with_float=with_float)
        two = [bad, (bad + APART[turn % len(APART)]) % ring.electrodes]
        yield Trial("two at 5 dB", with_noise(ring, sound, two, 5, rng), two)
        yield Trial("detached", detached(ring, sound, bad, rng), [bad])
        yield Trial("drifting", drifting(ring, sound, bad), [bad])
        yield Trial("frozen", frozen(ring, sound, bad), [bad])


def at_each_snr(ring: Ring, sound: Floats, rng: np.random.Generator) -> Iterator[Trial]:
    for snr_db in track(SNRS_DB, "SNR"):
        bad = [int(rng.integers(ring.electrodes))]
        yield Trial(f"{snr_db} dB", with_noise(ring, sound, bad, snr_db, rng), bad)


def moving_noise(
    ring: Ring, sound: Floats, snr_db: float, rng: np.random.Generator
) -> tuple[Trial, Indices]:
    """After the learning, noise goes to another electrode every NOISE_LASTS frames.

    The second result is the noisy electrode in each of those frames.
    """
    count, after = ring.electrodes, slice(LEARNING, None)
    stretches = np.arange(len(sound) - LEARNING) // NOISE_LASTS
    bad = (rng.integers(1, count, len(sound)).cumsum() % count)[stretches]
    everywhere = with_noise(ring, sound, range(count), snr_db, rng)
    where = np.zeros(sound.shape, bool)
    where[after] = ring.members(sound.shape[1])[bad]
    return Trial(f"named at {snr_db} dB", injected(sound, everywhere, where), counted=after), bad


def lasting(ring: Ring, sound: Floats, bad: int, rng: np.random.Generator) -> Iterator[Trial]:
    """For a table that learns from the stream: faults that it must not learn as normal."""
    frames, first = sound[: LEARNING + OPEN_LASTS + 2 * RECOVERY], sound[:LEARNING]
    while_open = opened(ring, frames, bad, rng)
    # A repeated frame is never judged, and some instruments repeat their first.
    fresh = np.append(True, np.diff(first, axis=0).any(axis=1))
    yield Trial("open from the first frame", while_open[:LEARNING], [bad], fresh)

    idle = np.zeros((IDLE, sound.shape[1]))
    idled = np.vstack([idle, first, while_open[LEARNING : LEARNING + OPEN_LASTS]])
    yield Trial("open after idling", idled, [bad], slice(IDLE + LEARNING, None))

    put_back = injected(frames, while_open, slice(OPEN_LASTS))
    yield Trial("ok once put back", put_back, counted=slice(OPEN_LASTS + RECOVERY, None))

    pair = [bad, (bad + 1) % ring.electrodes]
    yield Trial("neighbours swapped", swapped(ring, first, *pair), pair, fresh)

    if len(later := sound[LEARNING:]):
        drifted = np.vstack([first, drifting(ring, later, bad)])
        yield Trial("drifting", drifted, [bad], slice(LEARNING, None))
