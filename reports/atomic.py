"""Replacing several files so that a failure leaves each of them whole."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its place, and only then rename them all.

    So a full disk leaves the old files as they were. An `OSError` names the file that was meant.
    """
    targets = {path: path.resolve() for path in contents}  # A link stays a link.
    drafts = {path: to.with_name(f".{to.name}.{os.getpid()}.part") for path, to in targets.items()}
    try:
        for path, draft in drafts.items():
            with _naming(path):
                draft.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(contents[path])
        for path, draft in drafts.items():
            with _naming(path):
                draft.replace(targets[path])
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
