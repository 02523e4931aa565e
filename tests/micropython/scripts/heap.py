"""Prints the heap in use after 100 calls, and after 1,000 more."""

import gc
import os
from array import array

import sensorvet

block = array("i", range(os.stat("blocks")[6] // 4 // 10))
detector = sensorvet.detector(sensorvet.Table.load("table.svt"))
used = array("i", (0, 0))
with open("blocks", "rb") as file:
    for stage, calls in enumerate((100, 1000)):
        for call in range(calls):
            file.seek(call % 10 * 4 * len(block))
            file.readinto(block)
            detector.run(block, len(block), len)
        gc.collect()
        used[stage] = gc.mem_alloc()
print(*used)
