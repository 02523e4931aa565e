"""The paper's method: fixed bands of prediction error."""
