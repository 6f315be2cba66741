"""Files of bit strings, such as a device's shots: text, tables, JSON and NumPy arrays."""

from feynbench.circuits.bit_files.reader import parse_bit_file, read_bit_file
from feynbench.circuits.bit_files.strings import BitStrings

__all__ = ["BitStrings", "parse_bit_file", "read_bit_file"]
