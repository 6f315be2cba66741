"""What programs can use of the installed feynbench: names, parameters, flags and config keys.

Run by a release's own Python, this prints that release's `surface.json`.
"""

import inspect
import json
from importlib import import_module

import typer

# Every package that defines names, and the modules that the manual names.
MODULES = """
circuits generators generators.sampling harness harness.cli harness.comparison harness.graphviz
reports reports.plots simulators simulators.feynmandd simulators.feynrank simulators.outcomes
simulators.pathsum simulators.protocol
""".split()  # noqa: SIM905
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
    if hasattr(module, "__all__"):
        return list(module.__all__)
    own = (n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__)
    return [name for name in own if not name.startswith("_")]


def callables():
    found = {}
    for path in MODULES:
        module = import_module(f"feynbench.{path}")
        for name in names(module):
            value = getattr(module, name)
            found[f"{path}:{name}"] = parameters(value) if _is_ours(value) else None
            if inspect.isclass(value):
                for key, member in vars(value).items():
                    if not key.startswith("_"):
                        is_method = inspect.isfunction(member)
                        found[f"{path}:{name}.{key}"] = parameters(member) if is_method else None
    return found


def flags():
    from feynbench.harness.cli import app

    return {
        name: sorted(flag for each in command.params for flag in each.opts if flag.startswith("-"))
        for name, command in typer.main.get_command(app).commands.items()
    }


def config_keys():
    model = import_module("feynbench.harness.config.model")
    fields = {name: getattr(model, name).model_fields for name in SECTIONS}
    return {name: [f.alias or key for key, f in each.items()] for name, each in fields.items()}


def simulator_options(name):
    from feynbench.simulators import SIMULATORS

    module, _, attribute = SIMULATORS[name].target.partition(":")
    return parameters(getattr(import_module(module), attribute))


def surface():
    from feynbench.circuits import GATES
    from feynbench.generators import FAMILIES
    from feynbench.simulators import SIMULATORS

    return {
        "names": callables(),
        "flags": flags(),
        "config_keys": config_keys(),
        "simulators": {name: simulator_options(name) for name in SIMULATORS},
        "families": list(FAMILIES),
        "gates": list(GATES),
    }


if __name__ == "__main__":
    sections = []
    for key, value in surface().items():
        if isinstance(value, dict):
            lines = (f"  {json.dumps(name)}: {json.dumps(each)}" for name, each in value.items())
            sections.append(f'"{key}": {{\n' + ",\n".join(lines) + "\n}")
        else:
            sections.append(f'"{key}": {json.dumps(value)}')
    print("{\n" + ",\n".join(sections) + "\n}")
