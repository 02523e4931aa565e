"""The method of the first release's builtin:ecg, which tests each lead by itself."""
