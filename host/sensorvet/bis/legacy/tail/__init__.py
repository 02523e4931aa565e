"""The first release's default method: the shape of the tail, beside a circle fit."""
