"""Prepares an attached diagram for Word or PDF. It is drawn anew, so a document never carries the uploaded bytes."""

import io
import warnings
from collections.abc import Callable
from typing import NamedTuple

from PIL import Image, ImageOps

Loader = Callable[[int], bytes]
"""An attachment's content, by its id."""

_LONGEST_SIDE = 2000
_POINTS_PER_PIXEL = 0.75


class Picture(NamedTuple):
    png: io.BytesIO
    width: float
    height: float


def fitted(content: bytes, width: float, height: float) -> Picture | None:
    """An image as a PNG, scaled down to fit a width and height in points. None if it cannot be decoded."""
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow warns of damaged tags, which are not drawn.
            opened = Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "TIFF"])
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, SyntaxError, ValueError, LookupError):
        return None
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    out = io.BytesIO()
    Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB").save(out, "PNG")
    out.seek(0)
    scale = min(_POINTS_PER_PIXEL, width / image.width, height / image.height)
    return Picture(out, image.width * scale, image.height * scale)
