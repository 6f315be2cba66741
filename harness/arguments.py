"""From the arguments of a function or a command to the resources of its run."""

from feynbench.circuits import InputError
from feynbench.harness.config.units import parse_duration, parse_memory
from feynbench.harness.tasks.arguments import whole_number
from feynbench.simulators import Resources


def resources_of(threads: object, memory: object, time: object) -> Resources:
    """The limits may have units, as in "4GB" and "10m", and None is no limit."""
    count = whole_number("threads", threads)
    if count < 1:
        raise InputError(f"threads must be at least 1, not {count}")
    memory_bytes = None if memory is None else parse_memory(memory)
    return Resources(count, memory_bytes, None if time is None else parse_duration(time))
