"""A board with a sensor of its own: recording it, watching its verdicts, and emulating one."""
