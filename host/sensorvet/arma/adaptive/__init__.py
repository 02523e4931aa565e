"""The default method: limits that follow slow change, and the gain test."""
