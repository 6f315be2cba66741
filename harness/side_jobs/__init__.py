"""Work that a sweep does off the clock: widths, draws of likely bits, and checks of answers."""
