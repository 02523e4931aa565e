"""The default method. c_core/src/eit/adaptive gives the reasons for its float model."""
