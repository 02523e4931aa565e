"""Methods that no trainer writes."""
