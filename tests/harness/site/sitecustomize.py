"""On PYTHONPATH, registers the misbehaving simulator in the command and in its servers."""

from feynbench.simulators.registry import SIMULATORS, SimulatorEntry

SIMULATORS["fake"] = SimulatorEntry("fake_simulator:Fake", "Misbehaves on request")
