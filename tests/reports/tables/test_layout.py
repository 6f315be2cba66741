from feynbench.reports import build_tables
from feynbench.reports.tables.numbers import respace


def column(table, group, heading):
    (found,) = (c for c in table.columns if (c.group, c.heading) == (group, heading))
    return [respace(cell.text, "", "") + cell.marks for cell in found.cells]


def test_the_papers_sweep_gives_three_tables_with_sub_headers_per_gate(paper_frame):
    linear, grcs, iqp, *widths = build_tables(paper_frame.sample(frac=1, random_state=0))
    assert [table.name for table in widths] == [f"{t.name} widths" for t in (linear, grcs, iqp)]
    assert (linear.name, grcs.name, iqp.name) == ("linear_network", "grcs", "lrw_iqp")
    groups = [name for name, _ in linear.groups()]
    assert groups == ["", "FeynmanDD", "quimb", "TensorCircuit"]
    assert grcs.sections == ("CZ",) * 3 + ("iSWAP",) * 3
    assert column(grcs, "", "grid") == ["4x4", "4x5", "5x5"] * 2
    assert column(grcs, "quimb", "Mem")[:4] == ["90.0", "810", "7290", "270"]
    assert "depth 10" in grcs.title


def test_failures_disagreements_and_zeros_are_shown(paper_frame):
    table = build_tables(paper_frame)[2]
    assert column(table, "quimb", "Time")[3:] == ["0.0540/10.8†", "0.162/32.4*", "0.486/97.2"]
    assert column(table, "quimb", "Mem")[4] == "7290*"
    assert column(table, "quimb", "Flags")[2:] == ["", "1D", "1M", ""]
    assert column(table, "TensorCircuit", "Time")[5] == "-"
    assert column(table, "TensorCircuit", "Flags")[5] == "1T 1E"
    assert column(table, "Answers", "Zero") == ["1/2"] * 6
    assert "Disagreement on c15-0: quimb." in table.notes
    assert "Limits per run: 600 s, 8 GB, 1 thread." in table.notes


def test_absent_simulator_and_missing_widths(frame_of):
    other = {"row": 1, "parameters": {"n": 20, "k": 7}, "label": "b"}
    table, widths = build_tables(frame_of({"treewidth": 4}, {"instance": 1}, other))
    assert column(table, "quimb", "Time") == ["1.00", "-"]
    assert column(widths, "Widths", "tw") == ["≤4*", "-"]
    assert column(table, "", "Circuits") == ["2", "1"]


def test_engines_have_one_time_and_repeats_their_spread(frame_of):
    runs = [{"simulator": "feynrank", "contract_s": 1, "nodes": 7, "total_s": t} for t in (9, 11)]
    (table,) = build_tables(frame_of(*runs, repeats=2, report={"columns": ["nodes"]}))
    cells = [column(table, "quimb", heading) for heading in ("Time", "±%", "nodes")]
    assert cells == [["10.0"], ["10"], ["7"]]


def test_a_mean_width_is_exact_only_if_each_is(frame_of):
    exact = {"rank_width": 2, "rank_width_bound": "exact", "treewidth_lower": 3}
    loose = exact | {"row": 1, "instance": 1, "rank_width_bound": "upper"}
    _, table = build_tables(frame_of(exact, exact | {"row": 1}, loose))
    assert column(table, "Widths", "rw") == ["2", "≤2"]
    assert column(table, "Widths", "tw-low") == ["≥3", "≥3"]


def test_each_task_has_its_table(frame_of):
    tables = build_tables(frame_of({}, {"row": 1, "task": "sample", "status": "skipped"}))
    assert [table.name for table in tables] == ["lrw_iqp", "lrw_iqp sample"]
    assert column(tables[1], "quimb", "Flags") == ["1S"]


def test_parallel_runs_are_declared(paper_frame):
    note = "Up to 2 runs went at once, on cores of their own."
    assert note not in build_tables(paper_frame)[0].notes
    paper_frame.attrs["provenance"] = {"jobs": 2}
    assert note in build_tables(paper_frame)[0].notes


def test_a_batch_has_its_size_even_where_a_simulator_failed(frame_of):
    batch = {"task": "amplitudes"}
    (table,) = build_tables(
        frame_of(batch | {"status": "timeout"}, batch | {"label": "b", "batch_size": 1024})
    )
    assert column(table, "", "Amplitudes") == ["1024"]
    assert "batches of amplitudes" in table.title
    assert "for the whole batch" in table.caption


def test_the_value_shown_is_undisputed_and_in_the_best_precision(frame_of):
    answers = [
        {"label": "a", "re": 0.9, "verdict": "disagree"},
        {"label": "b", "re": -0.25001, "precision": "single"},
        {"label": "c", "re": -0.25},
    ]
    (table,) = build_tables(frame_of(*(run | {"task": "expectation"} for run in answers)))
    assert column(table, "Answers", "Value") == ["-0.250000"]
    assert "b ran in single precision." in table.notes
    assert "Of 3 answers, 2 agree, 1 disagrees and 0 went unchecked." in table.notes


def test_columns_can_be_hidden_but_marks_and_flags_stay(paper_frame):
    hidden = ["gates", "memory", "contraction", "zeros", "widths"]
    paper_frame.attrs["sweep"]["report"] = {"hide": hidden}
    *_, table = build_tables(paper_frame)
    assert {c.heading for c in table.columns} == {"n", "k", "Time", "Flags"}
    assert column(table, "quimb", "Time")[3:] == ["10.8†", "32.4*", "97.2"]


def test_options_are_told_in_prose(frame_of):
    columns = [{"label": "quimb", "options": {"tuned": True, "max_time": 2}}]
    (table,) = build_tables(frame_of({}, simulators=columns))
    assert "quimb runs with tuned settings and its search capped at 2 s." in table.notes


def test_rows_are_grouped_under_their_observables(frame_of):
    rows = [{"theta": theta, "observable": name} for theta in (0.1, 0.2) for name in ("Z0", "X1")]
    runs = [{"row": i, "parameters": each, "task": "expectation"} for i, each in enumerate(rows)]
    (table,) = build_tables(frame_of(*(run | {"re": run["row"]} for run in runs)))
    assert table.sections == ("Z0", "Z0", "X1", "X1")
    assert column(table, "", "θ") == ["0.1", "0.2"] * 2
    assert list(map(float, column(table, "Answers", "Value"))) == [0, 2, 1, 3]
