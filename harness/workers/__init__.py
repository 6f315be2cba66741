"""Running one job in a process of its own, limited and measured from outside.

`job`, `server`, `child`, `stops` and `tree` are imported by the measured process, whose
memory is a table column: they import only the standard library, which is also all that another
environment (`python:`) is sure to have.
"""
