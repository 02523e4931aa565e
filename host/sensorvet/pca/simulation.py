"""Synthetic breaths, and a failing oxygen sensor in any breaths."""

from collections.abc import Sequence

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.cart.identities import ROOM_AIR
from sensorvet.pca.columns import matching
from sensorvet.recordings.signals import Signals

INSPIRED_O2 = ROOM_AIR["FiO2"]
# From the breathed volume, warm and wet, to that of dry gas at 0 degrees C.
DRY_SHARE = 0.82
UNITS = {
    "Rf": "b/min",
    "VT": "l",
    "VE": "l/min",
    "VO2": "ml/min",
    "VCO2": "ml/min",
    "FeO2": "%",
    "FeCO2": "%",
    "R": "",
    "VE/VO2": "",
    "VE/VCO2": "",
    "HR": "bpm",
    "VO2/HR": "ml/bpm",
}


def simulate(breaths: int = 300, seed: int = 0) -> Signals:
    """Bouts of exercise, with the identities that a metabolic cart's columns obey."""
    rng = np.random.default_rng(seed)
    effort = (1 - np.cos(np.arange(breaths) / 20)) / 2

    def around(low: float, high: float, scatter: float) -> Floats:
        return np.asarray(
            (low + (high - low) * effort) * np.exp(scatter * rng.normal(size=breaths))
        )

    rate, volume, heart = around(15, 36, 0.08), around(0.8, 2.3, 0.08), around(75, 170, 0.01)
    ventilation, taken = rate * volume, around(4.6, 4.1, 0.03)
    given = taken * around(0.8, 1.05, 0.02)
    oxygen, dioxide = (10 * DRY_SHARE * ventilation * share for share in (taken, given))
    columns = [
        rate,
        volume,
        ventilation,
        oxygen,
        dioxide,
        INSPIRED_O2 - taken,
        given,
        dioxide / oxygen,
        1000 * ventilation / oxygen,
        1000 * ventilation / dioxide,
        heart,
        oxygen / heart,
    ]
    return Signals.of(
        np.column_stack(columns), list(UNITS), list(UNITS.values()), None, "synthetic breaths"
    )


def with_failing_oxygen(rows: Floats, names: Sequence[str], gain: float, end_tidal: bool) -> Floats:
    """The sensor overstates the oxygen taken up, and the cart works everything out from that."""
    faulty = rows.copy()
    gases = rows[:, [matching(names, name).argmax() for name in ("VO2", "VCO2")]]
    faulty[:, matching(names, r"VO2.*|METS|predVO2")] *= gain
    faulty[:, matching(names, r"VE/VO2|R|RQ|RER|npRQ")] /= gain
    # Energy and fuels are linear in the two gases, with weights that differ among carts.
    for column in np.flatnonzero(matching(names, r"EE.*|Pow|(FAT|CHO)(g|kc)")):
        used = rows[:, column] > 0
        slope = np.linalg.lstsq(gases[used], rows[used, column])[0][0]
        faulty[:, column] = (rows[:, column] + slope * (gain - 1) * gases[:, 0]).clip(0)
    # Each fraction that moves, and the column that is in proportion to it.
    moved = {"FeO2": "O2exp", "FetO2": "PetO2"} if end_tidal else {"FeO2": "O2exp"}
    for fraction, follows in moved.items():
        for column in np.flatnonzero(matching(names, fraction)):
            faulty[:, column] = INSPIRED_O2 - gain * (INSPIRED_O2 - rows[:, column])
            before = np.where(rows[:, [column]], rows[:, [column]], np.inf)
            faulty[:, matching(names, follows)] *= faulty[:, [column]] / before
    fuels = faulty[:, matching(names, "(FAT|CHO)kc")]
    if fuels.shape[1] == matching(names, "(FAT|CHO)%").sum() == 2:
        faulty[:, matching(names, "(FAT|CHO)%")] = (
            100 * fuels / fuels.sum(axis=1, keepdims=True).clip(1)
        )
    return faulty
