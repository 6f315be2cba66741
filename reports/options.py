"""The `report:` section of a sweep. docs/reports.md describes each key."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, ValidationInfo

from feynbench.circuits import InputError, unknown_name
from feynbench.schema.sections import Section, describe_fault, listed, one_of

FORMATS = ("pdf", "svg", "png")
_FIELD_NAMES = {"time": "total_s", "contraction": "contract_s", "memory": "peak_mb"}
_HIDEABLE = ("qubits", "gates", "circuits", "contraction", "spread", "memory", "zeros", "value")
_LEAST_POINTS = 100


class ReportOptionError(ValueError):
    """A fault in the `report:` section. `path` holds the keys and indexes that lead to it."""

    def __init__(self, message: str, path: tuple[str | int, ...] = ()) -> None:
        super().__init__(message)
        self.path = path


def _text(value: Any) -> Any:
    """YAML reads a name such as 2024 as a number."""
    return str(value) if type(value) in (int, float) else value


def _scalar(value: Any) -> Any:
    if not isinstance(value, str | int | float):
        raise InputError(f"expected a number or a word, not {value!r}")
    return value


def _some(values: list[Any]) -> list[Any]:
    if not values:
        raise InputError("the list is empty")
    return values


def _label(name: str, info: ValidationInfo) -> str:
    labels: Collection[str] | None = info.context
    if labels is None or name in labels:
        return name
    for label in labels:
        if label.lower() == name.lower():
            return label
    raise InputError(unknown_name("simulator", name, labels))


def _table_width(value: Any) -> Any:
    if str(value).lower() in ("one", "two"):
        return value.lower()
    if type(value) in (int, float) and _LEAST_POINTS <= value < 10_000:
        return value
    raise InputError(f"expected one, two, or a number of points such as 345, not {value!r}")


_List, _Some = BeforeValidator(listed), AfterValidator(_some)
Text = Annotated[str, Field(min_length=1), BeforeValidator(_text)]
Lowered = Annotated[Text, AfterValidator(str.lower)]
Label = Annotated[Text, AfterValidator(_label)]
Labels = Annotated[list[Label], _List, _Some]
RecordField = Annotated[Text, AfterValidator(lambda name: _FIELD_NAMES.get(name.lower(), name))]
Widths = Annotated[list[Annotated[str, one_of("width", ("one", "two"))]], _List, _Some]
Scale = Annotated[str, one_of("scale", ("linear", "log"))]
Font = Annotated[str, one_of("font", ("sans", "serif"))]
Values = Annotated[
    list[Annotated[Any, AfterValidator(_scalar)]],
    BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
    _Some,
]


class _Rows(Section):
    """An entry with a name, which covers the rows that pass its filters."""

    name: Text | None = None
    family: Annotated[list[Lowered], _List, _Some] | None = None
    where: dict[Lowered, Values] | None = None


class _Speedup(_Rows):
    against: Labels
    of: Label
    measure: Annotated[str, one_of("measure", ("total", "contraction", "memory"))] | None = None
    best: Annotated[str, one_of("choice", ("circuit", "row"))] | None = None


class _Reach(_Rows):
    x: Text
    simulators: Labels | None = None


class _Plot(_Rows):
    kind: str
    title: Text | None = None
    width: Widths | None = None
    font: Font | None = None
    simulators: Labels | None = None
    xlabel: Text | None = None
    ylabel: Text | None = None
    xscale: Scale | None = None
    yscale: Scale | None = None


class _Scaling(_Plot):
    x: Text | None = None
    y: RecordField | None = None


class _Expectation(_Plot):
    x: Text | None = None


class _Versus(_Plot):
    x: Label
    y: Label
    field: RecordField | None = None


class _Scatter(_Plot):
    x: Annotated[list[RecordField], _List, _Some] | None = None
    y: RecordField | None = None


class _SpeedupPlot(_Plot):
    speedup: Text | None = None


_PLOTS: dict[str, type[_Plot]] = {
    "scaling": _Scaling,
    "expectation": _Expectation,
    "versus": _Versus,
    "scatter": _Scatter,
    "speedup": _SpeedupPlot,
    **dict.fromkeys(("solved", "porter_thomas", "levels", "size_bound", "growth", "widths"), _Plot),
}


class _Kind(Section, extra="allow"):
    """The one key of a plot that decides which others it may have."""

    kind: Annotated[str, one_of("kind of plot", _PLOTS)] = "scaling"


def _plot(entry: Any, info: ValidationInfo) -> dict[str, Any]:
    keys = _Kind.model_validate(entry if isinstance(entry, Mapping) else {"kind": entry})
    plot = _PLOTS[keys.kind].model_validate(keys.model_dump(), context=info.context)
    return plot.model_dump(exclude_none=True)


class _Report(Section):
    columns: Annotated[list[RecordField], _List] | None = None
    hide: (
        Annotated[list[Annotated[str, one_of("column", (*_HIDEABLE, "widths"))]], _List] | None
    ) = None
    table_width: Annotated[Any, AfterValidator(_table_width)] | None = None
    speedups: Annotated[list[_Speedup], _List] | None = None
    reach: Annotated[list[_Reach], _List] | None = None
    plots: Annotated[list[Annotated[Any, AfterValidator(_plot)]], _List] | None = None
    formats: Annotated[list[Annotated[str, one_of("format", FORMATS)]], _List, _Some] | None = None
    width: Widths | None = None
    font: Font | None = None


def check_report_options(section: Any, labels: Collection[str] | None = None) -> dict[str, Any]:
    """`section` in a normal form that JSON can hold and that passes this check unchanged.

    With `labels`, each simulator that the section names must be one of them. A fault raises
    `ReportOptionError`.

    >>> check_report_options({"plots": [{"y": "memory", "x": "n"}]})
    {'plots': [{'kind': 'scaling', 'x': 'n', 'y': 'peak_mb'}]}
    """
    try:
        report = _Report.model_validate({} if section is None else section, context=labels)
    except ValidationError as error:
        path, cause = describe_fault(error)
        is_absent = error.errors()[0]["type"] == "missing"  # Its place is the entry that lacks it.
        raise ReportOptionError(cause.lstrip(": "), path[:-1] if is_absent else path) from None
    options = report.model_dump(exclude_none=True)
    for key in ("speedups", "reach", "plots"):
        names = [entry.get("name") for entry in options.get(key, [])]
        for index, name in enumerate(names):
            if name and name in names[:index]:
                raise ReportOptionError(f"the name {name!r} is used twice", (key, index, "name"))
    _check_speedup_plots(options)
    return options


def _check_speedup_plots(options: Mapping[str, Any]) -> None:
    by_row = [each.get("name") for each in options.get("speedups", []) if each.get("best") == "row"]
    for index, plot in enumerate(options.get("plots", [])):
        if plot["kind"] == "speedup" and not by_row:
            cause = "this plot needs an entry of 'speedups' with 'best: row'"
            raise ReportOptionError(cause, ("plots", index))
        if "speedup" in plot and plot["speedup"] not in by_row:
            cause = unknown_name("speed-up with 'best: row'", plot["speedup"], filter(None, by_row))
            raise ReportOptionError(cause, ("plots", index, "speedup"))
