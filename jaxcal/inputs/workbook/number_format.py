"""What a cell's number format adds to its number: a per cent sign, a unit, a scale."""

import dataclasses
import functools
import re

# Quoted text; an escaped character; padding, a colour or a condition; a placeholder for digits; any other character.
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[[^\]]*\]|(?P<digits>General|E[+-]|[0#?@])|(?P<plain>.)', re.I
)
_WORDS = re.compile(r"[^\W\d]|['\"%′″’”]")


@dataclasses.dataclass(frozen=True)
class Shown:
    """A number as its cell shows it, before any rounding."""

    prefix: str
    number: float
    unit: str

    def __str__(self) -> str:
        return f"{self.prefix}{self.number:.12g}{self.unit}"


@functools.lru_cache(maxsize=1024)
def _sections(code: str) -> list[tuple[str, float, str] | None]:
    """For each section: the text before the number, its scale, and the text after. None if text splits the digits."""
    sections: list[list[tuple[str, str]]] = [[]]
    for token in _TOKEN.finditer(code):
        if token["plain"] == ";":
            sections.append([])
        elif token.lastgroup:
            sections[-1].append((token.lastgroup, token[token.lastgroup]))
    return [_section(tokens) for tokens in sections[:3]]


def _section(tokens: list[tuple[str, str]]) -> tuple[str, float, str] | None:
    digits = [k for k, (kind, _) in enumerate(tokens) if kind == "digits"]
    if not digits:
        return "", 1.0, ""
    before, within, after = tokens[: digits[0]], tokens[digits[0] : digits[-1]], tokens[digits[-1] + 1 :]
    if any(kind != "digits" and _WORDS.search(text) for kind, text in within):
        return None
    scale = 100.0 ** tokens.count(("plain", "%"))
    while after[:1] in ([("plain", ",")], [("plain", ".")]):  # a comma after the digits shows thousands
        scale /= 1000 if after.pop(0)[1] == "," else 1
    prefix, unit = ("".join(text for _, text in side) for side in (before, after))
    return prefix if _WORDS.search(prefix) else "", scale, unit.strip(" ()") if _WORDS.search(unit) else ""


def as_shown(value: float, code: str) -> float | Shown | None:
    """The number itself, if the format only rounds it. None if what the cell shows cannot be told."""
    sections = _sections(code)
    if re.search(r"\[[<>=]", code) and len(set(sections)) > 1:
        return None
    index = 1 if value < 0 else 2 if value == 0 else 0
    if (section := sections[index if index < len(sections) else 0]) is None:
        return None
    prefix, scale, unit = section
    return Shown(prefix, value * scale, unit) if prefix or unit else value * scale
