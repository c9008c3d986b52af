"""What an element is, from its class and its name."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from ifcbridge.model.bridge import Element, Kind
from ifcbridge.project.mappings import ClassRow, Mappings, NameRow
from ifcbridge.project.words import Found, Glossary, is_class, words_of

LANGUAGES = ("en", "es", "fr", "de", "nl")
NOUN_FIRST = ("es", "fr")  # "viga riostra", against "cross beam"
COMPOUNDING = ("de", "nl")
CLAUSE_BREAK = re.compile(r"\s[-–]\s|[:;,|()\[\]]")
AND = re.compile(r"[+&]|\bw/")
LARGEST_BEARING = 2.0  # m³ in one solid; anything larger that is named so is the support under the bearing


@dataclass(frozen=True)
class Term:
    phrase: str
    language: str
    row: NameRow


@dataclass(frozen=True)
class Reading:
    kind: Kind
    evidence: str  # empty when nothing says
    may_be: tuple[Kind, ...] = ()


def descriptions(element: Element) -> list[str]:
    """The texts that say what an element is, the most telling first."""
    typed = [
        value
        for values in element.properties.values()
        for name, value in values.items()
        if name.casefold() == "type" and isinstance(value, str)
    ]
    return [text for text in (element.name, element.type_name, *typed) if text]


def may_be_bearing(element: Element) -> bool:
    return all(solid.volume <= LARGEST_BEARING for solid in element.solids)


class KindReader:
    def __init__(self, tables: Mappings, elements: Sequence[Element]) -> None:
        self._tables = tables
        self._connectors = {word for connector in tables.connectors for word in words_of(connector)}
        self._rows: dict[tuple[str, str], ClassRow | None] = {}
        self._subjects: dict[str, Term | None] = {}
        self._glossary: Glossary[Term | None] = Glossary()
        for row in tables.names:
            for language in LANGUAGES:
                for phrase in getattr(row, language):
                    term = Term(phrase, language, row)
                    self._glossary.add(phrase, term, ends_compounds=language in COMPOUNDING)
        for phrase in tables.meaningless:
            self._glossary.add(phrase, None)
        self._votes = self._languages({text for e in elements for text in (e.name, e.layer)})

    def read(self, element: Element) -> Reading:
        if element.is_template:
            return Reading("marker", "it belongs to a type")
        row = self._class_row(element)
        by_class = Reading("", "", get_args(Kind))
        if row:
            typed = f" of type {element.predefined_type}" if row.types else ""
            by_class = Reading(row.kind, f"it is an {element.ifc_class}{typed}", row.may_be)
        for text in descriptions(element):
            if term := self._subject(text):
                kind = term.row.kind
                allowed = kind in by_class.may_be or is_class(element.ifc_class, term.row.beats)
                if allowed and (kind != "bearing" or may_be_bearing(element)):
                    return Reading(kind, f'"{text}" says {term.phrase}')
                if row:
                    return by_class
        # The posts and rails of a railing are often anonymous parts of a named assembly.
        if not row and element.parents:
            term = self._subject(element.parents[0])
            if term and term.row.kind == "barrier":
                return Reading("barrier", f'it is part of "{element.parents[0]}"')
        return by_class

    def named_in(self, text: str) -> Kind:
        term = self._subject(text)
        return term.row.kind if term else ""

    def _class_row(self, element: Element) -> ClassRow | None:
        key = element.ifc_class, element.predefined_type.upper()
        if key not in self._rows:
            rows = (row for row in self._tables.classes if is_class(key[0], row.ifc_class))
            self._rows[key] = next(
                (r for r in rows if not r.types or key[1] in map(str.upper, r.types)), None
            )
        return self._rows[key]

    def _languages(self, names: set[str]) -> Counter[str]:
        """How many different words of the model belong to each language alone."""
        seen = set()
        for name in names:
            for found in self._glossary.find(words_of(name)):
                terms = [term for term in found.meanings if term]
                if len({term.language for term in terms}) == 1:
                    seen.add((terms[0].language, terms[0].phrase))
        return Counter(language for language, _ in seen)

    def _subject(self, text: str) -> Term | None:
        """The term that says what the thing is, among those that say where it is or what it carries."""
        if text not in self._subjects:
            self._subjects[text] = self._find_subject(text)
        return self._subjects[text]

    def _find_subject(self, text: str) -> Term | None:
        heads = []
        for clause in CLAUSE_BREAK.split(AND.sub(" with ", text)):
            # Of "deck/kerb", the first is the subject.
            heads += [term for part in clause.split("/") if (term := self._head(part))][:1]
        # Fittings are named after the structure that holds them ("Pier 1 - bearing"), seldom the reverse.
        fittings = [term for term in heads if self._tables.kinds[term.row.kind].role != "structure"]
        telling = [term for term in heads if term.row.kind]
        return (fittings or telling or heads)[-1] if heads else None

    def _head(self, clause: str) -> Term | None:
        words = words_of(clause)
        found = list(self._glossary.find(words))
        inside = {index for match in found for index in range(match.start, match.end)}
        cuts = (i for i, word in enumerate(words) if word in self._connectors and i not in inside)
        cut = next(cuts, len(words))
        terms = [term for match in found if match.start < cut and (term := self._meaning(match))]
        if not terms:
            return None
        return terms[0] if terms[0].language in NOUN_FIRST else terms[-1]

    def _meaning(self, found: Found[Term | None]) -> Term | None:
        """A "pile" is a pier in a model whose other names are French."""
        first = found.meanings[0]
        if first is None:
            return None
        return max((term for term in found.meanings if term), key=lambda term: self._votes[term.language])
