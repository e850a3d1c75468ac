"""PNG files, packed by a faster zlib. Pillow takes 6 times as long (benchmarks/libraries.py)."""

import struct
from pathlib import Path

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGB, _DIFFERENCE_FROM_ABOVE, _METRES = 2, 2, 1  # the format's codes
_INCH = 0.0254


def write_png(path: Path, pixels: NDArray[np.uint8], dpi: float) -> None:
    """`pixels` are opaque RGBA, from the top down."""
    height, width, _ = pixels.shape
    rows = np.full((height, 1 + 3 * width), _DIFFERENCE_FROM_ABOVE, np.uint8)
    for channel in range(3):
        rows[0, 1 + channel :: 3] = pixels[0, :, channel]
        np.subtract(pixels[1:, :, channel], pixels[:-1, :, channel], rows[1:, 1 + channel :: 3])
    chunks = {
        b"IHDR": struct.pack(">IIBB3x", width, height, 8, _RGB),
        b"pHYs": struct.pack(">IIB", round(dpi / _INCH), round(dpi / _INCH), _METRES),
        b"IDAT": isal_zlib.compress(rows.data, 2),
        b"IEND": b"",
    }
    with path.open("wb") as handle:
        handle.write(_SIGNATURE)
        for name, data in chunks.items():
            handle.write(struct.pack(">I", len(data)) + name + data)
            handle.write(struct.pack(">I", isal_zlib.crc32(name + data)))
