"""The manual's examples and the docstrings' examples run, and the manual's links lead somewhere."""

import doctest
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from releases import surface

from feynbench.harness import load_results, plan_sweep, run_sweep
from support.needs import is_met

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = ("circuits", "generators", "harness", "reports", "schema", "simulators")
# What an example that shows only part of a sweep is added to.
REST_OF_SWEEP = {
    "simulators": ["feynrank", "quimb"],
    "experiments": [{"family": "lrw_iqp", "n": 6, "k": 5}],
}
# A block that matches one of these is not run. Every other block of these languages is.
NOT_RUN = {
    "sh": {
        r"^make ": "it builds the checkout, as .ci/run does",
        r"\bpip install ": "it installs packages from the network",
        r"^dask |--scheduler": "it needs a scheduler on a fixed port; tests/harness starts its own",
    },
    "yaml": {
        r"\bargv:": "it needs a program of the reader's",
        r"\bpython:": "it needs an environment of the reader's",
    },
    "python": {},
}
if not is_met("revtex"):
    NOT_RUN["sh"]["^pdflatex "] = "pdflatex with REVTeX is not installed"
# Blocks of these languages, or of none, are files or output, with nothing to run.
ONLY_SHOWN = ("", "bibtex", "cpp", "json", "latex", "qasm", "text", "toml")


def blocks(page):
    """Each fenced block as its language and its text."""
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def reason_not_to_run(language, text):
    for pattern, reason in NOT_RUN.get(language, {}).items():
        if re.search(pattern, text, re.MULTILINE):
            return reason
    return None


def pages_with_a_block_to_run():
    return [
        page
        for page in PAGES
        if any(kind in NOT_RUN and not reason_not_to_run(kind, text) for kind, text in blocks(page))
    ]


def blocks_not_run():
    for page in PAGES:
        for language, text in blocks(page):
            if reason := reason_not_to_run(language, text):
                line = page.read_text().partition(f"```{language}\n{text}")[0].count("\n") + 1
                place = f"{page.relative_to(ROOT)}:{line}"
                yield pytest.param(language, text, f"{place} is not run: {reason}", id=place)


@pytest.fixture
def folder(page, tmp_path, monkeypatch):
    """A working folder with the committed results and the files that the page shows."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for _, text in blocks(page):
        if name := re.match(r"(?:#|%|//) (\w+\.\w+)\n", text):
            (tmp_path / name[1]).write_text(text)
    if "results/" in page.read_text():
        shutil.copytree(ROOT / "results", tmp_path / "results")
    return tmp_path


def run_python(text, names, page):
    if not text.startswith(">>>"):
        exec(text, names)
        return
    session = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(session, clear_globs=False).failed == 0
    names.update(session.globs)


def run_shell(text):
    done = subprocess.run(
        ["sh", "-ec", text], stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr


def check_sweep(text):
    keys = yaml.safe_load(text)
    missing = {key: REST_OF_SWEEP[key] for key in REST_OF_SWEEP.keys() - keys}
    Path("example.yaml").write_text(text + (yaml.dump(missing) if missing else ""))
    assert plan_sweep("example.yaml").cases


@pytest.mark.parametrize("page", pages_with_a_block_to_run(), ids=lambda page: page.stem)
def test_a_pages_examples_run_from_top_to_bottom(page, folder):
    names = {"__name__": "__main__"}
    for language, text in blocks(page):
        if reason_not_to_run(language, text):
            continue  # The next test reports it.
        if language == "python":
            run_python(text, names, page)
        elif language == "sh":
            run_shell(text)
        elif language == "yaml":
            check_sweep(text)
    for log in folder.glob("*.log"):
        assert not re.search("undefined|Overfull", log.read_text(errors="replace"))


@pytest.mark.parametrize(("language", "text", "reason"), list(blocks_not_run()))
def test_a_block_that_is_not_run_is_well_formed_and_reported(language, text, reason):
    if language == "yaml":
        assert yaml.safe_load(text)
    else:
        assert subprocess.run(["sh", "-n"], input=text, text=True).returncode == 0
        targets = re.findall(r"^make ([\w-]+)", text, re.MULTILINE)
        assert set(targets) <= set(surface.make_targets(ROOT / "Makefile"))
        for command, rest in re.findall(r"^feynbench (\w+)([^#\n]*)", text, re.MULTILINE):
            assert set(re.findall(r"--[\w-]+", rest)) <= set(surface.flags()[command])
    pytest.skip(reason)


def test_no_block_has_a_language_that_these_tests_overlook():
    for page in PAGES:
        fences = re.findall(r"^ *```.*", page.read_text(), re.MULTILINE)
        assert set(fences[::2]) <= {f"```{name}" for name in (*NOT_RUN, *ONLY_SHOWN)}, page.name


@pytest.mark.parametrize("page", [ROOT / "docs" / "extending.md"])
def test_the_example_simulator_and_family_run_in_a_sweep(page, folder):
    (folder / "not.qasm").write_text("OPENQASM 3; qubit[2] q; x q[0]; cx q[0], q[1];")
    simulators, experiments = [text for kind, text in blocks(page) if kind == "yaml"][:2]
    text = f"{simulators}{experiments}  - {{files: not.qasm, bits: '11'}}\n"
    (folder / "sweep.yaml").write_text(text)
    run_sweep("sweep.yaml", "out")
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


def test_the_packages_own_example():
    assert doctest.testmod(import_module("feynbench")) == (0, 3)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
