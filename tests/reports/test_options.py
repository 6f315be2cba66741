import json
import subprocess
import sys

import pytest

from feynbench.reports import ReportOptionError, check_report_options


def test_normal_form_survives_json_and_a_second_check():
    section = {"Plots": ["solved", {"y": "Time", "where": {"k": 5}}], "columns": "nodes"}
    checked = check_report_options(section)
    assert checked["plots"][1] == {"kind": "scaling", "y": "total_s", "where": {"k": [5]}}
    assert check_report_options(json.loads(json.dumps(checked))) == checked


@pytest.mark.parametrize(
    ("section", "path", "words"),
    [
        ({"plot": []}, ("plot",), "Did you mean 'plots'"),
        ({"plots": ["solved", {"kind": "verus"}]}, ("plots", 1, "kind"), "'versus'"),
        ({"plots": [{"kind": "versus", "x": "quimb"}]}, ("plots", 0), "'y' is missing"),
        ({"speedups": [{"against": ["qimb"]}]}, ("speedups", 0, "against", 0), "'quimb'"),
        ({"formats": []}, ("formats",), "empty"),
        ([1], (), "^expected keys"),
        ({"hide": ["gate"]}, ("hide", 0), "Did you mean 'gates'"),
        ({"table_width": 3.4}, ("table_width",), "a number of points"),
        ({"plots": ["speedup"]}, ("plots", 0), "'best: row'"),
        ({"plots": [{"where": {"k": None}}]}, ("plots", 0, "where", "k", 0), "a number or a word"),
    ],
)
def test_a_fault_has_its_place_and_a_way_out(section, path, words):
    with pytest.raises(ReportOptionError, match=words) as caught:
        check_report_options(section, ["quimb"])
    assert caught.value.path == path


def test_the_import_is_light():
    code = "import sys, feynbench.reports; assert not {'pandas', 'matplotlib'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
