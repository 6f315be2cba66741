"""From the bytes of an input file to its text, however an editor saved it."""

import re

# A byte-order mark, or else the zero bytes around a first character from ASCII, as YAML 1.2 has
# it. UTF-32 comes first, because its little-endian mark starts like UTF-16's.
_WIDE_ENCODINGS = {
    "utf-32-be": re.compile(rb"\0\0\xfe\xff|\0\0\0[^\0]"),
    "utf-32-le": re.compile(rb"\xff\xfe\0\0|[^\0]\0\0\0"),
    "utf-16-be": re.compile(rb"\xfe\xff|\0[^\0]"),
    "utf-16-le": re.compile(rb"\xff\xfe|[^\0]\0"),
}
_END_OF_FILE_PADDING = "\x1a\0"


def decode(data: bytes) -> str:
    r"""UTF-8, UTF-16 or UTF-32 as text with "\n" line ends, plain spaces and no byte-order marks.

    An undecodable byte becomes U+FFFD: harmless in a comment, and an error with a line outside.

    >>> decode("h 0\r\n".encode("utf-16")), decode(b"# Gr\xf6\xdfe\r")
    ('h 0\n', '# Gr��e\n')
    """
    encoding = next((name for name, start in _WIDE_ENCODINGS.items() if start.match(data)), "utf-8")
    text = data.decode(encoding, errors="replace").rstrip(_END_OF_FILE_PADDING)
    # Files that were joined carry a mark at each seam; text from a web page has no-break spaces.
    text = text.replace("\ufeff", "").replace("\xa0", " ")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
