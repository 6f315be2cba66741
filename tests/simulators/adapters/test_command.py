import json
import sys

import pytest

from feynbench.circuits import Circuit, Gate, InputError, read_circuit
from feynbench.simulators import Resources, UnsupportedError, load_simulator
from feynbench.simulators.adapters.command_output import parse_complex

ANY = r"^= (?P<amplitude>.*)$"
# The pattern of docs/extending.md for the authors' FeynmanDD.
AUTHORS = r"zero to zero is \[(?P<amplitude>.+)\][\s\S]*?Total Runtime: (?P<time>\S+)s"


def run(code, *arguments, circuit=None, bits="00", pattern=ANY, **options):
    argv = [sys.executable, "-S", "-c", f"import os, sys\n{code}", "{circuit}", *arguments]
    command = load_simulator("command", argv=argv, pattern=pattern, **options)
    return command.amplitude(circuit or Circuit(2), bits, Resources(3, 5 * 10**9))


@pytest.mark.parametrize("file_format", ["qasm", "grcs"])
def test_the_program_gets_the_circuit_and_its_arguments_as_they_are(tmp_path, file_format):
    circuit = Circuit(2, [Gate("h", (0,)), Gate("h", (1,)), Gate("cz", (0, 1))])
    code = (
        "import json, shutil; os.chdir(sys.argv[2]); shutil.copy(sys.argv[1], 'copy')\n"
        "json.dump(sys.argv[1:], open('argv', 'w')); print('= 1')"
    )
    given = [
        "{bits}",
        "-r={reversed_bits}",
        "{qubits} {threads}",
        "{memory_mb}",
        "{{x}}",
        7,
        "$a *",
    ]
    run(code, str(tmp_path), *given, circuit=circuit, bits="10", format=file_format)
    file, _, *arguments = json.loads((tmp_path / "argv").read_text())
    assert arguments == ["10", "-r=01", "2 3", "5000", "{x}", "7", "$a *"]
    assert read_circuit(tmp_path / "copy") == circuit
    assert not (tmp_path / file).exists()


def test_output_in_the_authors_format():
    output = "  The amplitude from zero to zero is [-0.00390625+1.5e-05i].\n\nTotal Runtime: 2e-3s"
    result = run(f"print({output!r})", pattern=AUTHORS, precision=5e-6)
    assert complex(result.amplitude) == complex(-0.00390625, 1.5e-5)
    assert result.contract_s == result.details["reported_s"] == 0.002
    assert result.error_bound == pytest.approx(5e-6 * 0.00390625, rel=1e-4)


def test_separate_groups_after_a_flood_of_bytes():
    code = r"sys.stdout.buffer.write(b'\xff' * 5_000_000 + b'\r\nre .5 im -2 in 1 + 3\r\n')"
    pattern = r"^re (?P<re>\S+) im (?P<im>\S+) in (?P<plan_s>\d) \+ (?P<contract_s>\d)$"
    result = run(code, pattern=pattern)
    assert (complex(result.amplitude), result.plan_s, result.contract_s) == (0.5 - 2j, 1, 3)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("0", 0), ("-1.5E-3", -0.0015), ("25i", 25j), ("-1e-2j", -0.01j), ("[1, -2]", 1 - 2j)],
        *[("1e+1 - 2e-1im", 10 - 0.2j), ("(-0+1j)", 1j), (".5 -.25", 0.5 - 0.25j), ("3*I", 3j)],
    ],
)
def test_ways_to_print_a_number(text, value):
    assert complex(parse_complex(text)) == value


def test_a_number_below_a_double_keeps_its_size():
    assert parse_complex("-1e-400i").log2_abs == pytest.approx(-1328.771237954945)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("print('= 1'); sys.exit(3)", "exited with status 3"),
        ("os.kill(os.getpid(), 9)", "signal 9"),
        ("print('other words')", "not in the program's output.*other words"),
        ("print('= nan')", "'nan', which is not a complex number"),
        ("print('= 1e999')", "finite"),
        ("print('= ')", "no number"),
    ],
)
def test_a_failure_is_explained(code, message):
    with pytest.raises(InputError, match=message):
        run(code)


def test_what_the_program_cannot_be_told_is_unsupported():
    with pytest.raises(UnsupportedError, match="bits"):
        run("print('= 1')", bits="01")
    with pytest.raises(UnsupportedError, match="ccz"):
        run("", circuit=Circuit(3, [Gate("ccz", (0, 1, 2))]), bits="000", format="grcs")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"argv": "cat {circuit}"}, "must be a list"),
        ({"argv": ["cat", {"circuit": None}]}, "with the quotes"),
        ({"argv": ["cat"]}, "needs '{circuit}'"),
        ({"argv": ["cat", "{circut}"]}, "Did you mean 'circuit'"),
        ({"argv": ["./absent", "{circuit}"]}, "no program './absent'"),
        ({"pattern": "("}, "no regular expression"),
        ({"pattern": ".*"}, "needs either"),
        ({"pattern": "(?P<re>.) (?P<tmie>.)"}, "Did you mean 'time'"),
        ({"format": "quil"}, "format"),
    ],
)
def test_bad_options_are_refused_before_anything_runs(options, message):
    with pytest.raises(InputError, match=message):
        load_simulator("command", **{"argv": ["cat", "{circuit}"], "pattern": ANY, **options})
