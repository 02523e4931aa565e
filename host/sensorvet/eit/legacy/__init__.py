"""Methods that no trainer writes any more."""
