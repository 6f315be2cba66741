"""What programs can use of the installed feynbench: names, parameters, flags and config keys.

Run by a release's own Python, this prints that release's `surface.json`:

    python surface.py ITS_SOURCE/Makefile ITS_FOLDER_HERE/every_key.yaml
"""

import inspect
import json
import re
import sys
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import typer

# Every package that exports names, and the modules that the manual names.
MODULES = """
. circuits generators generators.sampling harness harness.cli harness.comparison harness.graphviz
harness.slices reports reports.plots schema.record simulators simulators.adapters.treesa
simulators.feynmandd simulators.feynrank simulators.outcomes simulators.pathsum simulators.protocol
""".split()  # noqa: SIM905
# Of these modules, the manual names only a part.
NAMED_PARTS = {"feynbench.schema.record": ["RunRecord"]}
# Programs get these from a function, and never call the class.
NEVER_CONSTRUCTED = ("simulators.feynrank:Plan",)
SECTIONS = ("SweepConfig", "Limits", "Column", "Experiment", "Cluster")


def parameters(function):
    """Each parameter as [name, kind, default], the default being None if it is required."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[each.name, each.kind.name, _default(each)] for each in found]


def _default(parameter):
    if parameter.default is parameter.empty:
        return None
    is_plain = isinstance(parameter.default, int | float | str | None)
    return repr(parameter.default) if is_plain else "..."


def _is_ours(value):
    return getattr(value, "__module__", "").startswith("feynbench")


def names(module):
    if module.__name__ in NAMED_PARTS:
        return NAMED_PARTS[module.__name__]
    if hasattr(module, "__all__"):
        return list(module.__all__)
    own = (n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__)
    return [name for name in own if not name.startswith("_")]


def module_at(path):
    """The module `feynbench.<path>`. A dot stands for the package itself."""
    return import_module(f"feynbench.{path}".rstrip("."))


def members(owner):
    """The public attributes of a class, with those that it inherits from classes of ours."""
    inherited = (vars(base).items() for base in reversed(owner.__mro__) if _is_ours(base))
    return {key: value for items in inherited for key, value in items if not key.startswith("_")}


def callables():
    found = {}
    for path in MODULES:
        module = module_at(path)
        for name in names(module):
            place, value = f"{path}:{name}", getattr(module, name)
            is_called = _is_ours(value) and place not in NEVER_CONSTRUCTED
            found[place] = parameters(value) if is_called else None
            if inspect.isclass(value):
                for key, member in members(value).items():
                    is_method = inspect.isroutine(member)
                    found[f"{place}.{key}"] = parameters(getattr(value, key)) if is_method else None
    return found


def flags():
    from feynbench.harness.cli import app

    program = typer.main.get_command(app)
    return {
        name: sorted(flag for each in command.params for flag in each.opts if flag.startswith("-"))
        for name, command in {"feynbench": program, **program.commands}.items()
    }


def config_keys():
    model = import_module("feynbench.harness.config.model")
    fields = {name: getattr(model, name).model_fields for name in SECTIONS}
    return {name: [f.alias or key for key, f in each.items()] for name, each in fields.items()}


def simulator_options(name):
    from feynbench.simulators import SIMULATORS

    module, _, attribute = SIMULATORS[name].target.partition(":")
    return parameters(getattr(import_module(module), attribute))


def family_parameters(name):
    """They are given by keyword, so their order is no promise."""
    from feynbench.generators import FAMILIES

    _generator, *others = parameters(FAMILIES[name].build)
    return [[key, "KEYWORD_ONLY", default] for key, _, default in others]


def shipped_sweeps():
    return sorted(
        path.stem for path in files("feynbench.configs").iterdir() if path.match("*.yaml")
    )


def make_targets(makefile):
    """The targets that have a rule, but for those that name a file."""
    text = makefile.read_text()
    variables = dict(re.findall(r"^(\w+) := ([\w $()-]+)$", text, re.MULTILINE))

    def expanded(words):
        return re.sub(r"\$\((\w+)\)", lambda use: expanded(variables.get(use[1], "/")), words)

    targets = expanded(" ".join(re.findall(r"^([^\s#][^:=\n]*):(?!=)", text, re.MULTILINE)))
    return sorted({name for name in targets.split() if re.fullmatch(r"[\w-]+", name)})


def run_ids(config):
    from feynbench.harness import plan_sweep

    return [run.id for case in plan_sweep(config).cases for run in case.runs]


def surface(makefile, config):
    from feynbench.circuits import GATES
    from feynbench.generators import FAMILIES
    from feynbench.simulators import SIMULATORS

    return {
        "names": callables(),
        "flags": flags(),
        "config_keys": config_keys(),
        "simulators": {name: simulator_options(name) for name in SIMULATORS},
        "families": list(FAMILIES),
        "family_parameters": {name: family_parameters(name) for name in FAMILIES},
        "gates": list(GATES),
        "sweeps": shipped_sweeps(),
        "targets": make_targets(makefile),
        "run_ids": run_ids(config),
    }


if __name__ == "__main__":
    sections = []
    for key, value in surface(*map(Path, sys.argv[1:])).items():
        if isinstance(value, dict):
            lines = (f"  {json.dumps(name)}: {json.dumps(each)}" for name, each in value.items())
            sections.append(f'"{key}": {{\n' + ",\n".join(lines) + "\n}")
        else:
            sections.append(f'"{key}": {json.dumps(value)}')
    print("{\n" + ",\n".join(sections) + "\n}")
