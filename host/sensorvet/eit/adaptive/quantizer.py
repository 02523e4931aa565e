"""From the default method's coefficients to its sections, and its directions back."""

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.eit.adaptive import schema
from sensorvet.eit.adaptive.coefficients import Coefficients
from sensorvet.eit.adaptive.schema import DIRECTION_BITS, DIRECTION_OFFSET, Settings
from sensorvet.eit.schema import BASIS_TAG, CHANGE_BITS, FACTORS_TAG, RECIPROCALS_TAG, Shape
from sensorvet.table import Table, pack_halfwords, pack_matrices, pack_words
from sensorvet.table.fixed_point import quantize


def _padding(width: int) -> int:
    """The kernel's rows are a multiple of 4 long."""
    return -width % 4


def _pack_directions(directions: Floats) -> bytes:
    halfwords = quantize(directions, DIRECTION_BITS, "the directions")
    padded = np.pad(halfwords, [(0, 0), (0, _padding(directions.shape[1]))])
    return pack_halfwords((padded + DIRECTION_OFFSET).clip(0, 2 * DIRECTION_OFFSET - 1))


def directions_of(table: Table) -> Floats:
    """The directions that a table starts from, one a row."""
    count, width = Settings.read(table).directions, Shape.read(table).width
    halfwords = np.frombuffer(table.sections[schema.FIRST_DIRECTIONS_TAG], "<i2")
    padded = halfwords.reshape(count, width + _padding(width))
    return np.asarray((padded[:, :width] - DIRECTION_OFFSET) / 2**DIRECTION_BITS)


def sections_of(model: Coefficients) -> dict[str, bytes]:
    start, limits = model.head_start, model.limits
    settings = Settings(
        measure_skip=model.ring.steps[1] - 1,
        peer_groups=len(model.peers),
        directions=len(model.directions),
        learning_frames=limits.learning_frames,
        head_start_frames=start.frames if start else 0,
        window_factor=limits.window,
        gross_ratio=limits.gross,
        contact_ratio=limits.contact,
        noise_ratio=limits.noise,
        drift_ratio=limits.drift,
    )
    sections = {
        Settings.TAG: settings.pack(),
        BASIS_TAG: pack_matrices(model.basis[None]),
        schema.TRANSPOSED_BASIS_TAG: pack_matrices(model.basis.T[None]),
        FACTORS_TAG: pack_matrices(model.leave_out),
        RECIPROCALS_TAG: pack_halfwords(model.reciprocals),
        schema.PEERS_TAG: pack_halfwords(model.peers),
        schema.SWAP_PATTERNS_TAG: pack_halfwords(model.swap_patterns),
        schema.FIRST_DIRECTIONS_TAG: _pack_directions(model.directions),
    }
    if start:
        levels = np.concatenate([start.noise * 2**CHANGE_BITS, start.powers * 2**schema.POWER_BITS])
        sections[schema.LEVELS_TAG] = pack_words(np.rint(levels).clip(0, schema.LARGEST_LEVEL))
    return sections
