"""Release 0.1 is a promise: programs written against it, and results that it stored, still work.

Everything in the folder `0.1` but the sweep and its circuit was written by that release.
"""

import inspect
import json
import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest
from releases import surface

from feynbench.circuits import GATES
from feynbench.generators import FAMILIES
from feynbench.harness import load_results, load_sweep, plan_sweep, run_sweep

ROOT = Path(__file__).resolve().parents[2]
RELEASE = Path(__file__).parent / "0.1"
PINNED = json.loads((RELEASE / "surface.json").read_text())
SWEEPS = ("frontier", "orders", "paper", "paper_capped", "quick", "relabel", "theory")
TARGETS = """
setup test test-sanitized test-wheel lint lock clean bench bench-micro bench-paper bench-frontier
bench-theory bench-orders bench-linear-network bench-grcs bench-lrw-iqp
""".split()  # noqa: SIM905
OF_THE_MACHINE = ("instruction_set",)
"""Parameters whose default depends on the processor."""


def faults(old, new):
    """Why a call that fitted the parameters `old` may not fit `new`, or may mean something else."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
        elif kind == "POSITIONAL_OR_KEYWORD" and now[name][:2] != (place, kind):
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default and name not in OF_THE_MACHINE:
            yield f"the default of {name} has changed"
    before = {name for name, _, _ in old}
    for name, kind, default in new:
        if name not in before and default is None and not kind.startswith("VAR"):
            yield f"{name} is new and required"


def test_a_changed_signature_is_noticed():
    old = surface.parameters(lambda a, b=1, c=2, d=3: None)
    assert not list(faults(old, surface.parameters(lambda a, b=1, c=2, d=3, *, e=0: None)))
    assert list(faults(old, surface.parameters(lambda a, b=2, *, c=2, e: None))) == [
        "the default of b has changed",
        "c has moved",
        "d is gone",
        "e is new and required",
    ]


def test_names_and_their_parameters():
    broken = {}
    for place, old in PINNED["names"].items():
        module, _, name = place.partition(":")
        owner, _, member = name.partition(".")
        value = getattr(import_module(f"feynbench.{module}"), owner)
        if member and member not in inspect.get_annotations(value):
            value = getattr(value, member)
        if old is not None and (found := list(faults(old, surface.parameters(value)))):
            broken[place] = found
    assert not broken


def test_simulators_and_their_options():
    for name, old in PINNED["simulators"].items():
        assert not list(faults(old, surface.simulator_options(name))), name


def test_families_and_gates():
    assert set(PINNED["families"]) <= set(FAMILIES)
    assert set(PINNED["gates"]) <= set(GATES)


@pytest.mark.parametrize("kind", ["flags", "config_keys"])
def test_flags_and_config_keys(kind):
    now = getattr(surface, kind)()
    for owner, old in PINNED[kind].items():
        assert set(old) <= set(now[owner]), owner


def test_make_targets_and_shipped_sweeps():
    makefile = (ROOT / "Makefile").read_text()
    assert set(TARGETS) <= set(re.findall(r"[\w-]+", makefile))
    assert set(SWEEPS) <= {path.stem for path in (ROOT / "configs").glob("*.yaml")}


def test_its_results_open_whole():
    lines = (RELEASE / "results" / "runs.jsonl").read_text().splitlines()
    frame = load_results(RELEASE / "results").set_index("id")
    assert len(frame) == len(lines) == 12
    for record in map(json.loads, lines):
        for key, value in record.items():
            # The column `variables` is that of the widths, which count before any reduction.
            if key not in ("id", "variables") and value is not None:
                assert frame.at[record["id"], key] == value, key
    assert "disagree" not in set(frame["verdict"])


def test_its_results_resume_with_nothing_to_do(tmp_path):
    folder = shutil.copytree(RELEASE / "results", tmp_path / "results")
    run_sweep(plan_sweep(load_sweep(RELEASE / "sweep.yaml")), folder)
    for name in ("runs.jsonl", "widths.jsonl"):
        assert (folder / name).read_bytes() == (RELEASE / "results" / name).read_bytes()
    assert len(load_results(folder)) == 12
