"""What the content of a results folder must look like. Each function gives a cause, or None.

Only what readers rely on is checked, and a field that an earlier release lacks is optional.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from feynbench.harness.recording.shapes import (
    AMOUNT,
    COUNT,
    FLAG,
    INTEGER,
    NUMBER,
    OBJECT,
    SCALAR,
    TEXT,
    Shape,
    list_of,
    one_of,
    or_null,
    plain,
    record,
    values_of,
)
from feynbench.reports.options import ReportOptionError, check_report_options
from feynbench.schema.names import COST_FIELDS, WIDTH_FIELDS, Drawn, Status, TaskName

Fields = Mapping[str, Any]


def _made_of(what: str, characters: str) -> Shape:
    return plain(what, lambda value: type(value) is str and not value.strip(characters))


_LIMIT = plain("a number above 0", lambda value: type(value) in (int, float) and value > 0)
_TASK = one_of(list(TaskName))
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
_CARTESIAN = record({"re": NUMBER, "im": NUMBER})
_POLAR = record({"log2_abs": NUMBER, "phase": NUMBER})
_BATCH = record(
    {"batch_size": COUNT, "batch_exponent": INTEGER}
    | dict.fromkeys(("batch_re", "batch_im"), list_of(NUMBER))
)
_SAMPLE = record(
    {"distinct_shots": COUNT, "odd_parities": list_of(COUNT), "error_bound": AMOUNT},
    {
        "kept_shots": or_null(list_of(_made_of("a shot in hexadecimal", "0123456789abcdef"))),
        "amplitude_error_bound": or_null(AMOUNT),
    },
)
_COMPARED_LISTS = {TaskName.SAMPLE: "odd_parities", TaskName.AMPLITUDES: "batch_re"}
_BOUNDS = ("treewidth_bound", "linear_rank_width_bound", "rank_width_bound")
_WIDTHS = record(
    {
        "widths": record(
            {}, dict.fromkeys(WIDTH_FIELDS, or_null(AMOUNT)) | dict.fromkeys(_BOUNDS, or_null(TEXT))
        )
    }
)
_DRAW = record({"draw": TEXT, "bits": _made_of("a bit string", "01"), "drawn": one_of(list(Drawn))})
_CHECK = record({"case": TEXT, "check": TEXT, "witness": TEXT})
_WEIGHING = record({"of_shots": TEXT, "error_bound": AMOUNT})
_CASE = record(
    dict.fromkeys(("circuit", "digest", "family"), TEXT)
    | dict.fromkeys(("experiment", "row", "instance", "qubits", "gates"), COUNT)
    | {"parameters": OBJECT, "task": _TASK, "bits": or_null(TEXT), "log2_typical": NUMBER}
    | {"runs": list_of(record({"id": TEXT, "label": TEXT}))},
    {"question": TEXT, "drawn": one_of(list(Drawn))},
)
_CASE_OF_TASK = {
    TaskName.SAMPLE: record({"shots": COUNT, "seed": SCALAR}),
    TaskName.EXPECTATION: record(
        {"observable_text": TEXT, "observable_norm": AMOUNT}
        | {"parameters": record({}, {"observable": TEXT})}
    ),
}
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
    if line["task"] == TaskName.SAMPLE:
        return _cause(_COSTS(line) or _SAMPLE(line))
    return _cause(_COSTS(line) or _answer_fault(line, line["task"] == TaskName.AMPLITUDES))


def widths_fault(line: Fields) -> str | None:
    return record_fault(line) or _cause(_WIDTHS(line) if line["status"] == Status.OK else None)


def draw_fault(line: Fields) -> str | None:
    return record_fault(line) or _cause(_DRAW(line) if line["status"] == Status.OK else None)


def check_fault(line: Fields) -> str | None:
    if (fault := record_fault(line) or _cause(_CHECK(line))) or line["status"] != Status.OK:
        return fault
    if line["check"] == "cross_entropy":
        return _cause(_WEIGHING(line) or _answer_fault(line, is_batch=True))
    return _cause(_answer_fault(line, is_batch="re" not in line))


def case_fault(line: Fields, sweep: Fields) -> str | None:
    if fault := _CASE(line) or _CASE_OF_TASK.get(line["task"], OBJECT)(line):
        return _cause(fault)
    if line["experiment"] >= len(sweep["experiments"]):
        return f"sweep.json has no experiment {line['experiment']}"
    return None if line["runs"] else "it has no runs"


def answers_fault(runs: Sequence[Fields]) -> str | None:
    """In the runs of one case, whose lists the cross-check lays side by side."""
    answered = [run for run in runs if run["status"] == Status.OK]
    key = _COMPARED_LISTS.get(answered[0]["task"]) if answered else None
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


def _answer_fault(line: Fields, is_batch: bool) -> str | None:
    if not is_batch:
        # Without `log2_abs`, the cross-check would take the answer for zero.
        is_zero = not (line.get("re") or line.get("im")) and line.get("log2_abs") is None
        return _CARTESIAN(line) or (None if is_zero else _POLAR(line))
    if fault := _BATCH(line):
        return fault
    if not 0 < len(line["batch_re"]) == len(line["batch_im"]) <= line["batch_size"]:
        return "the lengths of batch_re and batch_im do not fit batch_size"
    return None


def _cause(fault: str | None) -> str | None:
    return fault and fault.removeprefix(".")
