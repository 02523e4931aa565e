"""What one maker's instruments write in a way of their own.

A reader gives plain data, of which a detector's module `reading` makes frames or sweeps. A header
may name a patient, so none of its free text is ever returned or put in a message.
"""
