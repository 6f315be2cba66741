"""Starts one of the harness's modules in another Python environment, which need not have feynbench.

    python -P boot.py PACKAGES MODULE [ARGUMENT ...]

PACKAGES is JSON: the `__init__.py` and the folders of each of the harness's packages. They are lent
to this interpreter, so the clock and the records come from the same code in every environment. If
the environment has a feynbench of its own, the simulators come from that one.
"""

import json
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, spec_from_file_location
from types import ModuleType

_BOUND_TO_LENT_SIMULATORS = (
    "feynbench.harness.workers.programs",
    "feynbench.harness.tasks.registry",
    "feynbench.harness.side_jobs.likely",
)
"""What jobs are made of. It is imported before the name `feynbench.simulators` changes hands."""


@dataclass
class _Lender:
    """Finds the modules under `roots` in the harness's folders, and nowhere else."""

    packages: dict[str, tuple[str | None, list[str]]]
    roots: tuple[str, ...] = ("feynbench",)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not _is_under(name, self.roots):
            return None
        if name in self.packages:
            file, folders = self.packages[name]
            if file:
                return spec_from_file_location(name, file, submodule_search_locations=folders)
            namespace = ModuleSpec(name, None)
            namespace.submodule_search_locations = folders
            return namespace
        if spec := PathFinder.find_spec(name, path):
            return spec
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)


def _is_under(name: str, roots: tuple[str, ...]) -> bool:
    return any(f"{name}.".startswith(f"{root}.") for root in roots)


def _forget_feynbench(keep: tuple[str, ...] = ()) -> None:
    for name in list(sys.modules):
        if _is_under(name, ("feynbench",)) and not _is_under(name, keep):
            del sys.modules[name]


def _installed_simulators() -> str | None:
    """The file of this environment's `feynbench.simulators`, if it has one."""
    try:
        spec = find_spec("feynbench.simulators")
    except ImportError:
        return None
    return spec.origin if spec else None


def main() -> None:
    lender = _Lender(json.loads(sys.argv.pop(1)))
    name = sys.argv.pop(1)
    installed, lent = _installed_simulators(), lender.packages["feynbench.simulators"][0]
    if installed and lent and os.path.realpath(installed) == os.path.realpath(lent):
        import_module(name).main()
        return
    _forget_feynbench()
    sys.meta_path.insert(0, lender)
    module = import_module(name)
    if installed:
        for module_name in _BOUND_TO_LENT_SIMULATORS:
            import_module(module_name)
        lender.roots = ("feynbench.harness", "feynbench.schema")
        _forget_feynbench(keep=lender.roots)
    module.main()


if __name__ == "__main__":
    main()
