"""Why a sweep is bad or cannot be judged, and what to do about it."""

from sensorvet.bis.schema import Reason

CLEAN = "clean"
UNKNOWN = "unknown"
DELAY = "delay"

# The label of a bad sweep, unless it has a type. A table lists these in order, and then DELAY.
FAULT_LABELS = {reason: reason.name.lower() for reason in Reason if reason >= Reason.STEP}

EXPLANATIONS: dict[int, str] = {
    Reason.MISSING: "a reading is missing",
    Reason.CLIPPED: "readings are clipped: lower the gain or the current",
    Reason.OPEN: "open circuit: check that every lead and electrode is connected",
    Reason.SHORT: "short circuit: check that no leads or electrodes touch",
    Reason.RESISTOR: "resistance hardly changes with frequency: a resistor, not tissue",
    Reason.NOISY: "too noisy to show a shape",
    Reason.INDUCTIVE: "the load is inductive, or the sign of reactance needs --capacitive-sign",
    Reason.NO_ARC: "the points form no Cole arc",
    Reason.STOPS_LOW: "the sweep stops too low for this table, or before it shows the arc",
    Reason.STARTS_HIGH: "the sweep starts too high to show the arc",
    Reason.SPARSE: "too few distinct frequencies, or none near the arc's middle or the top",
    Reason.NOT_TISSUE: "no known error, but not the Cole arc of tissue either",
    Reason.STEP: "a step in the readings",
    Reason.OUTLIER: "an outlier",
    Reason.NOISE: "too much noise, with the furthest reading",
    Reason.SECOND_ARC: "a second arc, or another smooth departure from tissue and delay",
}

BAD_SWEEP_ADVICE: dict[int, str] = {
    Reason.STEP: "The subject moved, a contact shifted or the range changed during the sweep. "
    "Keep the subject still, secure the leads, and measure again.",
    Reason.OUTLIER: "One reading is off, as from interference at its frequency. Measure again, "
    "away from switching supplies and transmitters.",
    Reason.NOISE: "Raise the current or the averaging, and check the electrodes. If this noise is "
    "usual for the instrument, train a table on its clean sweeps.",
    Reason.SECOND_ARC: "One arc of tissue and a delay do not explain the sweep. Look for a poor "
    "electrode, metal near the subject, or slow movement, and measure again.",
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
    DELAY: "The leads or the instrument delay the signal. Use the fit, correct the sweep, or "
    "calibrate with these leads.",
}
