import subprocess
import sys

import pytest

from feynbench.circuits import InputError
from feynbench.simulators import SIMULATORS, available_simulators, load_simulator
from feynbench.simulators.registry import SimulatorEntry

PLUG_INS = """\
class Mine:
    def __init__(self, scale=1):
        self.inverse = 1 / scale
    def amplitude(self, circuit, bits, resources): ...

class Open(Mine):
    def __init__(self, size, **options):
        self.options = options

class Empty: ...
VALUE = 3
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "my folder").mkdir()
    path = tmp_path / "my folder" / "own_simulators.py"
    path.write_text(PLUG_INS)
    return path


def test_a_file_a_module_and_an_entry_point(file, monkeypatch):
    package = file.parent / "own-1.2.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Name: own\nVersion: 1.2\n")
    (package / "entry_points.txt").write_text(
        "[feynbench.simulators]\nMine = own_simulators:Mine\nfeynrank = own_simulators:Empty\n"
    )
    assert load_simulator(f"{file}:Mine", scale=4).inverse == 0.25
    monkeypatch.syspath_prepend(file.parent)
    assert load_simulator("own_simulators:Mine", scale=2).inverse == 0.5
    assert load_simulator("mine").inverse == 1
    assert available_simulators()["Mine"].versions() == {"own": "1.2"}
    assert available_simulators()["feynrank"] == SIMULATORS["feynrank"]
    with pytest.raises(InputError, match="Did you mean 'mine'"):
        load_simulator("mime")


def test_a_constructor_may_take_any_option(file):
    assert load_simulator(f"{file}:Open", size=1, name=2).options == {"name": 2}


@pytest.mark.parametrize(
    ("suffix", "options", "message"),
    [
        ("", {}, "names no class"),
        (":Mime", {}, "unknown name 'Mime'"),
        (":VALUE", {}, "not a class"),
        (":Empty", {}, "no method amplitude"),
        (":Open", {}, "missing a required option: 'size'"),
        (":Mine", {"scael": 1}, "Did you mean 'scale'"),
        (":Mine", {"scale": 0}, r"own_simulators\.py:3: ZeroDivisionError"),
    ],
)
def test_a_faulty_plug_in_is_bad_input(file, suffix, options, message):
    with pytest.raises(InputError, match=message):
        load_simulator(f"{file}{suffix}", **options)


def test_a_missing_package_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(SIMULATORS, "absent", SimulatorEntry("a:B", "", ("absent-package",)))
    with pytest.raises(InputError, match=r"not installed.*pip install.* absent-package$"):
        load_simulator("absent")


def test_no_pip_command_is_offered_where_the_package_has_no_build():
    entry = SimulatorEntry("a:B", "", ("absent-package",), oldest_python=(3, 99))
    assert entry.install_command.startswith("make peers")
    assert "absent-package needs Python 3.99" in entry.install_command


def test_listing_and_checking_import_no_peer():
    code = """
import sys
from feynbench.simulators import *
for name, entry in available_simulators().items():
    if entry.installed and name != "command":
        load_simulator(name)
print(*{"numpy", "qiskit", "qiskit_aer", "mqt", "pyzx", "quimb"}.intersection(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"
