"""The ids of runs, questions and side jobs."""

import hashlib


def short_hash(definition: str) -> str:
    return hashlib.sha256(definition.encode()).hexdigest()[:20]
