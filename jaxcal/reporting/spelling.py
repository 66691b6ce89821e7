"""Text for an output that has no Greek, such as a redirected one on Windows."""

import codecs
import unicodedata

SPELL_OUT = "jaxcal_spell_out"  # the name of an error handler for encoding
_SIGNS = {"±": "+/-", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "√": "sqrt ", "×": "x", "·": "*", "─": "-"}


def _in_ascii(character: str) -> str:
    if (name := unicodedata.name(character, "")).startswith("GREEK SMALL LETTER "):
        return name.split()[3].lower()
    return _SIGNS.get(character) or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _spell_out)


def spelled(text: str, encoding: str) -> str:
    """The text with `beta` for β, and so on, where the encoding lacks the character."""
    return text.encode(encoding, SPELL_OUT).decode(encoding)
