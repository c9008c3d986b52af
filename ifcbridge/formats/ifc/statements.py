"""The instances of an IFC file as text, for rewriting those that the parser would not take."""

import re

from ifcbridge.formats.ifc.step_text import COMMENT, STRING

_STATEMENT = re.compile(rf"{COMMENT}|#(\d+)\s*=\s*(\w+)\s*\(((?:[^';/]++|{STRING}|{COMMENT}|/)*+);", re.S)
_TOKEN = re.compile(rf"{STRING}|{COMMENT}|[(),]|[^'(),/]+|/", re.S)


def items_of(text: str) -> list[str]:
    """The items of a list, given the text after its opening bracket."""
    items, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token == "(") - (token == ")")
        if depth < 0:
            break
        if token == "," and depth == 0:
            items.append("")
        elif not token.startswith("/*"):
            items[-1] += token if token.startswith("'") else "".join(token.split())
    return items


def real(value: float) -> str:
    return f"{value:.16E}"


class Statements:
    """Instances by reference, such as "#12". Their attributes are text too."""

    def __init__(self, data: str) -> None:
        found = [statement for statement in _STATEMENT.findall(data) if statement[0]]
        self.entities = {f"#{number}": entity.upper() for number, entity, _ in found}
        self.as_written = dict(self.entities)
        self._bodies = {f"#{number}": body for number, _, body in found}
        self._last = max((int(number) for number, _, _ in found), default=0)

    def attributes(self, reference: str) -> list[str]:
        return items_of(self._bodies[reference])

    def put(self, reference: str, entity: str, *attributes: str) -> str:
        self.entities[reference] = entity
        self._bodies[reference] = f"{','.join(attributes)})"
        return reference

    def add(self, entity: str, *attributes: str) -> str:
        self._last += 1
        return self.put(f"#{self._last}", entity, *attributes)

    def text(self) -> str:
        return "".join(f"\n{name}={entity}({self._bodies[name]};" for name, entity in self.entities.items())
