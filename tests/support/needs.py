"""What a test may need beyond `make setup`, and says with `@pytest.mark.needs(name)`."""

import shutil
import subprocess
from functools import cache
from importlib.util import find_spec

TARGETS = {"treesa": "test-peers", "pdflatex": "test-latex", "revtex": "test-latex"}
"""The make target that runs the tests of each need, and fails where it is not met."""


@cache
def is_met(need):
    if need == "treesa":
        return find_spec("omeco") is not None
    if need == "revtex":
        return is_met("pdflatex") and bool(subprocess.getoutput("kpsewhich revtex4-2.cls"))
    return shutil.which(need) is not None
