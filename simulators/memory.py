"""How much an engine may allocate."""

import os
import sys
from contextlib import suppress
from functools import cache

from feynbench.simulators.control_groups import memory_limits
from feynbench.simulators.protocol import Resources

_PAGE = os.sysconf("SC_PAGE_SIZE")
# Without a limit, an engine leaves a share of the machine or container to everything else.
_SHARE_OF_MACHINE = 0.75
# What the interpreter and the engine's own bookkeeping may still take.
_MARGIN_BYTES = 4 << 20
_TYPICAL_INTERPRETER_BYTES = 32 << 20


def spare_bytes(resources: Resources) -> int:
    """The memory limit less what this process holds already. MemoryError if nothing is left.

    The limit is never above that of a container or batch job, where the kernel would kill.
    """
    group = _group_limit_bytes()
    limit = resources.memory_bytes or int(_SHARE_OF_MACHINE * min(_machine_bytes(), group))
    limit = min(limit, group)
    held = _resident_bytes() + _MARGIN_BYTES
    if held >= limit:
        raise MemoryError(f"the process needs {held / 1e6:.0f} MB before it computes anything")
    return limit - held


@cache
def _group_limit_bytes() -> int:
    """Read once, at a warm-up if there is one, because it takes many files."""
    return min((group.limit_bytes for group in memory_limits().values()), default=sys.maxsize)


def _machine_bytes() -> int:
    return os.sysconf("SC_PHYS_PAGES") * _PAGE


def _resident_bytes() -> int:
    # Buffered text input would take longer than a small circuit's whole amplitude.
    with suppress(OSError):
        descriptor = os.open("/proc/self/statm", os.O_RDONLY)
        try:
            return int(os.read(descriptor, 128).split()[1]) * _PAGE
        finally:
            os.close(descriptor)
    return _TYPICAL_INTERPRETER_BYTES
