"""Frames, and which ring they are of."""

import logging
from dataclasses import dataclass, fields

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.eit.ring import USUAL_SIZES, Ring
from sensorvet.errors import InputError
from sensorvet.formats.vendors import swisstom
from sensorvet.recordings.signals import Signals

SWISSTOM = Ring(swisstom.ELECTRODES, swisstom.USUAL_SKIP)
# Values in a row of these makers' exports.
SWISSTOM_WIDTH, TIMPEL_WIDTH = 736, 1030
# A matrix with shorter sides than this is more likely to hold other signals.
WIDE = 64

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Frames(Signals):
    """Full or half frames, in the order of their ring."""

    ring: Ring = Ring()  # noqa: RUF009, as a ring is immutable
    # The file itself says which ring it is of.
    stated: bool = False

    @staticmethod
    def from_signals(signals: Signals, ring: Ring, stated: bool = False) -> "Frames":
        shared = {each.name: getattr(signals, each.name) for each in fields(Signals)}
        return Frames(**shared | {"named": False}, ring=ring, stated=stated)


def table_for(ring: Ring) -> str:
    """Advice on how to get one."""
    builtin = {Ring(): "builtin:eit16", SWISSTOM: "builtin:eit32"}.get(ring)
    return (
        f"use {builtin}" if builtin else f"make a table with `sensorvet train eit {ring.options}`"
    )


def require_ring(recording: Signals, ring: Ring) -> None:
    if isinstance(recording, Frames) and recording.stated and recording.ring != ring:
        raise InputError(
            f"{recording.source}: was recorded on {recording.ring}, not on {ring}; "
            f"{table_for(recording.ring)}"
        )


def stated_ring(
    recording: Signals, electrodes: int | None, skip: int, measure_skip: int | None
) -> Ring | None:
    """The ring that these frames were read with, unless the options name another."""
    if not isinstance(recording, Frames):
        return None
    own = recording.ring
    if electrodes and electrodes != own.electrodes:
        own = Ring(electrodes)
    measuring = own.measure_skip if measure_skip is None else measure_skip
    asked = Ring(own.electrodes, skip or own.skip, measuring)
    require_ring(recording, asked)
    return asked


def _adjacent_readings(width: int, skip: int) -> Ring | None:
    """A ring that drives with this skip, or else opposite, and measures between neighbours."""
    rings = (Ring(n, skip or n // 2 - 1, 0) for n in USUAL_SIZES if skip < n // 2)
    return next((ring for ring in rings if width == len(ring.pairs)), None)


def usual_ring(width: int, skip: int = 0) -> Ring | None:
    """The ring that frames of this many values are most likely of."""
    if width == SWISSTOM_WIDTH:
        return SWISSTOM
    return Ring.holding(width, skip) or _adjacent_readings(width, skip)


def fits_a_ring(width: int) -> bool:
    """Whether frames of 8, 16 or 32 electrodes can have this many values."""
    return usual_ring(width) is not None


def width_hint(width: int) -> str:
    """The end of a message on frames that do not fit: what else they might be."""
    if width == TIMPEL_WIDTH:
        return ". That is a Timpel export, which holds images and no voltages"
    ring = usual_ring(width)
    return f". {width} values fit {ring}: {table_for(ring)}" if ring else ""


def ring_for(
    width: int,
    source: str,
    electrodes: int | None = None,
    skip: int = 0,
    measure_skip: int | None = None,
) -> Ring:
    """The ring that the options give. What they leave open follows from the values in a frame."""
    counts = [electrodes] if electrodes else [n for n in USUAL_SIZES if skip < n // 2]
    rings = [
        Ring(n, skip, measure_skip) for n in counts if electrodes or (measure_skip or 0) < n // 2
    ]
    if ring := next((ring for ring in rings if width in ring.widths), None):
        return ring
    if not electrodes and measure_skip is None and (ring := usual_ring(width, skip)):
        log.info("%s: taking %d values a frame to be of %s", source, width, ring)
        return ring
    if electrodes:
        return rings[0]
    raise InputError(
        f"{source}: {width} values a frame fit no ring of 8, 16 or 32; give --electrodes"
        + width_hint(width)
    )


def typical_sizes(frames: Floats) -> Floats:
    """The median magnitudes in the frames with the strongest signal, which leaves idling out."""
    sizes = np.abs(np.nan_to_num(frames, posinf=0, neginf=0))
    levels = np.median(sizes, axis=1)
    return np.asarray(np.median(sizes[2 * levels >= np.quantile(levels, 0.95)], axis=0))
