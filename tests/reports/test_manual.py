import re
from pathlib import Path

from feynbench.harness import load_results, load_sweep, plan_sweep, run_sweep
from feynbench.reports import write_report

PAGE = (Path(__file__).parents[2] / "docs/reports.md").read_text()


def test_the_paper_names_only_what_the_pages_sweep_writes(tmp_path, monkeypatch):
    sweep, paper = (re.search(f"```{kind}\n(.*?)```", PAGE, re.S)[1] for kind in ("yaml", "latex"))
    monkeypatch.chdir(tmp_path)
    Path("demo.yaml").write_text(sweep)
    run_sweep(plan_sweep(load_sweep("demo.yaml")), "out/demo")
    write_report(load_results("out/demo"), "out/demo/report")
    files = re.findall(r"\\(?:input|includegraphics){(.*?)}", paper)
    written = b"".join(Path(file).read_bytes() for file in files)
    names = re.findall(r"\\(?:feynbench|ref)({.*?})", paper)
    assert len(names) == 4
    assert [name for name in names if name.encode() not in written] == []
