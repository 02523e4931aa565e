"""Reading a table of the leave-out method."""

from types import MappingProxyType

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.legacy.leave_out.schema import RESIDUALS_TAG
from sensorvet.pca.schema import Reason
from sensorvet.pca.standardized.method import StandardizedMethod

# Quantizing can leave an eigenvalue of the precision at zero or below.
LEAST_EIGENVALUE = 0.1


class LeaveOutMethod(StandardizedMethod):
    reasons = MappingProxyType(
        {Reason.FAR_OUT: "the row agrees with itself, but lies far outside the training data"}
    )

    def from_noise(self, noise: Floats) -> Floats:
        """With the covariance of the training rows, whose inverse the residuals give."""
        spreads = np.array([[each.spread] for each in self.statistics])
        precision = self.table.matrices(RESIDUALS_TAG)[0] / spreads**2
        eigenvalues, eigenvectors = np.linalg.eigh((precision + precision.T) / 2)
        return np.asarray(noise / np.sqrt(eigenvalues.clip(LEAST_EIGENVALUE)) @ eigenvectors.T)
