"""Measuring a detector. It brings its faults and its protocols; the steps that they take are here.

    splits    which part of the recordings trains a table, and which tests it
    trials    a copy of the test recording with a synthetic fault in it
    flags     real faults, which someone marked in a column
    tally     what the table made of each unit, and the figures that this adds up to
    tables    those figures in rows and columns
    output    printing and drawing them

A judge runs a trial through the kernel, and gives its outcomes. `sensors` has the judge, figures
and tables of any detector that scores its sensors. docs/evaluation.md has a whole example.
"""
