"""Train the tables that ship with sensorvet."""

import argparse
from pathlib import Path

from sensorvet import ReadOptions, bis, channels, eit

SHIPPED = Path(__file__).parents[1] / "host" / "sensorvet" / "builtin"
BIS_CREDIT = "Data: Ayllon, Gil-Pita, Seoane, PLoS ONE 11(6): e0156522 (2016), CC BY 4.0"
ECG_CREDIT = (
    "Data: PhysioNet/CinC Challenge 2011 (Silva, Moody, Celi), ODC-By; "
    "lead marks by the ECGAssess authors"
)

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="the folder that holds bis and ecg")
parser.add_argument("out", type=Path, nargs="?", default=SHIPPED, help="the folder to write to")
arguments = parser.parse_args()
sweeps = bis.read_labelled(arguments.data / "bis" / "labelled")
labels = arguments.data / "ecg" / "cinc2011" / "labels.csv"
records = channels.read_labelled(labels, ReadOptions(rate=500, unit="5uV"))

bis.train(sweeps, credit=BIS_CREDIT).save(arguments.out / "bis.svt")
eit.train().save(arguments.out / "eit16.svt")
channels.train_ecg(records, ECG_CREDIT).save(arguments.out / "ecg.svt")
