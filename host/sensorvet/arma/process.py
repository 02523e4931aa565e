"""An ARMA process, and ways to fit one. Signals here have had their mean taken away."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sensorvet.arma.schema import MAX_ORDER
from sensorvet.arrays import Floats

LONG_AR = 30
# The MA roots stay within this, so that rounding errors do not linger.
MA_RADIUS = 0.98


class Process(NamedTuple):
    """x[n] = sum(ar[i] x[n-1-i]) + e[n] + sum(ma[i] e[n-1-i]). The paper's theta is -ma."""

    ar: Floats
    ma: Floats

    @property
    def settling(self) -> int:
        """Samples after a start for which the errors still tell of the start."""
        return 2 * max(len(self.ar), len(self.ma))

    def errors(self, signal: Floats) -> Floats:
        """Of one-step prediction, as if the first sample had always been there."""
        from scipy.signal import lfilter

        order = len(self.ar)
        driven = np.convolve(np.pad(signal, (order, 0), "edge"), [1, *-self.ar], "valid")
        driven[0] = 0
        return np.asarray(lfilter([1], [1, *self.ma], driven))

    def scored_errors(self, signal: Floats) -> Floats:
        errors = self.errors(signal)
        errors[: self.settling + 1] = 0
        return errors

    def integrated(self) -> "Process":
        """The process whose differences follow this one. Its errors do not depend on the level."""
        return Process(-np.convolve([1, *-self.ar], [1, -1])[1:], self.ma)

    def differenced(self) -> "Process":
        """The inverse of `integrated`."""
        return Process(-np.cumsum([1, *-self.ar])[1:-1], self.ma)

    @property
    def is_integrated(self) -> bool:
        return bool(abs(self.ar.sum() - 1) < 1e-9)

    def radii(self) -> tuple[float, float]:
        """Stationary if the first is under 1, and invertible if the second is."""
        ar, ma = (np.abs(np.roots([1, *part])).max(initial=0) for part in (-self.ar, self.ma))
        return float(ar), float(ma)


def lagged(signal: Floats, lags: Sequence[int], start: int) -> Floats:
    columns = [signal[start - lag : len(signal) - lag] for lag in lags]
    return np.array(columns).reshape(len(lags), len(signal) - start).T


def innovations(signal: Floats) -> Floats:
    """What a long autoregression leaves, which stands in for the unseen errors."""
    past = lagged(signal, range(1, LONG_AR + 1), LONG_AR)
    left = signal[LONG_AR:] - past @ np.linalg.lstsq(past, signal[LONG_AR:])[0]
    return np.pad(left, (LONG_AR, 0))


def _from_reflections(reflections: Floats, radius: float) -> Floats:
    """Any real numbers, as the c of a polynomial 1 - sum(c z^-i) with roots within the radius."""
    polynomial = np.empty(0)
    for reflection in np.tanh(reflections):
        polynomial = np.append(polynomial - reflection * polynomial[::-1], reflection)
    return np.asarray(polynomial * radius ** np.arange(1, len(polynomial) + 1))


def _to_reflections(polynomial: Floats, radius: float) -> Floats:
    roots = np.roots([1, *-polynomial])
    roots = roots / radius / np.maximum(np.abs(roots) / radius / 0.995, 1)
    polynomial, reflections = -np.atleast_1d(np.poly(roots)).real[1:], list[float]()
    while len(polynomial):
        last = float(np.clip(polynomial[-1], -0.9999, 0.9999))
        reflections.insert(0, last)
        polynomial = (polynomial[:-1] + last * polynomial[:-1][::-1]) / (1 - last**2)
    return np.arctanh(reflections)


def _refined(
    signals: Sequence[Floats], start: Process, radius: float, keep_ar: bool
) -> tuple[float, Process]:
    """Least squares of the prediction errors, which for a long signal is maximum likelihood."""
    from scipy.optimize import least_squares

    ma_radius = min(radius, MA_RADIUS)
    free_ar = 0 if keep_ar else len(start.ar)

    def process(guess: Floats) -> Process:
        ar = start.ar if keep_ar else _from_reflections(guess[:free_ar], radius)
        return Process(ar, -_from_reflections(guess[free_ar:], ma_radius))

    def errors(guess: Floats) -> Floats:
        return np.concatenate([process(guess).scored_errors(signal) for signal in signals])

    guess = np.append(
        _to_reflections(start.ar[:free_ar], radius), _to_reflections(-start.ma, ma_radius)
    )
    if len(guess):
        guess = least_squares(errors, guess, ftol=1e-5, max_nfev=60).x
    return float(np.sum(errors(guess) ** 2)), process(guess)


def _yule_walker(signals: Sequence[Floats], order: int) -> Floats:
    from scipy.linalg import toeplitz

    lags = [
        sum(each[lag:] @ each[: len(each) - lag] for each in signals) for lag in range(order + 1)
    ]
    sums = np.array(lags, float)
    return np.asarray(np.linalg.lstsq(toeplitz(sums[:-1]), sums[1:])[0] if order else [], float)


def fit_as_the_paper(signals: Sequence[Floats], p: int, q: int, radius: float) -> Process:
    """Yule-Walker for the AR part, and then the MA part that best explains what is left."""
    ar = _yule_walker(signals, p)
    ar = ar * min(radius / max(Process(ar, ar).radii()[0], 1e-9), 1) ** np.arange(1, p + 1)
    return _refined(signals, Process(ar, np.zeros(q)), radius, True)[1]


def regression(signal: Floats, errors: Floats, p: int, q: int) -> Process:
    """Hannan and Rissanen's estimate."""
    start = LONG_AR + MAX_ORDER
    past = np.hstack(
        [lagged(signal, range(1, p + 1), start), lagged(errors, range(1, q + 1), start)]
    )
    weights = np.asarray(np.linalg.lstsq(past, signal[start:])[0], float)
    return Process(weights[:p], weights[p:])


def fit_to_differences(signals: Sequence[Floats], p: int, q: int, radius: float) -> Process:
    """ARIMA(p - 1, 1, q), as an ARMA(p, q) with one root at 1."""
    return fit_jointly([np.diff(each) for each in signals], p - 1, q, radius).integrated()


def fit_jointly(signals: Sequence[Floats], p: int, q: int, radius: float) -> Process:
    longest = max(signals, key=len)
    starts = (
        regression(longest, innovations(longest), p, q),
        Process(_yule_walker(signals, p), np.zeros(q)),
    )
    return min(
        (_refined(signals, start, radius, False) for start in starts), key=lambda fit: fit[0]
    )[1]
