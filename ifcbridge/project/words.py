"""Finding words and wildcard patterns in names."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, TypeVar

T = TypeVar("T")
Words = tuple[str, ...]

CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
# Three digits after a point are a copy's number, as in "C30/37.001", not decimals.
WORD = re.compile(r"\d+(?:\.\d{1,2}(?!\d))?|[^\W\d_]+")
PLURALS = ("s", "es", "n", "en", "e")
SHORTEST_STEM = 3  # letters; also of the first part of a compound


@lru_cache(maxsize=8192)
def words_of(text: str) -> Words:
    """Words and numbers, without case or accents: "PierCap2_Träger" gives pier, cap, 2, trager."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    # German is also typed with ae, oe and ue for its umlauts.
    return tuple(WORD.findall(re.sub(r"([aou])e", r"\1", CAMEL_CASE.sub(" ", bare).casefold())))


@dataclass(frozen=True)
class Found(Generic[T]):
    start: int
    end: int
    meanings: list[T]  # in the order in which they were added


class Glossary(Generic[T]):
    """Words and phrases with their meanings. They match whole words, singular or plural."""

    def __init__(self) -> None:
        self._phrases: dict[Words, list[T]] = {}
        self._endings: dict[str, list[T]] = {}
        self._longest = 1

    def add(self, phrase: str, meaning: T, *, ends_compounds: bool = False) -> None:
        """A phrase written with a leading hyphen, as "-beton", may end a compound word."""
        words = words_of(phrase)
        self._phrases.setdefault(words, []).append(meaning)
        self._longest = max(self._longest, len(words))
        if len(words) == 1 and (ends_compounds or phrase.startswith("-")):
            self._endings.setdefault(words[0], []).append(meaning)

    def find(self, words: Words) -> Iterator[Found[T]]:
        """From left to right; the longest phrase wins, and no word counts twice."""
        start = 0
        while start < len(words):
            found = self._at(words, start)
            if found:
                yield found
            start = found.end if found else start + 1

    def meanings(self, text: str) -> list[T]:
        return [meaning for found in self.find(words_of(text)) for meaning in found.meanings]

    def endings(self, word: str) -> list[T]:
        """The meanings of the longest ending of a compound word."""
        for cut in range(SHORTEST_STEM, len(word) - SHORTEST_STEM + 1):
            for ending in _singulars(word[cut:]):
                if meanings := self._endings.get(ending):
                    return meanings
        return []

    def _at(self, words: Words, start: int) -> Found[T] | None:
        for end in range(min(start + self._longest, len(words)), start, -1):
            for last in _singulars(words[end - 1]):
                if meanings := self._phrases.get((*words[start : end - 1], last)):
                    return Found(start, end, meanings)
        meanings = self.endings(words[start])
        return Found(start, start + 1, meanings) if meanings else None


def _singulars(word: str) -> list[str]:
    stems = (word.removesuffix(ending) for ending in PLURALS if word.endswith(ending))
    return [word, *(stem for stem in stems if len(stem) >= SHORTEST_STEM)]


@lru_cache(maxsize=8192)
def mentions(text: str, phrases: tuple[str, ...]) -> bool:
    return bool(_glossary_of(phrases).meanings(text))


@lru_cache(maxsize=256)
def _glossary_of(phrases: tuple[str, ...]) -> Glossary[str]:
    glossary: Glossary[str] = Glossary()
    for phrase in phrases:
        glossary.add(phrase, phrase)
    return glossary


def plain_name(name: str) -> str:
    """A name as it is compared: without case, and however its spaces and accents were typed."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


@lru_cache(maxsize=4096)
def wildcard(pattern: str) -> re.Pattern[str]:
    r"""* is any text and ? any one character; \* and \? are themselves. Brackets are ordinary."""
    stretches = [""]
    for part in re.findall(r"\\[*?]|.", pattern, re.DOTALL):
        if part == "*":
            stretches.append("")
        else:
            stretches[-1] += "." if part == "?" else re.escape(part[-1])
    first, *rest = stretches
    # Atomic groups keep a pattern with many stars from backtracking for ever.
    middle = "".join(f"(?>.*?{stretch})" for stretch in rest[:-1])
    return re.compile(first + middle + (f".*{rest[-1]}" if rest else ""), re.DOTALL)


def literal(name: str) -> str:
    """The pattern that matches this text alone."""
    return re.sub(r"([*?])", r"\\\1", name)


def is_class(ifc_class: str, patterns: Iterable[str]) -> bool:
    """IfcWall also matches IfcWallStandardCase, and the prefix may be left out."""
    names = _class_names(ifc_class)
    return any(wildcard(pattern.strip().lower()).fullmatch(name) for pattern in patterns for name in names)


def _class_names(ifc_class: str) -> set[str]:
    full = ifc_class.lower()
    general = re.sub("(standard|elemented)case$", "", full)
    return {full, general, full.removeprefix("ifc"), general.removeprefix("ifc")}
