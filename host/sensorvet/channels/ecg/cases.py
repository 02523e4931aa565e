"""What the ECG rules learn from: labelled records, and copies of sound ones with faults."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np

from sensorvet.arrays import Flags, Floats, Indices
from sensorvet.channels.ecg.faults import synthetic_interference, synthetic_motion, with_artefact
from sensorvet.channels.ecg.features import (
    CHEST_LEADS,
    DIRECTIONS,
    EVERY_LEAD,
    SHORTEST_FOR_NOISE,
    WINDOW,
    Summaries,
    features,
    first_window,
    screen,
)
from sensorvet.channels.ecg.records import Record
from sensorvet.channels.ecg.rules import ALL_LEADS
from sensorvet.channels.ecg.schema import LEAD_COUNT
from sensorvet.channels.leads import LEADS
from sensorvet.errors import InputError
from sensorvet.progress import track

MOTION_DB, INTERFERENCE_DB = -4, -3
# Synthetic faults of each kind.
FAULTS = 360
# A record that nobody marked lead by lead is not taken as sound if a lead spans more than this.
LARGEST_SOUND_SWING_UV = 7000
# I and V6 look the same way. Where they disagree in the QRS band, the arms may be exchanged.
LEAST_CORRELATION = 0.1

FEWEST_SOUND = 10
# The direction of a fault in each lead, and then in each limb electrode.
SOURCES = np.vstack([np.eye(LEAD_COUNT), DIRECTIONS])


class Faulty(NamedTuple):
    """Sound records with a synthetic fault: `record` is which, and `column` where the fault is."""

    windows: Summaries
    record: Indices
    column: Indices


class Cases(NamedTuple):
    """All that training sees. All but the faults are by record."""

    windows: Summaries
    # By lead. A lead that nobody marked is neither.
    good: Flags
    bad: Flags
    # 1, 0 or NaN.
    unacceptable: Floats
    # No lead is bad, and no cables are exchanged.
    sound: Flags
    # Whether people marked the leads one by one.
    marked: Flags
    chest_motion: Faulty
    limb_motion: Faulty
    interference: Faulty

    def of_records(self, chosen: Flags) -> Self:
        def kept(faulty: Faulty) -> Faulty:
            own = chosen[faulty.record]
            return Faulty(faulty.windows.rows(own), faulty.record[own], faulty.column[own])

        return type(self)(
            self.windows.rows(chosen),
            self.good[chosen],
            self.bad[chosen],
            self.unacceptable[chosen],
            self.sound[chosen],
            self.marked[chosen],
            kept(self.chest_motion),
            kept(self.limb_motion),
            kept(self.interference),
        )


def usable_leads(windows: Summaries) -> Flags:
    flat, rail, _ = screen(windows, ALL_LEADS)
    return ~flat & (rail <= 1)


def features_of(windows: Summaries, leads: Sequence[int] = EVERY_LEAD) -> Floats:
    return features(windows, np.isin(EVERY_LEAD, leads))


def _require_sound(count: int) -> None:
    if count < FEWEST_SOUND:
        raise InputError(
            f"learning the ECG rules takes {FEWEST_SOUND} records with no bad lead; got {count}"
        )


def _looks_sound(windows: Summaries) -> Flags:
    intact = usable_leads(windows) & (windows.swing < LARGEST_SOUND_SWING_UV)
    first, last, qrs = LEADS.index("I"), LEADS.index("V6"), windows.covariances[:, 0]
    least = LEAST_CORRELATION * np.sqrt(qrs[:, first, first] * qrs[:, last, last])
    return np.asarray(intact.all(axis=1) & (qrs[:, first, last] > least))


def cases_of(records: Sequence[Record]) -> Cases:
    """The first window of each record, and copies of sound ones with synthetic faults."""
    for each in records:
        samples = each.signals.samples[:WINDOW]
        if len(samples) < SHORTEST_FOR_NOISE or not np.isfinite(samples).all():
            raise InputError(f"{each.signals.source}: training takes 3 s or more, with no gap")
    _require_sound(len(records))
    windows = Summaries.of(
        [first_window(each.signals.samples) for each in track(records, "records")]
    )
    bad = np.array([each.bad for each in records])
    marked = np.array([each.marked for each in records])
    clinical = np.array([each.taken_as_sound for each in records])
    unacceptable = np.array([np.nan if r.acceptable is None else 1 - r.acceptable for r in records])
    sound = _looks_sound(windows) & ~bad.any(axis=1) & (unacceptable != 1)
    # Only where someone looked at each lead, so that a fault is added to none that has one.
    hosts = np.flatnonzero(sound & (marked | clinical))
    _require_sound(len(hosts))
    rng = np.random.default_rng(0)

    def faulty(
        columns: Sequence[int], make: Callable[[int, np.random.Generator], Floats], snr_db: float
    ) -> Faulty:
        chosen, places = np.resize(rng.permutation(hosts), FAULTS), rng.choice(columns, FAULTS)
        spoiled = []
        for number, place in zip(chosen, places, strict=True):
            samples = records[number].signals.samples[:WINDOW]
            artefact = make(len(samples), rng)
            spoiled.append(first_window(with_artefact(samples, SOURCES[place], artefact, snr_db)))
        return Faulty(Summaries.of(spoiled), chosen, places)

    return Cases(
        windows,
        ~bad & (marked | clinical)[:, None],
        bad,
        unacceptable,
        sound,
        marked,
        faulty(CHEST_LEADS, synthetic_motion, MOTION_DB),
        faulty(range(LEAD_COUNT, len(SOURCES)), synthetic_motion, MOTION_DB),
        faulty(range(LEAD_COUNT), synthetic_interference, INTERFERENCE_DB),
    )
