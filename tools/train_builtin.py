"""Train the table that ships as builtin:bis: train_builtin.py DATA [OUT]."""

import argparse
from pathlib import Path

from sensorvet import bis

SHIPPED = Path(__file__).parents[1] / "host" / "sensorvet" / "builtin" / "bis.svt"
CREDIT = "Data: Ayllon, Gil-Pita, Seoane, PLoS ONE 11(6): e0156522 (2016), CC BY 4.0"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="the folder that holds bis/labelled")
parser.add_argument("out", type=Path, nargs="?", default=SHIPPED)
arguments = parser.parse_args()
bis.train(bis.read_labelled(arguments.data / "bis" / "labelled"), credit=CREDIT).save(arguments.out)
