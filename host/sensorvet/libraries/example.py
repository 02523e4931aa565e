"""The table's header, and the part of the example that is the same in every ecosystem."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from sensorvet.detection.registry import detector_for
from sensorvet.detection.streams import StreamDetector
from sensorvet.detection.verdict import OUTCOMES
from sensorvet.libraries.sources import Sources
from sensorvet.table import Table
from sensorvet.table.container import AUTH_TAG, META_TAG, TEST_TAG
from sensorvet.table.exporting import c_array, title
from sensorvet.twin import Kernel

TEMPLATES = Path(__file__).parent / "templates"
TABLE_NAME = "sensorvet_table_svt"
SWEEP_PERIOD_US = 1_000_000
# For a table that does not know its sample rate.
USUAL_PERIOD_US = 10_000
LONGEST_PERIOD_US = 2**31 - 1
# The fields of a stream's result that the example prints.
PRINTED_FIELDS = ("verdict", "label", "worst")


def filled(template: Path, values: Mapping[str, object]) -> str:
    """The template's text, with a value in place of each @name@."""
    text = template.read_text(encoding="utf-8")
    return re.sub(r"@(\w+)@", lambda match: str(values[match[1]]).rstrip("\n"), text)


def _settings(table: Table) -> str:
    detector = detector_for(table)
    if not isinstance(detector, StreamDetector):
        return f"#define SENSORVET_PERIOD_US UINT32_C({SWEEP_PERIOD_US}) /* between sweeps */"
    rate_hz = detector.rate_hz or 0
    known = math.isfinite(rate_hz) and rate_hz > 0
    period = round(np.clip(1e6 / rate_hz, 1, LONGEST_PERIOD_US)) if known else USUAL_PERIOD_US
    return filled(
        TEMPLATES / "stream_settings.h.in",
        {
            "width": detector.width,
            "state_bytes": Kernel(table.data).state_bytes,
            "period": period,
            "period_source": "as the table was trained" if known else "the table takes any",
        },
    )


def table_header(table: Table, for_avr: bool) -> str:
    """With `for_avr`, it has a shorter table too, which an AVR keeps in its little RAM."""
    array = c_array(table, TABLE_NAME, "static ")
    if for_avr:
        short = table.with_sections({META_TAG: None, TEST_TAG: None, AUTH_TAG: None})
        values = {"whole": array, "short": c_array(short, TABLE_NAME, "static ")}
        array = filled(TEMPLATES / "avr_table.h.in", values)
    values = {"title": title(table), "settings": _settings(table), "array": array}
    return filled(TEMPLATES / "sensorvet_table.h.in", values)


def _members(struct: str, headers: str) -> dict[str, str]:
    """By name, how C reaches each member of a struct, and of those within it."""
    code = re.sub(r"/\*.*?\*/", "", headers, flags=re.S)
    found: dict[str, str] = {}
    for body in re.findall(rf"\{{([^{{}}]*)\}} {struct};", code):
        for c_type, name in re.findall(r"(\w+) (\w+);", body):
            inner = {each: f"{name}.{path}" for each, path in _members(c_type, code).items()}
            found = inner | found | {name: name}
    return found


def detector_code(table: Table, sources: Sources) -> str:
    """Defines start_detector() and measure(), which call the ecosystem's read_sensor() and
    print_text()."""
    verdicts = ", ".join(f'"{name}"' for name in OUTCOMES)
    printing = filled(TEMPLATES / "print_verdict.c.in", {"verdicts": verdicts})
    if not isinstance(detector_for(table), StreamDetector):
        return filled(TEMPLATES / "sweep.c.in", {"print_verdict": printing})
    headers = "".join(sources.files[path] for path in sources.public_headers)
    [result_type] = re.findall(rf"bool sv_{table.kind}_update\([^)]*?(\w+) \*\w+\);", headers)
    members = _members(result_type, headers)
    # No table has a label or a sensor of number -1, so nothing is printed for it.
    fields = (f"result.{members[name]}" if name in members else "-1" for name in PRINTED_FIELDS)
    values = {
        "print_verdict": printing,
        "kind": table.kind,
        "result_type": result_type,
        "fields": ", ".join(fields),
    }
    return filled(TEMPLATES / "stream.c.in", values)
