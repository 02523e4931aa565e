"""The default method. c_core/src/eit/adaptive gives the formulas and the reasons."""
