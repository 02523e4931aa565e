"""The released functions by which `info` knew frames and spectra."""

from sensorvet.bis.inspection import BisInspector
from sensorvet.eit.inspection import EitInspector

holds_spectra = BisInspector().knows_table
holds_frames = EitInspector().knows_file
describe_frames = EitInspector().describe
