"""The key, the flag and the argument `observable`, for the tasks that ask about one."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from feynbench.circuits import Circuit
from feynbench.harness.tasks.kind import CaseInput, Flag, Key, PosedQuestion
from feynbench.harness.workers.job import Task
from feynbench.schema.shapes import AMOUNT, TEXT, record
from feynbench.simulators import Observable


def _named_texts(value: Any) -> Any:
    """A text is its own name."""
    several = value if isinstance(value, list) else [value]
    texts = list(value.values()) if isinstance(value, dict) else several
    if not texts or not all(isinstance(each, str) for each in texts):
        raise ValueError("expected a text such as 'Z0 Z1', a list of texts, or {name: text}")
    return value if isinstance(value, dict) else dict(zip(texts, texts, strict=True))


OBSERVABLE = Key(
    name="observable",
    type=dict[str, str],
    read=_named_texts,
    required="an 'observable', such as Z0",
    rows=dict.items,
    for_whole_sweep=True,
)
OBSERVABLE_FLAG = Flag(
    "observable", str, "A sum of Pauli strings, such as '0.5*X0 Y3 + Z1 Z2' or 'mean Z'."
)
OBSERVABLE_CASE = record(
    {"observable_text": TEXT, "observable_norm": AMOUNT}
    | {"parameters": record({}, {"observable": TEXT})}
)


def checked_observable(circuit: Circuit, observable: Any) -> Observable:
    """From anything that `Observable.of` takes."""
    terms = Observable.of(observable, circuit.own_qubits)
    terms.check_qubits(circuit.own_qubits)
    return replace(terms, width=None)


def question_about_observable(
    given: CaseInput, task_for: Callable[[Observable], Task]
) -> PosedQuestion:
    """`task_for` gets the row's observable, relabelled. A typical answer is its norm."""
    text, qubits = given.keys[OBSERVABLE.name], given.source.own_qubits
    observable = Observable.parse(text, qubits)
    widths = given.observable_widths.get(text) or {qubits}
    replace(observable, width=qubits if qubits in widths else min(widths)).check_qubits(qubits)
    observable = observable.relabelled({old: new for new, old in enumerate(given.old_qubits)})
    terms, norm = str(observable), observable.norm_bound
    fields = {"observable_text": terms, "observable_norm": norm}
    return PosedQuestion(
        task_for(observable), terms, fields | {"log2_typical": math.log2(norm or 1)}
    )
