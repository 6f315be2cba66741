from feynbench.harness.results import finish_report
from feynbench.reports.tables.notes import checked_sentence

BELL = "OPENQASM 3; qubit[2] q; h q[0]; cx q[0], q[1];"
ROUGH = """
from feynbench.simulators import Amplitude, Result

class Rough:
    def amplitude(self, circuit, bits, resources):
        return Result(Amplitude(0.6), details={"approximate": True})
"""


def test_identical_files_and_an_approximate_plug_in(sweep, tmp_path):
    for name, text in {"a.qasm": BELL, "b.qasm": BELL, "rough.py": ROUGH}.items():
        (tmp_path / name).write_text(text)
    frame = sweep(
        "simulators: [feynmandd, 'rough.py:Rough']\n"
        "experiments: [{files: '*.qasm'}]\n"
        "report: {plots: []}"
    )
    assert list(frame["approximate"]) == [False, True] * 2
    assert frame["rounding_error"].dtype == float
    assert len((tmp_path / "out" / "runs.jsonl").read_text().splitlines()) == 2
    expected = "Of 2 answers, 0 agree, 0 disagree, 1 went unchecked and 1 is approximate."
    assert checked_sentence(frame) == expected
    assert finish_report(frame, tmp_path / "out")
    assert "/runs}{2}" in (tmp_path / "out" / "report" / "macros.tex").read_text()
