"""Float model of c_core/src/channels/ecg/features.c: the numbers that the ECG rules weigh."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.channels.ecg.schema import (
    BRIEF_PAUSE_SHIFT,
    CHEST_MEAN,
    COLUMNS,
    FIRST_CORRELATION,
    FIRST_LIMB,
    FIRST_PARTIAL,
    LEAD_COUNT,
    LIMB_LEAD_COUNT,
    NOISE_FLOOR,
    PAUSE_MARGIN,
    RIDGE_SHIFT,
    Level,
)
from sensorvet.channels.leads import LIMBS, derivations
from sensorvet.channels.schema import FAST_BAND, PEAK
from sensorvet.channels.windows import Window, summarize, summarize_stream

RATE_HZ = 500
WINDOW = 10 * RATE_HZ
# High-pass corners of 10 Hz, which keeps the QRS complex, and 1.2 Hz, which keeps motion too.
BANDS = (3, 6)
# No lead is flat for 0.4 s, unless the whole record rests on a quiet baseline between its beats.
FLAT_SAMPLES = 200
# A heart that is silent for longer beats fewer than 24 times a minute.
LONGEST_PAUSE = 1250
RAIL_SAMPLES = 24
# A clipped wave leaves its rail at a corner. A baseline is left by one step of the converter.
CORNER_UV = 10
# Beyond any heart, however brief. Smaller swings are left to a rule.
SWING_UV = 12000
# A shorter window may hold no beat, and skips the noise test and all other rules.
SHORTEST_FOR_NOISE = 3 * RATE_HZ
# The share of each lead's power that is added to it, so that the covariance has an inverse.
RIDGE = 2.0**-RIDGE_SHIFT

EVERY_LEAD, LIMB = tuple(range(LEAD_COUNT)), tuple(range(LIMB_LEAD_COUNT))
CHEST_LEADS = range(LIMB_LEAD_COUNT, LEAD_COUNT)
DIRECTIONS = np.array(list(LIMBS.values()))
# The two leads of each correlation.
PAIRS = np.tril_indices(LEAD_COUNT, -1)
# The rows of levels that each band has one of.
POWERS = [Level.QRS_POWER, Level.WIDE_POWER]
PRECISIONS = [Level.QRS_PRECISION, Level.WIDE_PRECISION]
MAGNITUDES = [Level.QRS_MAGNITUDE, Level.WIDE_MAGNITUDE]


def levels(rows: Sequence[Level], *columns: int) -> list[int]:
    """The places of these levels among the features."""
    return [row * COLUMNS + column for column in columns for row in rows]


def nearest_chest_leads(lead: int, count: int) -> tuple[int, ...]:
    """So many chest leads in a row, around this one."""
    first = int(np.clip(lead - 1, CHEST_LEADS.start, LEAD_COUNT - count))
    return tuple(range(first, first + count))


def correlations(leads: Sequence[int], partial: bool) -> list[int]:
    """The places of the correlations between these leads, but for those of two limb leads."""
    wanted = np.isin(PAIRS, leads).all(axis=0) & np.isin(PAIRS[0], CHEST_LEADS)
    first = FIRST_PARTIAL if partial else FIRST_CORRELATION
    return [first + int(n) for n in np.flatnonzero(wanted)]


class Summaries(NamedTuple):
    """Many windows of 12 leads in microvolts, as `Window` has one. The first axis is the window."""

    length: Floats
    covariances: Floats
    magnitudes: Floats
    swing: Floats
    flat: Floats
    second_longest_run: Floats
    rail: Floats

    @classmethod
    def of(cls, windows: Sequence[Window]) -> Self:
        return cls(*(np.array([getattr(each, name) for each in windows]) for name in cls._fields))

    def rows(self, chosen: Flags) -> Self:
        return type(self)(*(field[chosen] for field in self))

    def mixed(self, matrix: Floats) -> Self:
        """With the covariances of `samples @ matrix`. The rest is left as it is."""
        return self._replace(covariances=matrix.T @ self.covariances @ matrix)


def first_window(samples: Floats) -> Window:
    return summarize(np.rint(samples[:WINDOW]), BANDS, PEAK, CORNER_UV)


def all_windows(samples: Floats, length: int = WINDOW) -> Summaries:
    return Summaries.of(list(summarize_stream(np.rint(samples), length, BANDS, PEAK, CORNER_UV)))


def screen(windows: Summaries, present: Flags) -> tuple[Flags, Floats, Floats]:
    """By window and lead: whether it is flat, and its scores for clipping and for swing.

    The kernel also lets a short window have the pauses of the one before it.
    """
    length = windows.length[:, None]
    runs = np.where(length < SHORTEST_FOR_NOISE, windows.flat, windows.second_longest_run)
    pause = np.sort(runs[:, present], axis=1)[:, [(present.sum() - 1) // 2]]
    # A run that fills the window, with length - 1 repeats, is no pause unless that is brief.
    plausible = np.clip(length - 2, LONGEST_PAUSE >> BRIEF_PAUSE_SHIFT, LONGEST_PAUSE)
    limit = np.minimum(PAUSE_MARGIN * pause, plausible)
    flat = windows.flat > np.maximum(limit, FLAT_SAMPLES)
    rail = windows.rail * np.minimum(WINDOW / length, 1) / RAIL_SAMPLES
    return flat & present, rail * present, windows.swing * present / SWING_UV


def completion(present: Flags) -> Floats:
    """`samples @ matrix` derives the absent limb leads from any two. Other absent leads are 0."""
    matrix = np.diag(present.astype(float))
    for lead, sources, weights in derivations():
        if not matrix[:, lead].any() and matrix[:, sources].any(axis=0).all():
            matrix[:, lead] = matrix[:, sources] @ weights
    return matrix


def _diagonals(matrices: Floats) -> Floats:
    return matrices.diagonal(0, -2, -1)


def _correlations(matrices: Floats) -> Floats:
    (rows, columns), diagonals = PAIRS, _diagonals(matrices)
    return np.asarray(
        matrices[:, rows, columns] / np.sqrt(diagonals[:, rows] * diagonals[:, columns])
    )


def features(windows: Summaries, present: Flags) -> Floats:
    """One row a window. `present` is by lead."""
    covariances = windows.mixed(completion(present)).covariances
    ridge = RIDGE * _diagonals(covariances) + NOISE_FLOOR
    covariances = covariances + np.eye(LEAD_COUNT) * ridge[..., None]
    inverses = np.asarray(np.linalg.inv(covariances), float)
    limb_precisions = ((DIRECTIONS @ inverses) * DIRECTIONS).sum(axis=3)
    magnitudes = windows.magnitudes + 1 / windows.length[:, None, None]

    table = np.zeros((len(covariances), len(Level), COLUMNS))
    table[:, POWERS, :LEAD_COUNT] = np.log2(_diagonals(covariances))
    table[:, PRECISIONS, :LEAD_COUNT] = np.log2(_diagonals(inverses))
    table[:, PRECISIONS, FIRST_LIMB:CHEST_MEAN] = np.log2(limb_precisions)
    table[:, MAGNITUDES, :LEAD_COUNT] = np.log2(magnitudes)
    table[:, Level.SWING, :LEAD_COUNT] = np.log2(windows.swing + 1)
    table[..., CHEST_MEAN] = table[..., CHEST_LEADS].mean(axis=2)
    correlated = [_correlations(each[:, FAST_BAND]) for each in (covariances, inverses)]
    return np.hstack([table.reshape(len(table), -1), *correlated])
