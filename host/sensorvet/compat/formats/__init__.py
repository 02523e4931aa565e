"""The released paths and names of the readers, the instrument, the commands and the reports."""

# The first release had these in `readers`, and the second in `recordings.readers`.
_FIRST_READERS = {
    "binary": (
        "compat.formats.binary",
        "formats.binary.recognition",
        "formats.binary.matrices",
        "formats.binary.c3d",
        "formats.binary.wfdb_records",
        "recordings.notices",
    ),
    "cells": (
        "formats.text.cells",
        "formats.text.lines",
        "formats.text.values",
        "formats.text.workbooks",
        "formats.opening",
    ),
    "instruments": ("formats.vendors.impedance_analysers", "formats.opening", "recordings.notices"),
    "options": ("formats.options",),
    "sheet": ("compat.formats.sheet", "formats.text.sheet", "formats.text.header"),
    "signals": ("formats.signals", "formats.text.clock"),
}
# These have the same names in `formats.text` and `formats.binary`.
_TEXT = (
    "body clock clock_columns header impedance_columns layout logs pace row_kinds "
    "times values workbooks"
)
_BINARY = "edf isolation multirate wfdb_records"

MOVED = {
    **{f"readers.{name}": holders for name, holders in _FIRST_READERS.items()},
    **{f"recordings.readers.{name}": holders for name, holders in _FIRST_READERS.items()},
    **{f"recordings.readers.{name}": (f"formats.text.{name}",) for name in _TEXT.split()},
    **{f"recordings.readers.{name}": (f"formats.binary.{name}",) for name in _BINARY.split()},
    "api": ("device.flashing",),
    "bis.nhanes": ("bis.reading", "formats.vendors.nhanes"),
    "bis.reading": (
        "formats.spectra",
        "formats.text.impedance_columns",
        "recordings.notices",
        "compat.formats.inspectors",
    ),
    "bis.sas_transport": ("formats.binary.sas_transport",),
    "cli.boards": ("cli.flashing", "cli.emulate"),
    "cli.results": ("cli.outputs",),
    "device.erasing": ("device.flashing",),
    "device.monitoring": ("device.instrument.monitoring",),
    "device.recording": ("device.instrument.recording",),
    "eit.formats.arrays": ("formats.binary.matrices",),
    "eit.formats.draeger": ("formats.vendors.draeger", "eit.reading"),
    "eit.formats.sciospec": ("formats.vendors.sciospec", "eit.reading"),
    "eit.formats.swisstom": ("formats.vendors.swisstom", "eit.reading"),
    "eit.formats.voltages": ("formats.vendors.voltages",),
    "eit.layout": ("eit.frames", "eit.frame_order"),
    "eit.reading": ("eit.frames", "formats.vendors.tomographs", "compat.formats.inspectors"),
    "inspection": ("formats.text.lines",),
    "instrument.csv_file": ("device.instrument.csv_file",),
    "instrument.operations": (
        "device.instrument.recording",
        "device.instrument.monitoring",
        "device.instrument.emulation",
    ),
    "instrument.playing": ("device.instrument.emulation",),
    "matching": ("recordings.names", "recordings.units"),
    "recordings.containers": ("recordings.unpacking",),
    "recordings.matching": ("recordings.names", "recordings.units"),
    "recordings.readers.carts": ("formats.vendors.carts",),
    "recordings.readers.offer": ("formats.offer",),
    "recordings.readers.parts": ("formats.parts",),
    "recordings.readers.samples": ("formats.samples",),
    "recordings.readers.spectra": ("formats.spectra",),
    "recordings.readers.text": ("formats.text.lines",),
    "reports.checks": ("compat.formats.checks",),
    "reports.rows": ("reports.verdict_csv",),
}
RENAMED = {
    "bis.nhanes": {"read": "read_nhanes"},
    "eit.formats.draeger": {"read": "read_draeger"},
    "eit.formats.sciospec": {"read": "read_sciospec"},
    "eit.formats.swisstom": {"read": "read_swisstom"},
    "inspection": {"DELIMITERS": "DELIMITER_NAMES"},
    "recordings.readers.binary": {"format_of": "binary_format", "offer": "binary_offer"},
    "reports.rows": {"Rows": "VerdictCsv"},
}
