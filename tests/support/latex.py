"""Faults that would stop LaTeX, found without it."""

import re

# The names of these commands are never typeset, so they may hold an underscore.
_NAMES = r"\\(?:label|input|feynbenchset)\{[^{}]*\}|csname .*?\\endcsname"


def latex_faults(source):
    text = source.replace("\\\\", "\0")  # The end of a row.
    text = re.sub(r"\\[{}$&#%_^~]", "c", text)
    text = re.sub("%.*", "", text)
    faults = [*_unbalanced(text), *_ragged_rows(text)]
    if not text.isascii():
        faults.append("a character is not ASCII")
    prose = re.sub(r"\$[^$]*\$|\\providecommand.*(?:\n .*)*", "", re.sub(_NAMES, "", text))
    if stray := re.findall("[_^#]", prose):
        faults.append(f"{stray} outside mathematics")
    return faults


def _unbalanced(text):
    braces = re.sub("[^{}]", "", text)
    while "{}" in braces:
        braces = braces.replace("{}", "")
    if braces:
        yield "the braces do not pair"
    if any(line.count("$") % 2 for line in text.splitlines()):
        yield "a dollar sign is not closed"
    opened = []
    for command, name in re.findall(r"\\(begin|end)\{(.*?)\}", text):
        if command == "end" and opened[-1:] == [f"begin {name}"]:
            opened.pop()
        else:
            opened.append(f"{command} {name}")
    if opened:
        yield f"the environments do not nest: {opened}"


def _ragged_rows(text):
    for columns, body in re.findall(r"\\begin\{tabular\}\{(\w+)\}(.*?)\\end\{tabular", text, re.S):
        for row in body.split("\0")[:-1]:
            spans = map(int, re.findall(r"\\multicolumn\{(\d+)\}", row))
            cells = 1 + row.count("&") + sum(span - 1 for span in spans)
            if cells != len(columns):
                yield f"{cells} cells in {len(columns)} columns: {row.strip()}"
