"""Fits circles and parabolas, as c_core/src/bis/plane.c."""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, long_ratio, scale

# Generated from schema/bis.toml: _*
_COLLINEAR_BITS = const(16)
# End of generated text.


class Plane:
    """Least squares for y = offset + slope_a * a + slope_b * b. The three are Q16."""

    def __init__(self) -> None:
        self.count = self._a = self._b = self._y = 0
        self._aa = self._ab = self._bb = self._ay = self._by = 0

    def add(self, a: int, b: int, y: int) -> None:
        self.count += 1
        self._a += a
        self._b += b
        self._y += y
        self._aa += a * a
        self._ab += a * b
        self._bb += b * b
        self._ay += a * y
        self._by += b * y

    def solve(self) -> bool:
        """Cramer's rule, on the moments about the means. Each side is scaled to 30 bits."""
        n, a, b, y = self.count, self._a, self._b, self._y
        left = n * self._aa - a * a, n * self._ab - a * b, n * self._bb - b * b
        right = n * self._ay - a * y, n * self._by - b * y
        up, down = (30 - max(map(bit_length, side)) for side in (left, right))
        aa, ab, bb = (scale(moment, up) for moment in left)
        ay, by = (scale(moment, down) for moment in right)
        determinant = aa * bb - ab * ab
        if determinant <= aa * bb >> _COLLINEAR_BITS:
            return False
        self.slope_a = long_ratio(ay * bb - by * ab, determinant, 16 + up - down)
        self.slope_b = long_ratio(by * aa - ay * ab, determinant, 16 + up - down)
        self.offset = long_ratio((y << 16) - self.slope_a * a - self.slope_b * b, n, 0)
        # Slopes of 2^19 and over would overflow the C.
        return max(bit_length(self.slope_a), bit_length(self.slope_b)) <= 19 + 16
