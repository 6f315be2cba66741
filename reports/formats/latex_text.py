"""Plain text as LaTeX that pdflatex sets literally, with its default fonts."""

import re
import unicodedata

from feynbench.reports.tables.numbers import DIGIT_SPACE, POINT_SPACE

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SPELLINGS = {
    **{character: rf"\{character}" for character in "&%$#_{}"},
    # Bare, the first three would be read as arguments of the \\ that ends the line before.
    **{character: f"{{{character}}}" for character in "[]*'"},
    **{
        letter: rf"$\{name}$"
        for letter, name in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True)
    },
    **{character: character for character in f"ßæÆøØłŁ°µ²³–—{DIGIT_SPACE}{POINT_SPACE}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r'\texttt{"}',
    "±": r"$\pm$",
    "×": r"$\times$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "†": r"$\dagger$",
    "‡": r"$\ddagger$",
    "≈": r"$\approx$",
    "₂": r"$_2$",
    "ᵏ": r"$^k$",
    "·": r"$\cdot$",
    "“": "``",
    "”": "''",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def escape(text: str) -> str:
    r"""A character that the default fonts lack is written as its code point.

    >>> print(escape("50% of χ_1 é 中"))
    50\% of $\chi$\_1 \'{e} {[U+4E2D]}
    """
    spelled = "".join(map(_spell, unicodedata.normalize("NFC", text)))
    return re.sub("-(?=-)", "-{}", spelled)  # Two hyphens would join into a dash.


def _spell(character: str) -> str:
    if character in _SPELLINGS or character.isascii():
        return _SPELLINGS.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    base, marks = parts[0], parts[1:]
    if base.isascii() and (accent := _ACCENTS.get(marks)):
        return rf"\{accent}{{{base}}}"
    return f"{{[U+{ord(character):04X}]}}"
