import pytest

from feynbench.circuits import InputError
from feynbench.harness import load_sweep, plan_sweep

HEAD = "simulators: [feynmandd]\nexperiments:\n"
VALID = HEAD + "- {family: lrw_iqp, n: [4, 6], k: 2}\n"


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
    labels = [[run.column.label for run in case.runs] for case in cases]
    assert labels == [["feynmandd", "quimb"]] * 2 + [["quimb"]] * 2


@pytest.mark.parametrize(("name", "instances"), [("quick", 1), ("paper", 10)])
def test_the_shipped_sweeps_have_the_papers_rows(name, instances):
    cases = plan_sweep(load_sweep(name)).cases
    assert [case.fields["row"] for case in cases] == sorted(list(range(18)) * instances)
