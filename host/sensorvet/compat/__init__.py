"""The paths and names of earlier releases, and the code that only they need.

Nothing else in the package uses what is here.
"""
