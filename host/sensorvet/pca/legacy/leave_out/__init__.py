"""The first release's default: each variable is estimated from all the others."""
