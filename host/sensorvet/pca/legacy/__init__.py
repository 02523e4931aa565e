"""Methods that no trainer writes. Their tables are still read."""
