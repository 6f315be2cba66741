import subprocess
import sys
from pathlib import Path

import pytest

import feynbench

ROOT = Path(__file__).parents[3]


def test_the_import_and_an_amplitude_load_nothing_heavy():
    script = """
import sys, feynbench
assert [name for name in sys.modules if name.startswith("feynbench.")] == []
assert set(feynbench.__all__) <= set(dir(feynbench))
feynbench.amplitude(feynbench.generate("grcs", grid="2x2", depth=4))
assert not {"numpy", "pandas", "matplotlib", "qiskit", "quimb"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("package", [feynbench, feynbench.harness])
def test_type_checkers_are_shown_the_names_that_exist(package):
    declared = {}
    source = Path(package.__file__).read_text()
    exec(
        source.replace("if TYPE_CHECKING", "if True"),
        declared,
    )
    for name in set(package.__all__) - {"__version__"}:
        assert getattr(package, name) is declared[name]
    assert "__getattr__" not in declared
    with pytest.raises(AttributeError, match="amplitud"):
        package.amplitud  # noqa: B018


def test_the_version_is_the_projects():
    assert f'version = "{feynbench.__version__}"' in (ROOT / "pyproject.toml").read_text()


def test_the_manual_lists_every_name():
    page = (ROOT / "docs/python.md").read_text()
    assert [name for name in feynbench.__all__ if f"`{name}" not in page] == []
