"""The default method: which source of error explains what the calibration does not?"""
