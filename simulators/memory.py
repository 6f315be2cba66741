"""How much an engine may allocate."""

import os
from contextlib import suppress

from feynbench.simulators.protocol import Resources

_PAGE = os.sysconf("SC_PAGE_SIZE")
# Without a limit, an engine leaves a share of the machine to everything else.
_SHARE_OF_MACHINE = 0.75
# What the interpreter and the engine's own bookkeeping may still take.
_MARGIN_BYTES = 4 << 20
_TYPICAL_INTERPRETER_BYTES = 32 << 20


def spare_bytes(resources: Resources) -> int:
    """The memory limit less what this process holds already. MemoryError if nothing is left."""
    limit = resources.memory_bytes or int(_SHARE_OF_MACHINE * os.sysconf("SC_PHYS_PAGES") * _PAGE)
    held = _resident_bytes() + _MARGIN_BYTES
    if held >= limit:
        raise MemoryError(f"the process needs {held / 1e6:.0f} MB before it computes anything")
    return limit - held


def _resident_bytes() -> int:
    # Buffered text input would take longer than a small circuit's whole amplitude.
    with suppress(OSError):
        descriptor = os.open("/proc/self/statm", os.O_RDONLY)
        try:
            return int(os.read(descriptor, 128).split()[1]) * _PAGE
        finally:
            os.close(descriptor)
    return _TYPICAL_INTERPRETER_BYTES
