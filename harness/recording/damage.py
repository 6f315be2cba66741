"""What the content of a results folder must look like. Each function gives a cause, or None.

Only what readers rely on is checked, and a field that an earlier release lacks is optional.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from feynbench.harness.tasks.registry import find_task, sweep_tasks
from feynbench.reports.options import ReportOptionError, check_report_options
from feynbench.schema.answer_shapes import batch_shape, number_shape
from feynbench.schema.names import COST_FIELDS, WIDTH_FIELDS, Drawn, Status
from feynbench.schema.shapes import (
    AMOUNT,
    COUNT,
    FLAG,
    NUMBER,
    OBJECT,
    SCALAR,
    TEXT,
    list_of,
    made_of,
    one_of,
    or_null,
    plain,
    record,
    values_of,
)

Fields = Mapping[str, Any]


_LIMIT = plain("a number above 0", lambda value: type(value) in (int, float) and value > 0)
_TASK = one_of(list(sweep_tasks()))
_RECORD = record(
    {"id": TEXT, "circuit": TEXT, "status": one_of(list(Status))}
    | {"time_limit_s": _LIMIT, "memory_limit_bytes": _LIMIT},
    dict.fromkeys(("host", "setup", "message"), or_null(TEXT))
    | dict.fromkeys((*COST_FIELDS, "re", "im", "log2_abs", "phase"), or_null(NUMBER))
    | dict.fromkeys(("error_bound", "rounding_error"), or_null(AMOUNT))
    | {"log2_rounding_error": or_null(NUMBER), "imprecise": or_null(FLAG), "precision": SCALAR},
)
_QUESTION = record(
    {"task": _TASK, "bits": or_null(TEXT), "simulator": TEXT, "options": OBJECT}
    | {"threads": COUNT, "repeat": COUNT}
)
_FAILURE = record({"message": plain("text", lambda value: type(value) is str and bool(value))})
_COSTS = record({"total_s": AMOUNT, "peak_mb": AMOUNT})
_BOUNDS = ("treewidth_bound", "linear_rank_width_bound", "rank_width_bound")
_WIDTHS = record(
    {
        "widths": record(
            {}, dict.fromkeys(WIDTH_FIELDS, or_null(AMOUNT)) | dict.fromkeys(_BOUNDS, or_null(TEXT))
        )
    }
)
_DRAW = record({"draw": TEXT, "bits": made_of("a bit string", "01"), "drawn": one_of(list(Drawn))})
_CHECK = record({"case": TEXT, "check": TEXT, "witness": TEXT})
_WEIGHING = record({"of_shots": TEXT, "error_bound": AMOUNT})
_CASE = record(
    dict.fromkeys(("circuit", "digest", "family"), TEXT)
    | dict.fromkeys(("experiment", "row", "instance", "qubits", "gates"), COUNT)
    | {"parameters": OBJECT, "task": _TASK, "bits": or_null(TEXT), "log2_typical": NUMBER}
    | {"runs": list_of(record({"id": TEXT, "label": TEXT}))},
    {"question": TEXT, "drawn": one_of(list(Drawn))},
)
_SWEEP = record(
    {
        "name": TEXT,
        "limits": record({"time_s": _LIMIT, "memory_bytes": _LIMIT}),
        "threads": COUNT,
        "repeats": COUNT,
        "simulators": list_of(
            record({"name": TEXT, "label": TEXT, "options": OBJECT}, {"missing": TEXT})
        ),
        "experiments": list_of(record({}, {"simulators": list_of(TEXT)})),
    },
    {"lines": values_of(COUNT)},
)
_SOFTWARE = {"python": SCALAR, "blas": SCALAR, "versions": values_of(SCALAR)}
_SETUP = record(
    {"cpu": TEXT},
    _SOFTWARE
    | {"system": TEXT, "cpu_count": or_null(COUNT), "cpu_quota": AMOUNT, "memory_bytes": AMOUNT}
    | {"jobs": COUNT, "environments": values_of(record({}, _SOFTWARE))},
)


def record_fault(line: Fields) -> str | None:
    """In the fields that the records of all files have."""
    fault = _RECORD(line)
    return _cause(fault or (_FAILURE(line) if line["status"] == Status.ERROR else None))


def run_fault(line: Fields) -> str | None:
    if (fault := record_fault(line) or _cause(_QUESTION(line))) or line["status"] != Status.OK:
        return fault
    return _cause(_COSTS(line) or find_task(line["task"]).answer_shape(line))


def widths_fault(line: Fields) -> str | None:
    return record_fault(line) or _cause(_WIDTHS(line) if line["status"] == Status.OK else None)


def draw_fault(line: Fields) -> str | None:
    return record_fault(line) or _cause(_DRAW(line) if line["status"] == Status.OK else None)


def check_fault(line: Fields) -> str | None:
    if (fault := record_fault(line) or _cause(_CHECK(line))) or line["status"] != Status.OK:
        return fault
    if line["check"] == "cross_entropy":
        return _cause(_WEIGHING(line) or batch_shape(line))
    # The line does not name its task, and holds an answer in that task's own form.
    if any(task.answer_shape(line) is None for task in sweep_tasks().values()):
        return None
    return _cause(number_shape(line) if "re" in line else batch_shape(line))


def case_fault(line: Fields, sweep: Fields) -> str | None:
    if fault := _CASE(line) or find_task(line["task"]).case_shape(line):
        return _cause(fault)
    if line["experiment"] >= len(sweep["experiments"]):
        return f"sweep.json has no experiment {line['experiment']}"
    return None if line["runs"] else "it has no runs"


def answers_fault(runs: Sequence[Fields]) -> str | None:
    """In the runs of one case, whose lists the cross-check lays side by side."""
    answered = [run for run in runs if run["status"] == Status.OK]
    key = find_task(answered[0]["task"]).compared_list if answered else None
    if key and len({len(run.get(key, ())) for run in answered}) > 1:
        ids = ", ".join(run["id"] for run in answered)
        return f"{key} differs in length among the runs with the ids {ids}"
    return None


def sweep_fault(content: Fields) -> str | None:
    if fault := _SWEEP(content):
        return _cause(fault)
    try:
        check_report_options(content.get("report"))
    except ReportOptionError as error:
        return f"report: {error}"
    return None


def setup_fault(setup: Any) -> str | None:
    return _cause(_SETUP(setup))


def _cause(fault: str | None) -> str | None:
    return fault and fault.removeprefix(".")
