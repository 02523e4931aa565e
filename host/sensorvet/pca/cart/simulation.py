"""A synthetic ramp test, with the columns and the rounding of a full export."""

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.cart.identities import ROOM_AIR
from sensorvet.recordings.signals import Signals

INSPIRED_O2, INSPIRED_CO2 = ROOM_AIR["FiO2"], ROOM_AIR["FiCO2"]
# At body temperature.
WATER_VAPOUR_MMHG = 47
DEAD_SPACE_L = 0.07


def simulate_cart(
    breaths: int = 450, seed: int = 0, *, mass_kg: float = 73, pressure_mmhg: float = 750
) -> Signals:
    """From rest to exhaustion. The body mass and the day's air pressure set the constants."""
    rng = np.random.default_rng(seed)
    effort = np.linspace(0, 1, breaths)

    def scattered(course: Floats, scatter: float) -> Floats:
        return np.asarray(course * np.exp(scatter * rng.normal(size=breaths)))

    dry = pressure_mmhg - WATER_VAPOUR_MMHG
    # From the breathed volume, warm and wet, to that of dry gas at 760 mmHg and 273 K.
    k = dry / 760 * 273 / 310
    cycle = np.round(60 / scattered(14 + 36 * effort**2, 0.1), 2)
    inhaling = np.round(cycle * scattered(0.42 + 0.06 * effort, 0.05), 2)
    rate, volume = 60 / cycle, scattered((0.8 + 2 * effort) * mass_kg / 73, 0.08)
    ventilation, heart = rate * volume, np.rint(scattered(70 + 115 * effort, 0.01))
    taken = scattered(4 + 3 * effort - 3.6 * effort**2, 0.04)
    quotient = scattered(0.82 + 0.35 * effort**3, 0.02)
    oxygen, dioxide = 10 * k * ventilation * taken, 10 * k * ventilation * taken * quotient

    def fractions(dilution: Floats | float) -> tuple[Floats, Floats]:
        inhaled = 1 + taken * dilution * (1 - quotient) / 100
        return (
            INSPIRED_O2 * inhaled - taken * dilution,
            INSPIRED_CO2 * inhaled + taken * dilution * quotient,
        )

    mixed, end_tidal = fractions(1), fractions(scattered(1.4 - 0.2 * effort, 0.02))
    useful, energy = 1000 * (ventilation - DEAD_SPACE_L * rate), 5.616 * oxygen + 1.584 * dioxide
    columns = {
        "Rf": (rate, "1/min", 2),
        "VT": (volume, "L", 3),
        "VE": (ventilation, "L/min", 3),
        "VO2": (oxygen, "mL/min", 2),
        "VCO2": (dioxide, "mL/min", 2),
        "RQ": (quotient, "", 2),
        "O2exp": (10 * volume * mixed[0], "mL", 1),
        "CO2exp": (10 * volume * mixed[1], "mL", 1),
        "VE/VO2": (useful / oxygen, "", 1),
        "VE/VCO2": (useful / dioxide, "", 1),
        "VO2/Kg": (oxygen / mass_kg, "mL/min/Kg", 2),
        "METS": (oxygen / mass_kg / 3.5, "", 1),
        "HR": (heart, "bpm", 0),
        "VO2/HR": (oxygen / heart, "mL/beat", 1),
        "FeO2": (mixed[0], "%", 2),
        "FeCO2": (mixed[1], "%", 2),
        "FetO2": (end_tidal[0], "%", 2),
        "FetCO2": (end_tidal[1], "%", 2),
        "FiO2": (np.full(breaths, INSPIRED_O2), "%", 2),
        "FiCO2": (np.full(breaths, INSPIRED_CO2), "%", 2),
        "PeO2": (mixed[0] * dry / 100, "mmHg", 0),
        "PeCO2": (mixed[1] * dry / 100, "mmHg", 0),
        "PetO2": (end_tidal[0] * dry / 100, "mmHg", 0),
        "PetCO2": (end_tidal[1] * dry / 100, "mmHg", 0),
        "EEkc": (energy, "kcal/day", 0),
        "EEh": (energy / 24, "kcal/h", 1),
        "EEm": (energy / 1440, "kcal/min", 2),
        "EEkg": (energy / mass_kg, "kcal/Kg/day", 1),
        "Ti": (inhaling, "s", 2),
        "Te": (cycle - inhaling, "s", 2),
        "Ttot": (cycle, "s", 2),
        "Ti/Ttot": (inhaling / cycle, "", 2),
        "BR": (100 - 100 * ventilation / (2.7 * mass_kg), "%", 1),
        "VT/Ti": (volume / inhaling, "L/s", 2),
    }
    samples = np.column_stack([np.round(values, digits) for values, _, digits in columns.values()])
    units = [unit for _, unit, _ in columns.values()]
    return Signals.of(samples, list(columns), units, None, "a synthetic ramp test")
