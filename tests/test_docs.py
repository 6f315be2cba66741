"""The manual's examples and the docstrings' examples run, and the manual's links lead somewhere."""

import doctest
import os
import pkgutil
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import yaml

from feynbench.harness import load_results, load_sweep, plan_sweep, run_sweep

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = ("circuits", "generators", "harness", "reports", "simulators")
BELL = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\nh q[0];\ncx q[0],q[1];\n'
# What an example that shows only part of a sweep is added to.
REST_OF_SWEEP = {
    "simulators": ["feynrank", "quimb", {"name": "quimb", "label": "quimb tuned", "tuned": True}],
    "experiments": [{"family": "lrw_iqp", "n": 6, "k": 5}],
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def examples(language, wanted=lambda text: True):
    return [
        pytest.param(page, text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, text in enumerate(blocks(page, language))
        if wanted(text)
    ]


@pytest.fixture
def folder(page, tmp_path, monkeypatch):
    """The working folder, with the files that the page shows or takes for granted."""
    monkeypatch.chdir(tmp_path)
    for text in blocks(page, "python"):
        if name := re.match(r"# (\w+\.py)\n", text):
            (tmp_path / name[1]).write_text(text)
    (tmp_path / "circuits").mkdir()
    for name in ("bell.qasm", "circuits/bell.qasm"):
        (tmp_path / name).write_text(BELL)
    (tmp_path / "results").symlink_to(ROOT / "results")
    return tmp_path


@pytest.mark.parametrize(("page", "text"), examples("python"))
def test_python_example(page, text, folder):
    if text.startswith(">>>"):
        session = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
        assert doctest.DocTestRunner().run(session).failed == 0
    else:
        done = subprocess.run([sys.executable, "-c", text], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("page", "text"), examples("sh", lambda text: text.startswith("feynbench"))
)
def test_shell_example(page, text, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", text], env={**os.environ, "PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout


@pytest.mark.parametrize(("page", "text"), examples("yaml", lambda text: "argv" not in text))
def test_sweep_example(page, text, folder):
    missing = {key: REST_OF_SWEEP[key] for key in REST_OF_SWEEP.keys() - yaml.safe_load(text)}
    (folder / "sweep.yaml").write_text(text + (yaml.dump(missing) if missing else ""))
    assert plan_sweep(load_sweep("sweep.yaml")).cases


@pytest.mark.parametrize("page", [ROOT / "docs" / "extending.md"])
def test_the_example_simulator_and_family_run_in_a_sweep(page, folder):
    (folder / "not.qasm").write_text(BELL.replace("h q[0]", "x q[0]"))
    simulators, experiments = blocks(page, "yaml")[:2]
    text = f"{simulators}{experiments}  - {{files: not.qasm, bits: '11'}}\n"
    (folder / "sweep.yaml").write_text(text)
    run_sweep(plan_sweep(load_sweep("sweep.yaml")), "out")
    runs = load_results("out").groupby("label")
    assert list(runs.get_group("feynrank")["status"]) == ["ok"] * 3
    assert list(runs.get_group("classical")["verdict"]) == ["unchecked", "unchecked", "agree"]


@pytest.mark.parametrize("package", PACKAGES)
def test_docstring_examples(package):
    root = import_module(f"feynbench.{package}")
    names = [found.name for found in pkgutil.walk_packages(root.__path__, f"{root.__name__}.")]
    results = [doctest.testmod(import_module(name)) for name in names if ".native." not in name]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
