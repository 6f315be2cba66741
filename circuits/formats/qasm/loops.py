"""Going through a block, and counting its gates before that."""

import re
from collections.abc import Callable, Iterator, Sequence

from openqasm import ast

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.scope import Scope
from feynbench.circuits.formats.qasm.statements import Statement
from feynbench.circuits.formats.qasm.syntax import Call
from feynbench.circuits.formats.qasm.values import Value
from feynbench.circuits.limits import check_size

BLOCKS = (ast.For, ast.Box, ast.Block)
# A statement has one of these if it is a modified gate, a slice, a set or a declaration.
_SIZE_CAN_VARY = re.compile(r"[@:{=]")


def unrolled(block: Statement, scope: Scope) -> Iterator[Statement]:
    """The statements of `block` in the order in which they run, with `scope` set for each."""
    return _passes(block, _values(block, scope), scope)


def unrolled_size(
    block: Statement,
    scope: Scope,
    parse: Callable[[Statement], Call | ast.Statement],
    size_of: Callable[[Call], int],
) -> int:
    """The gates in `block`, where any other statement and an empty pass count as one.

    Only one pass is counted if all must have the same size. Otherwise the count stops at the limit.
    """
    values = _values(block, scope)
    head, body = block.parsed, block.body or ()
    check_size(0, len(values) * len(body))
    is_uniform = not isinstance(head, ast.For) or not _shapes(head.variable.name, body)
    total = 0
    for value in values[:1] if is_uniform else values:
        total += not body
        for statement in _passes(block, [value], scope):
            try:
                if isinstance(parsed := parse(statement), BLOCKS):
                    total += max(1, unrolled_size(statement, scope, parse, size_of))
                else:
                    scope.declare(parsed)
                    total += max(1, size_of(parsed)) if isinstance(parsed, Call) else 1
            except InputError as error:
                raise statement.blamed(error) from None
        check_size(0, total)
    total *= len(values) if is_uniform else 1
    check_size(0, total)
    return total


def _values(block: Statement, scope: Scope) -> Sequence[Value]:
    return scope.constants.loop_values(block.parsed) if isinstance(block.parsed, ast.For) else [0]


def _passes(block: Statement, values: Sequence[Value], scope: Scope) -> Iterator[Statement]:
    head = block.parsed
    for value in values if block.body else ():
        with scope.nested():
            if isinstance(head, ast.For):
                try:
                    scope.constants.declare(head.type, head.variable.name, value)
                except InputError as error:
                    raise block.blamed(error) from None
            yield from block.body or ()


def _shapes(variable: str, body: Sequence[Statement]) -> bool:
    """Whether the value of `variable` might change how many gates `body` has."""
    return any(
        (_SIZE_CAN_VARY.search(statement.text) and _mentions(statement.text, variable))
        or _shapes(variable, statement.body or ())
        for statement in body
    )


def _mentions(text: str, name: str) -> bool:
    return name.lower() in re.findall(r"\w+", text.lower())
