import gzip
import tarfile
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from feynbench.circuits import InputError
from feynbench.harness import load_sweep, plan_sweep

HEAD = "simulators: [feynmandd]\nexperiments:\n"
VALID = HEAD + "- {family: lrw_iqp, n: [4, 6], k: 2}\n"
BOMB = "a0: &a0 [0]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))
LONG_BOMB = f"a: &a {'x' * 100_000}\nb: &b [{'*a, ' * 50}]\nc: [{'*b, ' * 50}]"


@pytest.fixture
def plan(tmp_path):
    def make(text, encoding="utf-8", family=None):
        (tmp_path / "sweep.yaml").write_text(text, encoding)
        return plan_sweep(load_sweep(tmp_path / "sweep.yaml"), family)

    return make


def ids(plan):
    return {run.id for case in plan.cases for run in case.runs}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "sweep.yaml: the file is empty"),
        ("- a", "sweep.yaml:1: expected keys"),
        ("a: [", "sweep.yaml:1: expected"),
        (VALID + "instance: 2", ":4: unknown key 'instance'. Did you mean 'instances'"),
        (VALID + "seed: 1\nseed: 2", ":5: the key 'seed' appears twice"),
        (VALID + "seed: 1\nSeed: 2", "the key 'seed' appears twice"),
        (VALID + "task: sampel", ":4: task: unknown task 'sampel'. Did you mean 'sample'"),
        (VALID + "limits: {time: 1:30}", ":4: time: '1:30' is not"),
        (VALID + "cluster: {kind: slrum}", ":4: kind: unknown batch system"),
        (VALID + "report:\n  formats:\n  - pdf\n  - gif", ":7: "),
        (VALID + "seed: " + "[" * 1000, ":4: values may be nested at most 50 deep"),
        (VALID + "seed: &a [*a]", ":4: an alias refers to its own value"),
        pytest.param(VALID + LONG_BOMB, "10,000,000 bytes of text", id="aliases to a long text"),
        (VALID + BOMB, "at most 1,000,000 values"),
        (VALID + "seed: !!python/name:os.getcwd", ":4: could not determine"),
        (VALID + "name: \x07", ":4: '\\x07' is not text"),
        (VALID + "name: caf\ufffd", ":4: this line is not valid UTF-8"),
        (VALID.replace("k: 2", "k: 2, measured: 2"), ":3: 'measured' needs"),
        (VALID.replace("k: 2", "k: 2, bits: 0..."), ":3: bits: '.' is not"),
        (VALID.replace("dd", "dd, {name: feynmandd, label: B}"), ":1: this is the same as"),
        (VALID + "repeats: 0", ":4: repeats: input should be greater"),
        (VALID + "repeats: yes", ":4: repeats"),
        (VALID + "repeats: 1e6", "2,000,000 runs"),
        (VALID + "limits:\n  time: soon", ":5: time: 'soon' is not a positive duration"),
        (VALID + "limits: {memory: 8}", ":4: memory: 8 is less than 1 MB"),
        (VALID + "limits: {memry: 8GB}", "Did you mean 'memory'"),
        (VALID.replace("feynmandd", "qimb"), ":1: unknown simulator 'qimb'. Did you mean 'quimb'"),
        (VALID.replace("feynmandd", "quimb, quimb"), ":1: two simulators are labelled"),
        (VALID.replace("feynmandd", "{name: quimb, tund: 1}"), ":1: unknown quimb option"),
        (VALID + "- {family: grsc}", ":4: unknown family 'grsc'"),
        (VALID + "- {n: 3}", ":4: experiments: an experiment needs either"),
        (VALID + "- {files: '*.qasm'}", ":4: no file matches"),
        (VALID.replace("[4, 6]", "[]"), ":3: 'n' is an empty list"),
        (VALID.replace("k: 2", "k: 2, bits: 01"), ":3: bits: 2 characters"),
        (VALID.replace("k: 2", "k: 2, simulators: [quimb]"), ":3: unknown simulator label"),
    ],
)
def test_a_fault_is_named_with_its_line(plan, text, message):
    with pytest.raises(InputError) as error:
        plan(text)
    assert message in str(error.value)


