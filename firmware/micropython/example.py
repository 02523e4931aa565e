"""Watches a force sensor on an ADC pin, and lights the LED while its signal is bad.

Train on readings of this ADC, and with this running: sensorvet flash force.svt --on PORT
"""

import time

from machine import ADC, Pin
from sensorvet.agent import Agent

import sensorvet

ARMA = 4
PERIOD_MS = 10

sensor, led, agent = ADC(Pin(26)), Pin("LED", Pin.OUT), Agent()
while not agent.store.slot(ARMA)[0]:
    agent.poll(100)
detector = sensorvet.detector(agent.store.find(ARMA))
due = time.ticks_ms()
while True:
    agent.poll()
    if time.ticks_diff(time.ticks_ms(), due) >= 0:
        due = time.ticks_add(due, PERIOD_MS)
        result = detector.add(sensor.read_u16())
        if result is not None:
            led.value(result.verdict != sensorvet.OK)
