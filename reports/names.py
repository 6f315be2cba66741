"""Names for files, LaTeX labels and macro keys."""

import re
from collections import Counter
from collections.abc import Iterable


def unique(names: Iterable[str]) -> list[str]:
    """
    >>> unique(["a", "b", "a", "a_2"])
    ['a', 'b', 'a_2', 'a_2_2']
    """
    uses: Counter[str] = Counter()
    result = []
    for name in names:
        while uses[name]:
            uses[name] += 1
            name = f"{name}_{uses[name]}"
        uses[name] = 1
        result.append(name)
    return result


def file_stems(names: Iterable[str], taken: tuple[str, ...] = ()) -> list[str]:
    """Distinct names that are safe as files' and as LaTeX labels, whatever `names` hold."""
    stems = (
        re.sub(r"[^a-z0-9]+", "_", name.lower())[:80].strip("_") or "unnamed" for name in names
    )
    return unique([*taken, *stems])[len(taken) :]
