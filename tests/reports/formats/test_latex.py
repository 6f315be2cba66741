import re
import subprocess

import pytest

from feynbench.reports import write_report
from support.latex import latex_faults


def test_a_table_takes_one_column_if_it_fits_and_is_never_scaled(paper_frame, tmp_path):
    write_report(paper_frame, tmp_path)
    times, widths = ((tmp_path / f"grcs{end}.tex").read_text() for end in ("", "_widths"))
    assert r"\begin{table*}" in times
    assert r"\begin{table}" in widths
    assert not re.search("resizebox|scalebox|scriptsize|tiny", times + widths)
    assert len(re.search(r"\\caption{(.*)}\\label", times)[1]) < 200


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (r"\textbf{a", "braces"),
        (r"a % b}" + "\n{", "braces"),
        ("$a", "dollar"),
        ("a_b", "outside mathematics"),
        ("é中", "not ASCII"),
        (r"\begin{table}\end{table*}", "environments"),
        (r"\begin{tabular}{lr}a & b & c \\ \end{tabular}", "3 cells"),
    ],
)
def test_the_check_of_latex_notices_a_fault(text, fault):
    [found] = latex_faults(text)
    assert fault in found


@pytest.mark.needs("revtex")
def test_two_sweeps_fit_a_two_column_paper_and_keep_their_labels(paper_frame, tmp_path):
    inputs = ""
    for name, width in (("first", None), ("second", "one")):
        paper_frame.attrs["sweep"] |= {"name": name, "report": {"plots": [], "table_width": width}}
        files = write_report(paper_frame, tmp_path / name)
        tables = [path for path in files if path.suffix == ".tex" and path.stem != "tables"]
        inputs += "".join(rf"\input{{{name}/{path.name}}}" for path in tables) + r"\clearpage "
    (tmp_path / "paper.tex").write_text(
        r"\documentclass[aps,pra,reprint]{revtex4-2}\usepackage{booktabs}"
        rf"\begin{{document}}Text.{inputs}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stdout
    assert not re.search("Overfull|too large", done.stdout)
    labels = re.findall(r"newlabel{(tab:.*?)}{{(\w+)}", (tmp_path / "paper.aux").read_text())
    numbers = dict(labels)
    assert len(numbers) == len(labels)
    assert numbers["tab:grcs"] == numbers["tab:first:grcs"] != numbers["tab:second:grcs"]
