"""A figure as the bytes of a file. The same figure gives the same bytes: no file holds a date."""

import re
from io import BytesIO

from matplotlib.figure import Figure
from PIL import Image

_DOTS_PER_INCH = 300
_UNDATED = {
    "pdf": {"CreationDate": None},
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
}


def figure_bytes(figure: Figure, file_format: str) -> bytes:
    buffer = BytesIO()
    if file_format == "png":
        # A palette makes the file a third of the size, and a plot has few colours.
        figure.savefig(buffer, format="rgba", dpi=_DOTS_PER_INCH)
        width = int(figure.get_figwidth() * _DOTS_PER_INCH)
        image = Image.frombytes("RGBA", (width, buffer.tell() // (4 * width)), buffer.getvalue())
        image = image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
        # Quantizing averages the background with the palest edges, which leaves it off-white.
        image.putpalette([255 if level > 251 else level for level in image.getpalette() or ()])
        image.save(buffer := BytesIO(), "png", dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH))
        return buffer.getvalue()
    figure.savefig(buffer, format=file_format, dpi=_DOTS_PER_INCH, metadata=_UNDATED[file_format])
    if file_format == "svg":
        return re.sub(rb"\n\s*", b" ", buffer.getvalue()) + b"\n"
    return buffer.getvalue()
