"""A simulator that misbehaves in the way that its option `does` names."""

import os
import platform
import signal
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from feynbench.simulators import (
    Amplitude,
    OutOfReachError,
    Result,
    UnsupportedError,
    load_simulator,
)

HEAVY = {"numpy", "pandas", "pydantic", "rich", "qiskit", "matplotlib", "typer", "yaml"}
ERRORS = {"refuse": UnsupportedError, "give_up": OutOfReachError, "run_out": MemoryError}
FACTORS = {"zero": 0, "rotate": 1j, "nan": float("nan")}


def in_fork(work):
    if os.fork() == 0:
        os.setsid()
        work()
        os._exit(0)


def hold(megabytes, seconds):
    block = b"x" * (megabytes * 10**6)
    time.sleep(seconds)
    return block


class Fake:
    def __init__(self, does="nothing", pid_file=None):
        self.does, self.pid_file, self.calls = does, pid_file, []

    def warm_up(self, resources):
        self.calls.append("warm_up")
        self.warmed_in = os.getpid()
        if self.does == "fail_warm_up":
            raise ImportError("no such library")
        if self.does == "use_pool":
            self.pool = ProcessPoolExecutor(1)
            self.pool.submit(abs, -1).result()

    def prime(self, resources):
        self.calls.append("prime")
        if self.does == "prime_slowly":
            time.sleep(1.5)

    def amplitude(self, circuit, bits, resources):
        self.calls.append("amplitude")
        if self.does in ERRORS:
            raise ERRORS[self.does]("the reason")
        if self.does == "give_up_from_6" and circuit.num_qubits >= 6:
            raise OutOfReachError("too wide")
        if self.does == "wait_at_6" and circuit.num_qubits == 6:
            self._wait_once()
        getattr(self, self.does, lambda: None)()
        if resources.progress:
            resources.progress(0.25)
            time.sleep(0.7)
        true = load_simulator("feynmandd").amplitude(circuit, bits, resources).amplitude
        mantissa = true.mantissa.conjugate() if self.does == "conjugate" else true.mantissa
        details = {
            "calls": " ".join(self.calls),
            "warmed_in": self.warmed_in,
            "cpus": len(os.sched_getaffinity(0)),
            "workers": os.environ["COTENGRA_NUM_WORKERS"],
            "heavy": " ".join(HEAVY & set(sys.modules)),
            "cpu": min(os.sched_getaffinity(0)),
            "levels": (1, 2.5),
            "status": "mine",
        }
        amplitude = Amplitude(mantissa * FACTORS.get(self.does, 1), true.exponent)
        return Result(amplitude, details=details)

    def hang(self):
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        if self.pid_file:
            in_fork(lambda: in_fork(self._linger))
        time.sleep(60)

    def _linger(self):
        Path(f"{self.pid_file}.partial").write_text(str(os.getpid()))
        Path(f"{self.pid_file}.partial").rename(self.pid_file)
        time.sleep(60)

    def _wait_once(self):
        if not Path(self.pid_file).exists():
            self._linger()

    def freeze(self):
        os.kill(os.getpid(), signal.SIGSTOP)

    def flood_for_ever(self):
        while True:
            self.flood()

    def multiply(self):
        for _ in range(4):
            os.fork()
        time.sleep(60)

    def exit(self):
        sys.exit(0)

    def litter(self):
        print(tempfile.mkdtemp(), file=sys.stderr, flush=True)
        os.abort()

    def name_host(self):
        raise OSError(f"no licence for {platform.node()} in '{Path.home()}/keys/licence'")

    def crash(self):
        print("last words", file=sys.stderr, flush=True)
        os.abort()

    def throw(self):
        raise KeyError("oops")

    def kill_server(self):
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(60)

    def flood(self):
        for _ in range(200):
            os.write(1, b"x" * 10**5)
            os.write(2, b"x" * 10**5)

    def burst(self):
        hold(100, 0)

    def spread(self):
        for _ in range(3):
            in_fork(lambda: hold(60, 60))
        time.sleep(60)

    def share(self):
        block = hold(80, 0)
        for _ in range(3):
            in_fork(lambda: time.sleep(60))
        time.sleep(0.8)
        del block

    def use_pool(self):
        assert self.pool.submit(abs, -2).result() == 2
