"""Methods that no trainer writes, kept so that their tables run."""
