"""Inputs that drive the kernel down every path, for verification."""

import numpy as np

from sensorvet.arrays import Words
from sensorvet.bis.cole import Cole
from sensorvet.bis.schema import MAX_EXPONENT, MAX_POINTS, MIN_POINTS
from sensorvet.bis.simulation import Setup, add_noise, draw_setup
from sensorvet.bis.sweep import CLASSES, Sweep
from sensorvet.bis.words import encode
from sensorvet.table.fixed_point import MISSING, SATURATED

RANDOM_SWEEPS = 60


def _block(exponents: tuple[int, int], *columns: object) -> Words:
    return np.concatenate([exponents, *np.broadcast_arrays(*map(np.asarray, columns))]).astype("i4")


def synthetic(rng: np.random.Generator) -> list[Words]:
    blocks = []
    for label in CLASSES:
        for points, scale in ((MIN_POINTS, 1e-2), (100, 1), (MAX_POINTS, 1e3)):
            frequency = np.geomspace(3e3, 1e6, points)
            z = add_noise(draw_setup(label, rng).measure(frequency) * scale, 1e-4, rng)
            blocks.append(encode(Sweep(frequency, z)))
    return blocks


def short(rng: np.random.Generator, top_hz: float) -> list[Words]:
    frequency = np.geomspace(3e3, 1e6, 24)
    return [
        encode(Sweep(frequency * top_hz / 1e6, draw_setup(label, rng).measure(frequency)))
        for label in ("clean", "C", "F")
    ]


def extreme() -> list[Words]:
    rails = (MISSING, -SATURATED, 1 - SATURATED, -32768, -1, 0, 1, SATURATED - 1, SATURATED)
    frequency = np.geomspace(1, SATURATED, MIN_POINTS).astype(int)
    ramp = np.linspace(1, 0, MIN_POINTS)
    blocks = [_block((0, -3), frequency, r, x) for r in rails for x in (rails[2], 0)]
    blocks += [_block((0, -6), frequency, r * ramp, r * ramp * (ramp - 1)) for r in rails]
    arc = Cole(2e9, 1e9, 5e4, 0.8).at(frequency.astype(float))
    for exponent in (-MAX_EXPONENT, 0, MAX_EXPONENT):
        blocks += [_block((exponent, -6), f, arc.real, arc.imag) for f in (frequency, 1, SATURATED)]
        blocks.append(_block((0, exponent), frequency, arc.real, arc.imag))
    return blocks


def random(rng: np.random.Generator) -> list[Words]:
    """Raw words rarely pass the screen, so smooth but unphysical curves come with them."""
    blocks = []
    for _ in range(RANDOM_SWEEPS):
        points = int(rng.integers(MIN_POINTS, 80))
        frequency = np.sort(rng.integers(1, SATURATED, points))
        raw = rng.integers(-SATURATED, SATURATED, (2, points)) >> int(rng.integers(31))
        blocks.append(_block((-3, -3), frequency, *raw))
        grid = np.geomspace(10 ** rng.uniform(0, 5), 10 ** rng.uniform(5.9, 6.5), points)
        r0 = 10 ** rng.uniform(0, 6)
        tissue = Cole(r0, r0 * rng.uniform(-0.2, 1), 10 ** rng.uniform(3, 7), rng.uniform(0.1, 1.6))
        setup = Setup(
            tissue, 10 ** rng.uniform(-10, -6) / r0, rng.normal(0, 2e-8), rng.normal(0, 0.1)
        )
        blocks.append(encode(Sweep(grid, setup.measure(grid))))
    return blocks
