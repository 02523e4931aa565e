"""The default method: a row is held to sparse relations among its variables."""
