"""What the fit leaves of every point, as c_core/src/bis/fit/residuals.c."""

from micropython import const
from sensorvet.arithmetic.fixed import long_ratio, ratio, sqrt
from sensorvet.bis.fit.model import Model, magnitude
from sensorvet.bis.sweep import Sweep

# Generated from schema/bis/fit.toml: _*
_BEND_SIGMAS = const(3)
# End of generated text.


class Residuals:
    """A jump is the difference between neighbouring residuals, and a bend that between jumps."""

    def __init__(self, model: Model, sweep: Sweep, first: int) -> None:
        total = worst = bends = sharpest = last_r = last_x = before_r = before_x = 0
        self.jump_energy = self.jump_at = 0
        # The largest jump and its neighbours.
        self.before = self.jump = self.after = (0, 0)
        for index in range(first, sweep.count):
            r, x = model.residual(sweep.log2_hz(index), sweep.r(index), sweep.x(index))
            energy = r * r + x * x
            total += energy
            if energy >= worst:
                worst, self.worst_at = energy, index
            jump_r, jump_x = (r - last_r, x - last_x) if index > first else (0, 0)
            if index > first + 1:
                bend = magnitude(abs(jump_r - before_r), abs(jump_x - before_x))
                bends, sharpest = bends + bend, max(sharpest, bend)
            energy = jump_r * jump_r + jump_x * jump_x
            if energy > self.jump_energy:
                self.jump_energy, self.jump_at = energy, index
                self.before, self.jump = (before_r, before_x), (jump_r, jump_x)
                self.after = 0, 0
            elif index == self.jump_at + 1:
                self.after = jump_r, jump_x
            last_r, last_x, before_r, before_x = r, x, jump_r, jump_x
        count = sweep.count - first
        self.rms = sqrt(long_ratio(total, count, 0))
        # One step or outlier spoils up to three of the count - 2 bends, by twice the sharpest.
        self.noise = ratio(max(bends - 2 * sharpest, 0), _BEND_SIGMAS * (count - 5), 0)
