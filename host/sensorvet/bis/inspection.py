"""How `info` knows a file of spectra, and what it says of one."""

from pathlib import Path
from typing import Any

from sensorvet.bis.reading import read_sweeps
from sensorvet.formats.binary.sas_transport import Transport
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.spectra import SpectraTable
from sensorvet.formats.text.sheet import Sheet
from sensorvet.formats.vendors.nhanes import is_nhanes
from sensorvet.inspection import Inspector


class BisInspector(Inspector):
    holds = "spectra"

    def knows_table(self, sheet: Sheet | Transport, options: ReadOptions) -> bool:
        # Nothing but NHANES is read from a transport file.
        if isinstance(sheet, Transport) or is_nhanes(sheet):
            return True
        return SpectraTable(sheet, options).holds_spectra()

    def describe(self, path: Path, options: ReadOptions) -> dict[str, Any]:
        sweeps = read_sweeps(path, options)
        hertz, ohm = sweeps[0].frequency_hz, sweeps[0].impedance
        ends = {
            f"{hertz[at]:.6g} Hz": f"R {ohm[at].real:.6g} ohm, X {ohm[at].imag:.6g} ohm"
            for at in (0, -1)
        }
        return {
            "holds": self.holds,
            "sweeps": len(sweeps),
            "points": len(hertz),
            "first_sweep": ends,
        }
