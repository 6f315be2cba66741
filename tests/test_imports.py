"""Imports run one way: between the packages, and between the parts of each, at every depth."""

import ast
from collections import defaultdict
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "circuits": set(),
    "schema": {"circuits"},
    "generators": {"circuits", "schema"},
    "simulators": {"circuits", "schema"},
    "reports": {"circuits", "schema"},
    "harness": {"circuits", "schema", "generators", "simulators", "reports"},
}


@cache
def imports(root=ROOT):
    """Pairs of paths such as ("harness", "cli", "__init__"), lazy and typing imports included."""
    files = (file for package in MAY_IMPORT for file in (root / package).rglob("*.py"))
    modules = {file.relative_to(root).with_suffix("").parts: file for file in files}
    pairs = set()
    for module, file in modules.items():
        for name in imported_names(ast.parse(file.read_text()), module):
            candidates = (name, (*name, "__init__"), name[:-1], (*name[:-1], "__init__"))
            if target := next((each for each in candidates if each in modules), None):
                pairs.add((module, target))
    return sorted(pairs)


def imported_names(tree, module):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = ["feynbench", *module[: -node.level]] if getattr(node, "level", 0) else []
            start += filter(None, [getattr(node, "module", None)])
            for alias in node.names:
                package, *rest = ".".join([*start, alias.name]).split(".")
                if package == "feynbench":
                    yield tuple(rest)


def cycles(pairs):
    """In each folder, its modules and sub-packages are the nodes of one graph."""
    graphs = defaultdict(lambda: defaultdict(set))
    for source, target in pairs:
        for depth, (ours, theirs) in enumerate(zip(source, target, strict=False)):
            if ours != theirs:
                graphs[source[:depth]][ours].add(theirs)
                break
    for folder, graph in graphs.items():
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            yield f"{'/'.join(folder)}: {' → '.join(reversed(error.args[1]))}"


def test_each_package_imports_only_those_below_it():
    used = {(source[0], target[0]) for source, target in imports() if source[0] != target[0]}
    assert ("harness", "reports") in used
    assert [(ours, theirs) for ours, theirs in used if theirs not in MAY_IMPORT[ours]] == []


def test_no_modules_or_sub_packages_import_each_other():
    assert list(cycles(imports())) == []


def test_process_control_imports_no_other_part_of_the_harness():
    targets = {target for source, target in imports() if source[:2] == ("harness", "workers")}
    assert {target[1] for target in targets if target[0] == "harness"} == {"workers"}


@pytest.mark.parametrize(
    "files",
    [
        {"a.py": "import feynbench.harness.b", "b.py": "def f():\n    from .a import x"},
        {
            "a/one.py": "from feynbench.harness.b import one",
            "a/two.py": "",
            "b/one.py": "",
            "b/two.py": "from feynbench.harness.a.two import x",
        },
    ],
)
def test_a_cycle_is_found(tmp_path, files):
    for name, text in files.items():
        (tmp_path / "harness" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "harness" / name).write_text(text)
    assert list(cycles(imports(tmp_path))) in (["harness: a → b → a"], ["harness: b → a → b"])
