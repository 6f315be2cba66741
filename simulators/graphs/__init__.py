"""Orders, decompositions and widths of plain graphs."""
