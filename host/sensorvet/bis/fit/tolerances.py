"""What the default method expects of an instrument: the COLE section of its table."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from sensorvet.bis.fit import schema
from sensorvet.bis.fit.schema import ALLOWANCE_DIVISOR, ALLOWED_PHASE, BIASED_PHASE, LARGEST_PHASE
from sensorvet.table import Table, pack_words
from sensorvet.table.fixed_point import quantize

PS_PER_NS = 1e3


def allowance(phase: float) -> float:
    """What the limits on the misfit and the jump rise by, for a delay of this phase."""
    return min(abs(phase), ALLOWED_PHASE) / ALLOWANCE_DIVISOR if abs(phase) < BIASED_PHASE else 0


@dataclass(frozen=True)
class Tolerances:
    """Residuals are shares of |Z|. Phases are radians at the sweep's top frequency.

    The defaults suit any instrument.
    """

    # A sweep must reach this far.
    lowest_top_hz: float = 90e3
    # The delay is fitted for a sweep that reaches this far, and held for a shorter one.
    free_delay_hz: float = 300e3
    # Tissue that is not quite a Cole arc can fake this much delay in a short sweep. A delay that
    # is further from the usual one is real, and is fitted all the same.
    doubtful_delay_ns: float = 45.0
    # An arc below this is not tissue.
    lowest_fc_hz: float = 1e3
    # The delay that is held, and that a sweep's own is compared with.
    usual_delay_ns: float = 0.0
    # How far the delay may be from the usual one in a clean sweep.
    clean_phase: float = 0.035
    # The largest delay at which a sweep can be used as it is.
    good_phase: float = 0.035
    # The largest RMS residual, beyond the sweep's own noise.
    misfit: float = 0.006
    # The largest difference between the residuals of neighbouring points.
    jump: float = 0.02
    # The largest standard deviation of the noise on R and on X.
    noise: float = 0.006

    def usual_phase(self, top_hz: float) -> float:
        phase = 2e-9 * math.pi * top_hz * self.usual_delay_ns
        return float(np.clip(phase, -LARGEST_PHASE, LARGEST_PHASE))

    @classmethod
    def read(cls, table: Table) -> Self:
        section = schema.Tolerances.read(table)
        return cls(
            lowest_top_hz=2**section.log2_lowest_top_hz,
            free_delay_hz=2**section.log2_free_delay_hz,
            doubtful_delay_ns=section.doubtful_delay_ps / PS_PER_NS,
            lowest_fc_hz=2**section.log2_lowest_fc_hz,
            usual_delay_ns=section.usual_delay_ps / PS_PER_NS,
            clean_phase=section.clean_phase,
            good_phase=section.good_phase,
            misfit=section.max_misfit,
            jump=section.max_jump,
            noise=section.max_noise,
        )

    def pack(self, step_label: int, short_label: int) -> bytes:
        """The section, which also has the numbers of these two labels."""
        delays = PS_PER_NS * self.usual_delay_ns, PS_PER_NS * self.doubtful_delay_ns
        usual_ps, doubtful_ps = quantize(delays, 0, "the delay in picoseconds")
        section = schema.Tolerances(
            log2_lowest_top_hz=np.log2(self.lowest_top_hz),
            log2_free_delay_hz=np.log2(self.free_delay_hz),
            log2_lowest_fc_hz=np.log2(self.lowest_fc_hz),
            usual_delay_ps=usual_ps,
            doubtful_delay_ps=doubtful_ps,
            clean_phase=self.clean_phase,
            good_phase=self.good_phase,
            max_misfit=self.misfit,
            max_jump=self.jump,
            max_noise=self.noise,
            step_label=step_label,
            short_label=short_label,
        )
        return pack_words(quantize(section.words(), 0, "the tolerances"))
