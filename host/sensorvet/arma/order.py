"""Choosing the orders of an ARMA process."""

from itertools import product
from typing import Literal

import numpy as np

from sensorvet.arma.process import LONG_AR, innovations, lagged, regression
from sensorvet.arma.schema import MAX_ORDER
from sensorvet.arrays import Floats

HIGHEST = 8

Order = tuple[int, int] | Literal["auto", "bic", "eigenvalues"]


def by_information(signal: Floats) -> tuple[int, int]:
    """The least Bayesian information criterion."""
    errors, count = innovations(signal), len(signal)

    def criterion(orders: tuple[int, int]) -> float:
        process = regression(signal, errors, *orders)
        if process.radii()[1] >= 1:
            return np.inf
        variance = np.mean(process.errors(signal)[LONG_AR:] ** 2) + 1e-12 * signal.var()
        return float(count * np.log(variance) + sum(orders) * np.log(count))

    return min(product(range(1, HIGHEST + 1), range(HIGHEST + 1)), key=criterion)


def by_eigenvalues(signal: Floats) -> tuple[int, int]:
    """After Liang, Wilkes and Cadzow. Lags of the signal and of its errors become linearly
    dependent at the true orders, so the least eigenvalue of their covariance drops there."""
    lags, start = range(HIGHEST + 1), LONG_AR + MAX_ORDER
    data = np.hstack([lagged(signal, lags, start), lagged(innovations(signal), lags, start)])
    covariance, cost = data.T @ data, np.zeros((HIGHEST + 1, HIGHEST + 1))
    for p, q in product(lags, lags):
        kept = [*range(p + 1), *range(HIGHEST + 1, HIGHEST + q + 2)]
        least = np.linalg.eigvalsh(covariance[np.ix_(kept, kept)])[0]
        cost[p, q] = np.log(max(least, 1e-12 * covariance[0, 0])) + (p + q) * np.log(
            len(data)
        ) / len(data)
    # The corner of the plateau: both ways of lowering an order from it cost much.
    rises = np.pad(cost, ((1, 0), (1, 0)), constant_values=np.inf)
    cliff = np.minimum(rises[:-1, 1:], rises[1:, :-1]) - cost
    p, q = divmod(int(cliff[1:].argmax()), HIGHEST + 1)
    return p + 1, q