def test_ids_follow_what_defines_a_run_and_not_its_place(plan):
    before = ids(plan(VALID))
    assert len(before) == 2
    assert ids(plan(VALID.replace("4, 6", "6, 4") + "limits: {time: 1e3}", "utf-16")) == before
    assert ids(plan(VALID.replace("feynmandd", "{name: feynmandd, label: DD}"))) == before
    assert ids(plan(VALID + "instances: 2\nrepeats: 2")) > before
    other_bits = VALID.replace("k: 2", "k: 2, bits: random")
    for text in (VALID + "seed: 1", VALID + "threads: 2", other_bits):
        assert not ids(plan(text)) & before


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (VALID.replace("\n", "\r\n\r\n"), "utf-8-sig"),
        (VALID, "utf-16-le"),
        ("# Größe\n" + VALID, "cp1252"),
        (VALID.replace(": ", ":\t").replace("- ", "\t-\t"), "utf-8"),
        (HEAD + "\t- family: lrw_iqp\n\t\tn: [4, 6]\n\t\tk: 2", "utf-8"),
        (VALID.upper(), "utf-8"),
        (VALID.replace("[4, 6]", "[4e0, 06]") + "limits: {Time: 2 Hours, memory: 8 GiB}", "utf-8"),
    ],
)
def test_a_file_means_the_same_however_it_was_typed_and_saved(plan, text, encoding):
    assert ids(plan(text, encoding)) == ids(plan(VALID))


def test_a_leading_zero_is_not_octal(plan):
    assert plan(VALID + "seed: 010").config.seed == 10


@settings(max_examples=200, suppress_health_check=list(HealthCheck))
@given(st.integers(0, len(VALID)), st.integers(0, 8), st.data())
def test_a_damaged_file_is_read_or_refused(plan, start, length, data):
    pieces = [*"[]{}:,-'\"#&*!?|>%\n\t\0 ~.0a", "<<: ", "!!int ", "!!bool ", "null", "task: "]
    noise = "".join(data.draw(st.lists(st.sampled_from(pieces), max_size=3)))
    with suppress(InputError):
        assert plan(VALID[:start] + noise + VALID[start + length :]).cases


def test_archives_and_gzipped_files_give_a_row_for_each_circuit(plan, tmp_path):
    with tarfile.open(tmp_path / "all.tar.gz", "w:gz") as archive:
        for qubits in (2, 3):
            (tmp_path / "c.txt").write_text(f"{qubits}\n0 h 0\n")
            archive.add(tmp_path / "c.txt", f"set/c{qubits}.txt")
    (tmp_path / "one.gz").write_bytes(gzip.compress(b"4\n0 h 0\n"))
    cases = plan(HEAD + "- {files: [all.tar.gz, one.gz]}").cases
    assert [(case.fields["circuit"], case.fields["qubits"]) for case in cases] == [
        ("all.tar.gz/set/c2.txt", 2),
        ("all.tar.gz/set/c3.txt", 3),
        ("one.gz", 4),
    ]
    (case,) = plan(HEAD + "- {files: '*.tar.gz/set/*3.txt'}").cases
    assert case.fields["qubits"] == 3


def test_a_plan_made_on_several_cores_is_the_same_plan(plan, monkeypatch):
    text = VALID + "instances: 5"
    alone = plan(text)
    monkeypatch.setattr("feynbench.harness.planning.parallel.CHUNK", 2)
    assert plan(text) == alone
    with pytest.raises(InputError, match=":3: bits: 4 characters"):
        plan(text.replace("k: 2", "k: 2, bits: 0000"))


def test_simulators_take_turns_in_each_repeat(plan):
    case = plan(VALID.replace("feynmandd", "feynmandd, feynrank") + "repeats: 2").cases[0]
    assert [run.contender.label for run in case.runs] == ["feynmandd", "feynrank"] * 2


def test_files_lie_beside_the_config_and_bits_stay_text(plan, tmp_path):
    for folder in ("my a", "my b"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "c.txt").write_text("4\n0 h 0\n")
    cases = plan(VALID + "- {files: '*/c.txt', bits: 0110}", family="files").cases
    assert [case.fields["circuit"] for case in cases] == ["my a/c.txt", "my b/c.txt"]
    assert cases[0].fields["bits"] == "0110"


def test_an_experiment_sets_its_own_instances_and_simulators(plan):
    text = VALID.replace("feynmandd", "feynmandd, quimb")
    cases = plan(text + "- {family: lrw_iqp, n: 5, k: 2, instances: 2, simulators: quimb}").cases
    labels = [[run.contender.label for run in case.runs] for case in cases]
    assert labels == [["feynmandd", "quimb"]] * 2 + [["quimb"]] * 2


@pytest.mark.parametrize(("name", "instances"), [("quick", 1), ("paper", 10)])
def test_the_shipped_sweeps_have_the_papers_rows(name, instances):
    cases = plan_sweep(load_sweep(name)).cases
    assert [case.fields["row"] for case in cases] == sorted(list(range(18)) * instances)
