"""Sketches as PNG files."""

import io
from functools import cache

from PIL import Image, ImageDraw, ImageFont

from ifcbridge.detailing.shapes_sketch import LINE, WIDTH, Sketch

FINE = 2  # pixels for each of the screen's, so that it prints sharply
PEN = 2  # pixels of the screen
INKS = 4  # levels of ink, from none: enough to smooth the letters


def png_of(sketch: Sketch) -> bytes:
    """Black on nothing, so that the colour of its row shows through."""
    image = Image.new("P", (FINE * WIDTH, FINE * sketch.height))
    points = (FINE * sketch.line).round().ravel().tolist()
    ImageDraw.Draw(image).line(points, INKS - 1, FINE * PEN)
    for x, y, text in sketch.labels:
        letters = [_letter(each) for each in text]
        left = round(FINE * x - sum(each.width for each in letters) / 2)
        for letter in letters:
            image.paste(letter, (left, round(FINE * y - letter.height / 2)))
            left += letter.width
    image.putpalette([level for ink in range(INKS) for level in [255 - 255 * ink // (INKS - 1)] * 3])
    file = io.BytesIO()
    image.save(file, "PNG", bits=2, transparency=0, compress_level=3)
    return file.getvalue()


@cache
def _letter(letter: str) -> Image.Image:
    font = ImageFont.load_default(FINE * LINE)
    grey = Image.new("L", (round(font.getlength(letter)), FINE * LINE))
    ImageDraw.Draw(grey).text((0, -FINE * LINE // 8), letter, 255, font)
    return Image.frombytes("P", grey.size, grey.point(lambda level: level * INKS // 256).tobytes())
