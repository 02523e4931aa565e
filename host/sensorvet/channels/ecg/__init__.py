"""The method that judges any patient's ECG, as builtin:ecg does, and its training."""
