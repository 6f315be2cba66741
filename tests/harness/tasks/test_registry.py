"""The registry is all that the rest of the code knows of a task."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from feynbench.circuits import InputError
from feynbench.harness.cross_check import check_case
from feynbench.harness.results import answer_text
from feynbench.harness.tasks.registry import TASKS, find_task
from feynbench.reports.presentations import WITHOUT_ATTRS

ROOT = Path(__file__).parents[3]
NAMES = {kind.name for kind in TASKS}
TYPES = {kind.task_type.__name__ for kind in TASKS}
MODULES = {kind.task_type.__module__ for kind in TASKS}
TASK_FILES = {f"{name.removeprefix('feynbench.').replace('.', '/')}.py" for name in MODULES}
# These hold a public function for each task, or the registry, so they import the tasks' files.
MAY_IMPORT_TASKS = {
    "harness/api/answers.py",
    "harness/one_question.py",
    "harness/tasks/registry.py",
}
# Here a task's name may be a key of a dict or a constant's value, though nothing is compared to it.
MAY_NAME_TASKS = {
    "harness/checks/shot_comparison.py": {"xeb"},  # A column of the DataFrame.
    "reports/fields.py": {"xeb"},
    "reports/options.py": {"expectation"},  # A kind of plot.
    "reports/plots/__init__.py": {"expectation"},
    "reports/presentations.py": set(WITHOUT_ATTRS),
    "schema/names.py": {"amplitude"},  # The default.
}


def words(node):
    """The names and the texts in an expression."""
    found = (getattr(each, key, None) for each in ast.walk(node) for key in ("id", "attr", "value"))
    return {word for word in found if isinstance(word, str)}


def branches(file, text):
    """The lines at which `text` singles out a task."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Constant):
            is_branch = node.value in NAMES - MAY_NAME_TASKS.get(file, set())
        elif isinstance(node, ast.Compare | ast.MatchValue):
            texts = {each.value for each in ast.walk(node) if isinstance(each, ast.Constant)}
            is_branch = bool(texts & NAMES or words(node) & {"DEFAULT_TASK", "KIND", *TYPES})
        elif isinstance(node, ast.ImportFrom):
            imported = {node.module, *(f"{node.module}.{each.name}" for each in node.names)}
            is_branch = bool(imported & MODULES) and file not in MAY_IMPORT_TASKS
        else:
            is_test = isinstance(node, ast.Call) and words(node.func) & {"isinstance", "issubclass"}
            is_branch = (is_test or isinstance(node, ast.MatchClass)) and words(node) & TYPES
        if is_branch:
            yield f"{file}:{node.lineno}"


def test_nothing_outside_the_tasks_files_branches_on_a_task():
    paths = (
        p for folder in ("harness", "reports", "schema") for p in ROOT.glob(f"{folder}/**/*.py")
    )
    files = {str(path.relative_to(ROOT)) for path in paths}
    assert files > TASK_FILES
    others = sorted(files - TASK_FILES)
    assert [line for file in others for line in branches(file, (ROOT / file).read_text())] == []


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("harness/sweep.py", "key = {'sample': 1}[task]"),
        ("harness/sweep.py", "from feynbench.harness.tasks import sample"),
        ("harness/sweep.py", "is_plain = task == DEFAULT_TASK"),
        ("harness/one_question.py", "is_batch = isinstance(task, AmplitudesTask)"),
        ("harness/one_question.py", "match task:\n    case SampleTask(): pass"),
        ("reports/options.py", "has_value = task in ('expectation',)"),
    ],
)
def test_the_guard_sees_a_branch(file, text):
    assert list(branches(file, text))


@pytest.mark.parametrize("use", [lambda line: check_case([], line), answer_text])
def test_an_unknown_task_is_an_error(use):
    with pytest.raises(InputError, match="unknown task 'probabilty'"):
        use({"task": "probabilty", "log2_typical": 0})


def test_a_frame_without_attrs_is_shown_as_one_with_them():
    assert {name: find_task(name).presentation for name in WITHOUT_ATTRS} == WITHOUT_ATTRS


def test_what_a_run_imports_is_light():
    script = """
import sys
import feynbench.harness.workers.server, feynbench.harness.tasks.registry
import feynbench.harness.side_jobs.likely, feynbench.harness.slices.slice_tasks
heavy = {"numpy", "pandas", "pydantic", "typer", "rich", "feynbench.harness.checks.dispute"}
assert not heavy & set(sys.modules), heavy & set(sys.modules)
import feynbench.harness.cli
assert not {"numpy", "pandas", "pydantic"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
