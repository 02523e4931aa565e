"""The identities that a metabolic cart's columns obey."""

from collections.abc import Collection, Iterator, Mapping
from math import log2, sqrt

from sensorvet.pca.relations.formulas import (
    TOLERANCE,
    Formula,
    Operand,
    Relation,
    product_of,
    sum_of,
)
from sensorvet.pca.relations.schema import Use

ROOM_AIR = {"FiO2": 20.93, "FiCO2": 0.04}
# From the breathed volume, warm and wet, to that of dry gas at 0 degrees C: 5,000 m to sea level.
DRY_SHARE = (0.35, 1.05)
BODY_MASS_KG = (5, 700)
# Dry pressure for each percent of a gas, in kPa or mmHg.
PRESSURE = (0.3, 12)


def _product(
    text: str,
    powers: Mapping[Operand, float],
    equals: float | tuple[float, float] = 1,
    share: float = TOLERANCE,
) -> Relation:
    """`equals` is the product's value, or the range of one that is learned."""
    low, high = equals if isinstance(equals, tuple) else (equals, equals)
    formula = product_of(powers, 1 / sqrt(low * high), share)
    return Relation(text, formula, Use.LEARNS_SCATTER, log2(high / low) / 2)


def _trend(text: str, powers: Mapping[Operand, float], usual: float, sensor: Use) -> Relation:
    """A ratio that moves little from one breath to the next."""
    return Relation(
        f"{text} moves slowly", product_of(powers, 1 / usual, 0.2), Use.TIE_BREAK | sensor
    )


def _less_inspired(name: str, inspired: str, sign: int, given: Collection[str]) -> Formula:
    if inspired in given:
        return sum_of({name: sign, inspired: -sign})
    return sum_of({name: sign}, -sign * ROOM_AIR[inspired])


def _oxygen_taken(oxygen: str, dioxide: str, given: Collection[str]) -> Formula:
    """In percent of the expired gas, by Haldane: as much nitrogen goes out as came in."""
    expired = sum_of({oxygen: -1, dioxide: -1}, 100)
    if not ROOM_AIR.keys() <= set(given):
        share = ROOM_AIR["FiO2"] / (100 - sum(ROOM_AIR.values()))
        return sum_of({oxygen: -1 - share, dioxide: -share}, 100 * share)
    inspired = sum_of({"FiO2": -1, "FiCO2": -1}, 100)
    return sum_of({oxygen: -1, product_of({"FiO2": 1, expired: 1, inspired: -1}): 1})


def _breathing() -> Iterator[Relation]:
    yield _product("VE = Rf VT", {"Rf": 1, "VT": 1, "VE": -1})
    yield _product("Ttot = 60 / Rf", {"Rf": 1, "Ttot": 1}, 60)
    yield _product("Ti + Te = 60 / Rf", {"Rf": 1, sum_of({"Ti": 1, "Te": 1}): 1}, 60)
    yield _product("Ti/Ttot = Ti Rf / 60", {"Ti": 1, "Rf": 1, "Ti/Ttot": -1}, 60)
    yield _product("VT/Ti = VT / Ti", {"VT": 1, "Ti": -1, "VT/Ti": -1})
    yield _product("BR = 100 (1 - VE / MVV)", {"VE": 1, sum_of({"BR": -1}, 100): -1}, (0.05, 8))


def _gas_exchange(given: Collection[str]) -> Iterator[Relation]:
    dry = (10 * DRY_SHARE[0], 10 * DRY_SHARE[1])
    taken = _oxygen_taken("FeO2", "FeCO2", given)
    added = _less_inspired("FeCO2", "FiCO2", 1, given)
    yield _product("RQ = VCO2 / VO2", {"VCO2": 1, "VO2": -1, "RQ": -1})
    yield _product("VO2 = K VE (FiO2 h - FeO2)", {"VO2": 1, "VE": -1, taken: -1}, dry)
    yield _product("VCO2 = K VE (FeCO2 - FiCO2)", {"VCO2": 1, "VE": -1, added: -1}, dry)
    yield _product("VO2/kg = VO2 / mass", {"VO2": 1, "VO2/kg": -1}, BODY_MASS_KG)
    yield _product("METS = VO2/kg / 3.5", {"VO2/kg": 1, "METS": -1}, (2, 7))
    yield _product("VO2/HR = VO2 / HR", {"VO2": 1, "HR": -1, "VO2/HR": -1})
    for gas in ("VO2", "VCO2"):
        # Newer carts take the mask's dead space off each breath.
        volume = product_of({f"VE/{gas}": 1, gas: 1, "Rf": -1}, 1e-3, TOLERANCE)
        text = f"VE/{gas} = Rf (VT - dead space) / {gas}"
        yield Relation(text, sum_of({"VT": 1, volume: -1}, -0.1, 0.005), Use.LEARNS_SCATTER, 0.15)
    yield _product("VE/VO2 VO2 = VE/VCO2 VCO2", {"VE/VO2": 1, "VO2": 1, "VE/VCO2": -1, "VCO2": -1})


