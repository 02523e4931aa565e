"""Runs one block through a table's detector."""

from array import array

import sensorvet

with open("block", "rb") as file:
    block = array("i", file.read())
detector = sensorvet.detector(sensorvet.Table.load("table.svt"))
detector.run(block, len(block), len)
print("ran")
