"""The float model of sv_anova(): analysis of variance, then Fisher's LSD."""

import numpy as np

from sensorvet.arrays import Floats

SIGNIFICANCE = 0.05


def critical_values(sensors: int, significance: float = SIGNIFICANCE) -> tuple[float, float]:
    """Of F, and of t on both sides."""
    from scipy.special import fdtri, stdtrit

    freedom = sensors * (sensors - 2)
    critical_f = fdtri(sensors - 1, freedom, 1 - significance)
    critical_t = stdtrit(freedom, 1 - significance / 2)
    return float(critical_f), float(critical_t)


def anova(errors: Floats, critical: tuple[float, float], sign: int) -> tuple[float, Floats]:
    """The F ratio of the rows, less their diagonal, and each row's lead in LSDs over the median."""
    count = len(errors)
    groups = errors[~np.eye(count, dtype=bool)].reshape(count, -1)
    means, within = groups.mean(axis=1), max(groups.var(axis=1, ddof=1).mean(), 1e-300)
    f_ratio = float((count - 1) * means.var(ddof=1) / within)
    lead = sign * (means - np.sort(means)[(count - 1) // 2])
    scores = lead / (critical[1] * np.sqrt(2 * within / (count - 1)))
    return f_ratio, scores.clip(0, None if f_ratio > critical[0] else 1)
