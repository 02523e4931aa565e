"""Boards: the link, their tables and own sensors, emulators, and verification against the twin."""
