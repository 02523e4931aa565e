"""The default method: least squares for tissue and delay, and a grade from what that leaves."""
