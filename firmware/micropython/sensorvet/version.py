"""Written by tools/generate."""

__version__ = "0.2.0"
