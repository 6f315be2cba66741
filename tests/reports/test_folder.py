import resource
import subprocess

import pandas as pd
import pytest
from markdown_it import MarkdownIt

from feynbench.reports import write_report
from support.latex import latex_faults

LABEL = r"=a_b & 5% #1 {x} $y$ \z <b>|*c*| ~^ --χ é 中"


@pytest.fixture
def awkward_frame(frame_of):
    names = ["[x] a.qasm", "*b", "@c", *(f"{index}.qasm" for index in range(60))]
    runs = [
        {"family": "files", "row": row, "parameters": {"file": name}, "label": LABEL}
        for row, name in enumerate(names)
    ]
    return frame_of(*runs, {"family": "../Tables", "row": 99}, name="<i>_x_")


def test_csv_holds_unrounded_numbers_and_counts(paper_frame, tmp_path):
    write_report(paper_frame, tmp_path)
    row = pd.read_csv(tmp_path / "lrw_iqp.csv").iloc[4]
    assert (row["n"], row["k"], row["phases"], row["gates"]) == (40, 5, "all", 320.5)
    assert row["FeynmanDD total_s"] == pytest.approx(5e-5 * 81, rel=1e-12)
    assert (row["quimb out_of_memory"], row["quimb partial"], row["zeros"]) == (1, True, 1)


def test_users_text_is_no_formula_no_markup_and_no_path(awkward_frame, tmp_path):
    paths = write_report(awkward_frame, tmp_path)
    assert sorted(paths) == sorted(tmp_path.glob("[!.]*"))
    assert len(paths) == 8
    sheet = pd.read_csv(tmp_path / "files.csv")
    assert f"'{LABEL} total_s" in sheet.columns
    assert sheet["file"][2] == "'@c"
    tokens = MarkdownIt().enable("table").parse((tmp_path / "tables.md").read_text("utf-8"))
    inline = [child for token in tokens for child in token.children or []]
    assert {child.type for child in inline} == {"text"}
    assert {f"{LABEL} Time", "[x] a.qasm", "<i>_x_"} <= {child.content for child in inline}


def test_partial_means_are_starred_in_markdown_and_latex(paper_frame, tmp_path):
    write_report(paper_frame, tmp_path)
    assert r"| 0.162/32.4\* | 7290\* | **1M** |" in (tmp_path / "tables.md").read_text()
    assert r"7290\rlap{$^{*}$}" in (tmp_path / "lrw_iqp.tex").read_text()


@pytest.mark.parametrize("frame", ["paper_frame", "awkward_frame"])
def test_latex_is_well_formed(frame, request, tmp_path):
    paths = write_report(request.getfixturevalue(frame), tmp_path)
    sources = [path for path in paths if path.suffix == ".tex"]
    assert len(sources) >= 4
    for path in sources:
        assert latex_faults(path.read_text()) == [], path.name


@pytest.mark.needs("pdflatex")
@pytest.mark.parametrize("frame", ["paper_frame", "awkward_frame"])
def test_latex_compiles_and_fits_the_page(frame, request, tmp_path):
    write_report(request.getfixturevalue(frame), tmp_path)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "tables.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=60)
    log = result.stdout.decode(errors="replace")
    assert result.returncode == 0, log
    assert "Overfull" not in log
    assert "Float too large" not in log


@pytest.mark.needs("pdflatex")
def test_macros_give_the_tables_figures_and_refuse_a_wrong_key(paper_frame, tmp_path):
    write_report(paper_frame, tmp_path)
    key = "demo/lrw_iqp/n=40,k=5,phases=all/quimb/total"
    body = rf"\setbox0\hbox{{\feynbench{{{key}}}}}\showoutput\box0 \feynbench{{no_key}}"
    source = rf"\documentclass{{article}}\input{{macros}}\begin{{document}}{body}\end{{document}}"
    command = ["pdflatex", "-interaction=nonstopmode", source]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60).stdout
    assert log.count("No figure has the key") == log.count("key no_key") == 1
    assert rf"{{{key}}}{{32.4\feynbenchpartial{{}}}}" in (tmp_path / "macros.tex").read_text()


def test_stale_files_go_and_the_users_stay(frame_of, tmp_path):
    write_report(frame_of({"family": "old"}), tmp_path)
    (tmp_path / "mine.tex").touch()
    write_report(frame_of({}), tmp_path)
    assert [(tmp_path / name).exists() for name in ("old.tex", "mine.tex")] == [False, True]


def test_a_wrong_answers_time_is_marked_in_every_file(paper_frame, tmp_path):
    write_report(paper_frame, tmp_path)
    marked = {
        "tables.md": "/10.8†",
        "lrw_iqp.tex": r"/10.8\rlap{$^{\dagger}$}",
        "macros.tex": r"quimb/total}{10.8\feynbenchwrong{}}",
    }
    for name, text in marked.items():
        assert text in (tmp_path / name).read_text()
    assert list(pd.read_csv(tmp_path / "lrw_iqp.csv")["quimb disagree"]) == [0, 0, 0, 1, 0, 0]


def test_a_failed_write_names_its_file_and_leaves_the_old_report_whole(frame_of, tmp_path):
    write_report(frame_of({}), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    frame, limits = frame_of({"total_s": 2}), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(OSError, match="File too large") as caught:
            write_report(frame, tmp_path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert caught.value.filename == str(tmp_path / "index.html")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ({"columns": "nodse"}, "'nodse'. Did you mean 'nodes'?"),
        ({"reach": {"x": "depth"}}, "unknown numeric parameter 'depth'"),
        ({"speedups": {"of": "quimb", "against": "b"}}, "'quimb vs b' is left out"),
    ],
)
def test_what_the_records_cannot_give_is_reported(frame_of, tmp_path, caplog, section, words):
    write_report(frame_of({"nodes": 5}, report=section | {"plots": []}), tmp_path)
    assert words in caplog.text
