import pickle
import re

import pytest

from feynbench.circuits import InputError
from feynbench.circuits.plugins import load_object

SOURCE = """from __future__ import annotations
from dataclasses import dataclass
@dataclass
class Thing:
    size: int = {}
"""


def test_files_of_one_name_stay_apart_and_hold_dataclasses(tmp_path):
    references = []
    for size in (1, 2):
        (folder := tmp_path / f"folder {size}").mkdir()
        (folder / "json.py").write_text(SOURCE.format(size))
        references.append(f"{folder}/json.py:Thing")
    things = [load_object(reference)() for reference in references]
    assert [thing.size for thing in pickle.loads(pickle.dumps(things))] == [1, 2]
    assert load_object(references[0]) is type(things[0])
    assert load_object("json:loads")("3") == 3


@pytest.mark.parametrize(
    ("source", "reference", "message"),
    [
        ("", "absent.py:X", "absent.py: cannot read the file: No such file"),
        ("Thing = 1", "own.py:Thign", "own.py: unknown name 'Thign'. Did you mean 'Thing'?"),
        ("\ndef (", "own.py:X", "own.py:2: SyntaxError"),
        ("\n\nimport absent_one", "own.py:X", "own.py:3: ModuleNotFoundError: No module named"),
        ("raise SystemExit(3)", "own.py:X", "own.py:1: SystemExit: 3"),
        ("", "absent_one.sub:X", "no module 'absent_one.sub' is installed"),
        ("", "own.py", "expected 'path/file.py:Name' or 'module:Name'"),
    ],
)
def test_a_fault_names_its_place_and_cause(tmp_path, monkeypatch, source, reference, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(source)
    with pytest.raises(InputError, match=re.escape(message)):
        load_object(reference)
