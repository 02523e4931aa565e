"""Why a sweep cannot be judged, and what to do about each type of error."""

from enum import IntEnum


class Reason(IntEnum):
    """As `sv_bis_reason`."""

    JUDGED = 0
    MISSING = 1
    CLIPPED = 2
    OPEN = 3
    SHORT = 4
    RESISTOR = 5
    NOISY = 6
    INDUCTIVE = 7
    NO_ARC = 8
    STOPS_LOW = 9
    STARTS_HIGH = 10
    SPARSE = 11
    NOT_TISSUE = 12


EXPLANATIONS: dict[int, str] = {
    Reason.MISSING: "a reading is missing",
    Reason.CLIPPED: "readings are clipped: lower the gain or the current",
    Reason.OPEN: "open circuit: check that every lead and electrode is connected",
    Reason.SHORT: "short circuit: check that no leads or electrodes touch",
    Reason.RESISTOR: "resistance hardly changes with frequency: a resistor, not tissue",
    Reason.NOISY: "too noisy to show a shape",
    Reason.INDUCTIVE: "the load is inductive, or the sign of reactance needs --capacitive-sign",
    Reason.NO_ARC: "the points form no Cole arc",
    Reason.STOPS_LOW: "the sweep stops too far below the table's top frequency to show a tail",
    Reason.STARTS_HIGH: "the sweep starts too high to show the arc",
    Reason.SPARSE: "too few points near the arc's middle or the top frequency",
    Reason.NOT_TISSUE: "no known error, but not the Cole arc of tissue either",
}

ADVICE = {
    "A": "Hook: strong stray capacitance. Shorten and separate the leads, keep the subject away "
    "from earthed metal, and measure again or correct the sweep.",
    "B": "Slight stray capacitance, at the highest frequencies only. Separate the leads, or "
    "correct the sweep.",
    "C": "Stray capacitance that reaches down towards the arc. Separate the leads and lift them "
    "off metal, or correct the sweep.",
    "D": "Resistance rises at the top, likely from unequal electrode contact. Clean the skin and "
    "replace the electrodes.",
    "E": "Reactance turns inductive, likely from cross-talk or an uncorrected lead delay. Route "
    "current and voltage leads apart, and calibrate with these leads.",
    "F": "Reactance turns inductive and resistance rises: likely unequal contact with cross-talk. "
    "Replace the electrodes and route the leads apart.",
}
