import pytest

from feynbench.reports import write_report
from feynbench.reports.tables.values import value_cells

NOISE = {"re": 2e-4, "rounding_error": 3e-4, "imprecise": True, "only_noise": True}
NOISE |= {"verdict": "unresolved"}
ROUGH = {"re": 0.5, "verdict": "approximate"}


@pytest.mark.parametrize(
    ("runs", "shown"),
    [
        ([{"re": 0.9, "verdict": "unchecked"}, {"re": 0.25}], "0.250000"),
        ([ROUGH, ROUGH, {"re": 0.25, "verdict": "unchecked"}], "0.250000?"),
        ([ROUGH, ROUGH], None),
        ([ROUGH | {"error_bound": 1e-7}], "0.500000≈?"),
        ([{"re": value, "verdict": "unresolved"} for value in (0.2, 0.4)], None),
        ([{"re": value, "verdict": "unresolved"} for value in (0, 1e-10)], "0.000000?"),
        ([{"re": 0.25, "imprecise": True}], "0.250000‡"),
        ([NOISE], "0 ± 0.0003‡"),
        ([NOISE, {"re": 1e-5, "verdict": "unchecked"}], "0.000010?"),
        ([{"re": 0.25}, ROUGH | {"instance": 1}], "0.250000*"),
    ],
)
def test_the_value_is_the_most_trustworthy_answer(frame_of, runs, shown):
    cell = value_cells(frame_of(*runs)).get(0)
    assert (cell and cell.text + cell.marks) == shown


def test_every_format_marks_an_imprecise_answer(frame_of, tmp_path):
    runs = [run | {"task": "expectation"} for run in (NOISE, ROUGH | {"label": "MPS"})]
    write_report(frame_of(*runs), tmp_path)
    expected = {
        "tables.md": ["1.00‡", "1.00≈", "(‡) marks", "cannot be told from zero: 0 ± 0.0003"],
        "index.html": [">‡<", "(‡) marks", "0 ± 0.0003"],
        "lrw_iqp_expectation.tex": [r"^{\ddagger}", r"($\ddagger$) marks", r"0 $\pm$ 0.0003"],
        "macros.tex": [r"1.00\feynbenchimprecise{}", r"1.00\feynbenchapproximate{}"],
        "lrw_iqp_expectation.csv": ["quimb imprecise", "MPS approximate"],
    }
    for name, parts in expected.items():
        text = (tmp_path / name).read_text()
        assert [part for part in parts if part not in text] == []