def _gas_contents() -> Iterator[Relation]:
    for gas in ("O2", "CO2"):
        yield _product(f"{gas}exp = VT Fe{gas}", {f"{gas}exp": 1, "VT": -1, f"Fe{gas}": -1}, 10)
        yield _product(f"Pet{gas} = K Fet{gas}", {f"Pet{gas}": 1, f"Fet{gas}": -1}, PRESSURE)
    yield _product("PeO2 = K FeO2", {"PeO2": 1, "FeO2": -1}, PRESSURE)
    # Only some carts count the inspired CO2 in.
    exhaled = sum_of({"PeCO2": 1}, -0.15, 0.15)
    yield _product("PeCO2 = K VCO2 / VE", {exhaled: 1, "VE": 1, "VCO2": -1}, (0.08, 1.3))


def _energy() -> Iterator[Relation]:
    # COSMED's models weigh the two gases a little differently.
    cosmed, weir = sum_of({"VO2": 1, "VCO2": 0.305}), sum_of({"VO2": 1, "VCO2": 0.2817})
    yield _product("EEkc = K (VO2 + 0.3 VCO2)", {"EEkc": 1, cosmed: -1}, (4.5, 7), 0.012)
    yield _product("Energie = K (VO2 + 0.28 VCO2)", {"Energie": 1, weir: -1}, (4.5, 7), 0.002)
    yield _product("REE/kg = Energie / mass", {"Energie": 1, "REE/kg": -1}, BODY_MASS_KG)
    # Neither holds where a fuel is clipped to zero. A term of weight 0 makes KH a condition.
    unburnt = sum_of({"VO2": 1, "VCO2": -1, "KH": 0}, 0, 3)
    yield _product("Fett = K (VO2 - VCO2)", {"Fett": 1, unburnt: -1}, (18, 30), 0.02)
    yield _product(
        "Energie = Fett + KH", {"Energie": 1, sum_of({"Fett": 1, "KH": 1}): -1}, (1, 1.5)
    )


def _trends() -> Iterator[Relation]:
    yield _trend("VE / VO2", {"VE": 1, "VO2": -1}, 0.027, Use.O2)
    yield _trend("VE / VCO2", {"VE": 1, "VCO2": -1}, 0.03, Use.CO2)
    powers: dict[Operand, float] = {"VCO2": 1, "VO2": -1, "FO2et": 1, "FetCO2": -1}
    yield _trend("RQ / end-tidal RQ", powers, 1, Use.NONE)


def identities(given: Collection[str]) -> list[Relation]:
    """Those that the `given` quantities allow. Inspired gas that is not given is room air."""
    every = *_breathing(), *_gas_exchange(given), *_gas_contents(), *_energy(), *_trends()
    return [each for each in every if each.formula.needs <= set(given)]


def end_tidal_checks(given: Collection[str]) -> list[Relation]:
    """Dead space dilutes both gases alike, so the mixed and the end-tidal gas have about one RQ.

    A sensor that moves only the mixed gas breaks that. Training sets the constants and the limit.
    """
    taken = _oxygen_taken("FetO2", "FetCO2", given)
    quotient = product_of({"VCO2": 1, "VO2": -1, taken: 1, "FetCO2": -1}, share=100)
    every = (
        Relation("RQ ~ end-tidal RQ", quotient, Use.O2 | Use.CO2 | Use.NO_REPAIR),
        _trend("VO2 / (VE FetO2)", {"VO2": 1, "VE": -1, taken: -1}, 6, Use.O2),
        _trend("VCO2 / (VE FetCO2)", {"VCO2": 1, "VE": -1, "FetCO2": -1}, 6, Use.CO2),
    )
    return list(every) if all(each.formula.needs <= set(given) for each in every) else []
