"""The tasks: one file for each, and their registry.

A run's process imports its task's file, and its memory is a table column. So these files import
only the standard library and our own light modules, and the cross-check only when it is needed.
"""
