"""Recordings in memory, their units and names, and safe input and output."""
