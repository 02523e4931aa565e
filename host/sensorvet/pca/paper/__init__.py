"""The method of Zhou, Su and Guo: T² finds a bad row, and networks predict its values."""
