"""The first release's default method."""
