"""The float model of the first release's default method, and its sections."""

from typing import ClassVar

from sensorvet.arrays import Floats
from sensorvet.compat.eit import stream
from sensorvet.compat.eit.coefficients import Coefficients
from sensorvet.eit.legacy.fixed_noise import schema
from sensorvet.eit.schema import BASIS_TAG, CHANGE_BITS, FACTORS_TAG, Label
from sensorvet.table import pack_matrices, pack_words
from sensorvet.table.fixed_point import quantize_log2
from sensorvet.table.kinds import Method


def _log(value: float) -> int:
    return int(quantize_log2(value, "the limits"))


class Model(Coefficients):
    header: ClassVar[Method] = "default"
    gravest_label: ClassVar[Label] = Label.STUCK

    def scores(self, frames: Floats, window: int = 1) -> Floats:
        return stream.scores(self, frames, window)

    def sections(self) -> dict[str, bytes]:
        # The noise levels are squares of changes.
        limits, unit = self.limits, 4.0**CHANGE_BITS
        logs = schema.Limits(
            frame_limit=_log(limits.frame),
            window_limit=_log(limits.window),
            displaced_limit=_log(limits.displaced),
            displacement=_log(limits.displacement),
            quiet=_log(limits.quiet * unit),
            still=_log(limits.still * unit),
            mismatch=_log(limits.mismatch),
            crossing=_log(limits.crossing),
            hysteresis=_log(limits.habit),
        )
        return {
            logs.TAG: logs.pack(),
            schema.USUAL_TAG: pack_words(quantize_log2(self.usual, "the usual energies")),
            BASIS_TAG: pack_matrices(self.basis[None]),
            FACTORS_TAG: pack_matrices(self.lifts),
        }
