"""Each release is a promise: programs written against it, and results that it stored, still work.

In a release's folder, `surface.json` and `results` were written by that release itself.
"""

import inspect
import json
import shutil
from pathlib import Path

import pytest
from releases import surface

from feynbench.circuits import GATES
from feynbench.generators import FAMILIES
from feynbench.harness import load_results, load_sweep, plan_sweep, report_results, run_sweep

ROOT = Path(__file__).resolve().parents[2]
STORED_RUNS = {"0.1": 12, "0.2": 23}
# The surface.json of 0.1 does not list these.
SWEEPS_AND_TARGETS_OF_0_1 = {
    "sweeps": ["frontier", "orders", "paper", "paper_capped", "quick", "relabel", "theory"],
    "targets": """
        setup test test-sanitized test-wheel lint lock clean bench bench-micro bench-paper
        bench-frontier bench-theory bench-orders bench-linear-network bench-grcs bench-lrw-iqp
    """.split(),  # noqa: SIM905
}
OF_THE_MACHINE = ("instruction_set",)
"""Parameters whose default depends on the processor."""


@pytest.fixture(params=STORED_RUNS)
def release(request):
    """The folder of a release."""
    return Path(__file__).parent / request.param


@pytest.fixture
def pinned(release):
    unlisted = SWEEPS_AND_TARGETS_OF_0_1 if release.name == "0.1" else {}
    return unlisted | json.loads((release / "surface.json").read_text())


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


def test_names_and_their_parameters(pinned):
    broken = {}
    for place, old in pinned["names"].items():
        module, _, name = place.partition(":")
        owner, _, member = name.partition(".")
        value = getattr(surface.module_at(module), owner)
        if member and member not in inspect.get_annotations(value):
            value = getattr(value, member)
        if old is not None and (found := list(faults(old, surface.parameters(value)))):
            broken[place] = found
    assert not broken


def test_simulators_and_their_options(pinned):
    for name, old in pinned["simulators"].items():
        assert not list(faults(old, surface.simulator_options(name))), name


def test_families_and_gates(pinned):
    assert set(pinned["families"]) <= set(FAMILIES)
    assert set(pinned["gates"]) <= set(GATES)
    for name, old in pinned.get("family_parameters", {}).items():
        assert not list(faults(old, surface.family_parameters(name))), name


@pytest.mark.parametrize("kind", ["flags", "config_keys"])
def test_flags_and_config_keys(pinned, kind):
    now = getattr(surface, kind)()
    for owner, old in pinned[kind].items():
        assert set(old) <= set(now[owner]), owner


def test_make_targets_and_shipped_sweeps(pinned):
    assert set(pinned["targets"]) <= set(surface.make_targets(ROOT / "Makefile"))
    assert set(pinned["sweeps"]) <= set(surface.shipped_sweeps())


def test_its_results_open_whole(release):
    lines = (release / "results" / "runs.jsonl").read_text().splitlines()
    frame = load_results(release / "results").set_index("id")
    assert len(frame) == len(lines) == STORED_RUNS[release.name]
    for record in map(json.loads, lines):
        for key, value in record.items():
            # The column `variables` is that of the widths, which count before any reduction.
            if key not in ("id", "variables") and value is not None:
                assert frame.at[record["id"], key] == value, key
    assert "disagree" not in set(frame["verdict"])


def test_its_results_render(release, tmp_path):
    folder = shutil.copytree(release / "results", tmp_path / "results")
    assert report_results(folder)
    labels = set(load_results(folder)["label"])
    for pattern in ("*.tex", "*.csv", "tables.md", "index.html"):
        text = "".join(path.read_text() for path in (folder / "report").glob(pattern))
        assert all(label in text for label in labels), pattern


def test_its_results_resume_with_nothing_to_do(release, tmp_path):
    folder = shutil.copytree(release / "results", tmp_path / "results")
    run_sweep(plan_sweep(load_sweep(release / "sweep.yaml")), folder)
    for stored in (release / "results").glob("*.jsonl"):
        if stored.name != "cases.jsonl":  # It is written anew from the config.
            assert (folder / stored.name).read_bytes() == stored.read_bytes(), stored.name
    assert len(load_results(folder)) == STORED_RUNS[release.name]
