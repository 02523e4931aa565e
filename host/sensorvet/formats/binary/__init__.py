"""Binary formats that many instruments share."""
