"""Values and remarks as the text of a TOML file."""

import textwrap
from collections.abc import Mapping

WIDTH = 110


def prose(text: str, bullet: str = "", indent: str = "") -> list[str]:
    shown = "".join(letter if letter.isprintable() else " " for letter in text)
    start = f"{indent}## "
    return textwrap.wrap(
        shown, WIDTH, initial_indent=start + bullet, subsequent_indent=start + " " * len(bullet)
    )


def toml(value: object) -> str:
    if isinstance(value, str):
        escaped = value.encode(errors="replace").decode().replace("\\", "\\\\").replace('"', '\\"')
        return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in escaped) + '"'
    if isinstance(value, Mapping):
        pairs = (f"{key} = {toml(item)}" for key, item in value.items() if item is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml, value)) + "]"
    return f"{value:.12g}"


def one_or_list(items: list[str]) -> str | list[str]:
    return items[0] if len(items) == 1 else items


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
