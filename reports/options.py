"""The `report:` section of a sweep. docs/reports.md describes each key."""

from collections.abc import Collection, Mapping
from typing import Any

from feynbench.reports.schema import (
    Check,
    Place,
    ReportOptionError,
    choice,
    listed,
    mapping_of,
    record,
    scalar,
    text,
)

FORMATS = ("pdf", "svg", "png")
_FIELD_NAMES = {"time": "total_s", "contraction": "contract_s", "memory": "peak_mb"}
_ROW_FILTERS: dict[str, Check] = {
    "family": listed(lambda value, path: text(value, path).lower()),
    "where": mapping_of(listed(scalar)),
}
_PAGE_WIDTHS = listed(choice("width", ("one", "two")))
_SCALE = choice("scale", ("linear", "log"))


def check_report_options(section: Any, labels: Collection[str] | None = None) -> dict[str, Any]:
    """`section` in a normal form that JSON can hold and that passes this check unchanged.

    With `labels`, each simulator that the section names must be one of them. A fault raises
    `ReportOptionError`.

    >>> check_report_options({"plots": [{"y": "memory", "x": "n"}]})
    {'plots': [{'kind': 'scaling', 'y': 'peak_mb', 'x': 'n'}]}
    """
    label = text if labels is None else choice("simulator", labels)
    speedup = {
        "name": text,
        "of": label,
        "against": listed(label),
        "measure": choice("measure", ("total", "contraction", "memory")),
        **_ROW_FILTERS,
    }
    keys = {
        "columns": listed(_field, may_be_empty=True),
        "speedups": listed(record(speedup, required=("of", "against")), may_be_empty=True),
        "plots": listed(_plot(label), may_be_empty=True),
        "formats": listed(choice("format", FORMATS)),
        "width": _PAGE_WIDTHS,
    }
    options: dict[str, Any] = record(keys)({} if section is None else section, ())
    for key in ("speedups", "plots"):
        names = [entry.get("name") for entry in options.get(key, [])]
        for index, name in enumerate(names):
            if name and name in names[:index]:
                raise ReportOptionError(f"the name {name!r} is used twice", (key, index, "name"))
    return options


def _field(value: Any, path: Place) -> str:
    name = text(value, path)
    return _FIELD_NAMES.get(name.lower(), name)


def _plot(label: Check) -> Check:
    common = {"name": text, "title": text, "width": _PAGE_WIDTHS, "simulators": listed(label)}
    common |= {"xlabel": text, "ylabel": text, "xscale": _SCALE, "yscale": _SCALE, **_ROW_FILTERS}
    kinds: dict[str, dict[str, Check]] = {
        "scaling": {"x": text, "y": _field},
        "solved": {},
        "versus": {"x": label, "y": label, "field": _field},
        "scatter": {"x": listed(_field), "y": _field},
        "levels": {},
        "size_bound": {},
        "growth": {},
        "widths": {},
    }
    kind = choice("kind of plot", kinds)

    def check(value: Any, path: Place) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            value = {"kind": kind(value, path)}
        key = next((key for key in value if str(key).lower() == "kind"), "kind")
        name = kind(value.get(key, "scaling"), (*path, key))
        required = ("x", "y") if name == "versus" else ()
        checked = record({"kind": kind, **kinds[name], **common}, required)(value, path)
        return {"kind": name, **checked}

    return check
