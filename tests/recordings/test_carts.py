"""Metabolic carts. Files that a test writes are synthetic, laid out as public readers expect."""

import json

import numpy as np
import pytest

from sensorvet import InputError
from sensorvet.formats.signals import read_signals
from sensorvet.inspection import describe_file

BREATHS = [(3 * n + n % 2, 1.2 + n % 5 / 8, 30.5 + n % 7) for n in range(6)]


def cosmed():
    subject = [f"{label}:,Smith," for label in ("ID", "Last name", "First name")] + ["Age:,34,"] * 9
    data = ["t,VO2,VE", "s,L/min,L/min", ",,", *(f"00:{t:02},{a},{b}" for t, a, b in BREATHS)]
    return [f"{left},{right}" for left, right in zip(subject, data + [",,"] * 3, strict=True)]


def zan():
    head = ["[person]", "name=Smith", "geburtstag=01.01.1990", "[parameter]", "count=3"]
    names = ["P=340,1000.000000,Zeit", "P=305,1000.000000,VO2", "P=1,10.000000,VE", "", "[Data]"]
    rows = [f"B{n}=1,{1000 * t},{1000 * a:.0f},{10 * b:.0f}" for n, (t, a, b) in enumerate(BREATHS)]
    return [*head, *names, *rows, "", "[Start]", "Rest=0"]


def parvo():
    head = ["Exercise lab,,", "Name,Smith,", "Age,34,yrs", "Height,170,cm", "=====,=====,====="]
    names = ["TIME,VO2,VE", ",STPD,BTPS", "min,L/min,L/min", "-----,-----,-----"]
    rows = [f"{t / 60:.2f},{a},{b}" for t, a, b in BREATHS]
    return [*head, *names, *rows, ",,", "Max VO2,1.7,L/min", "Events,,", "0.1,Start,"]


def cortex():
    rows = [("Stammdaten",), ("Nachname", "Smith"), ("Gewicht", "61,5"), ()]
    rows += [("t", "Phase", "V'O2", "V'E"), ("h:mm:ss,ms", "", "L/min", "L/min")]
    rows += [
        (f"0:00:{t:02},000", "Ruhe", *(str(x).replace(".", ",") for x in own))
        for t, *own in BREATHS
    ]
    cells = ("".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in row) for row in rows)
    return [
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">',
        "<Worksheet><Table>",
        *(f"<Row>{row}</Row>" for row in cells),
        "</Table></Worksheet></Workbook>",
    ]


@pytest.mark.parametrize("cart", [cosmed, zan, parvo, cortex])
def test_each_cart_gives_its_breaths_and_never_the_subject(write, caplog, cart):
    path = write(cart(), "export")
    read = read_signals(path, wanted=["VO2", "VE"])
    assert read.samples == pytest.approx(np.array(BREATHS)[:, 1:])
    assert (read.units[0], read.rate_hz) == ("L/min", None)
    sheet = read.origin.sheet
    copied = [sheet.names, sheet.units, list(sheet.rows())]
    assert "Smith" not in json.dumps([describe_file(path), copied, caplog.text])


def test_a_zan_breath_that_lacks_a_value_is_named(write):
    lines = zan()
    lines[12] = lines[12].rsplit(",", 1)[0]
    with pytest.raises(InputError, match="line 13: expected 3 cells, found 2"):
        _ = read_signals(write(lines)).samples


@pytest.mark.parametrize(
    ("name", "breaths", "column", "unit", "first"),
    [
        ("k5_1.csv", 433, "VT", "L(btps)", 2.594),
        ("k5_3.csv", 492, "VO2", "mL/min", 612.8546901),
        ("mgc_1.csv", 354, "VCO2", "", 336),
        ("mgc_2.csv", 437, "VE BTPS", "", 19.5),
        ("mgc_3.csv", 669, "vo2_abs", "", 682),
        ("mgc_4.txt", 570, "VO2 (mL/min)", "mL/min", 1010),
        ("zan_ramp", 607, "VO2", "L/min", 0.536),
    ],
)
def test_real_carts(data, name, breaths, column, unit, first):
    path = data / "cpet" / "other" / name
    read = read_signals(path, wanted=[column])
    assert (read.samples.shape, read.units, read.samples[0, 0]) == ((breaths, 1), (unit,), first)
    assert len(read_signals(path).samples) == breaths


def test_real_sondes(data):
    read = read_signals(data / "sondes" / "TonyGrove2019.csv", wanted=["temp", "temp_qual"])
    assert read.rate_hz == pytest.approx(1 / 900, rel=1e-4)
    assert (
        str(read.samples.shape) + str(read.first_missing(1, 99))
        == "(30488, 2)line 3: no reading of temp_qual"
    )
    assert np.isfinite(read.samples[:, 1]).any()
