"""Users' files as bytes, text and documents, within stated limits."""

import codecs
import hashlib
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import yaml

from jaxcal.errors import InputError
from jaxcal.inputs.settings import Settings
from jaxcal.support.files_read import note_file

MAX_FILE_BYTES = 20 * 2**20
MAX_DOCUMENT_BYTES = 2 * 2**20
MAX_NESTING = 32
MAX_NODES = 500_000  # with aliases expanded

Warn = Callable[[str], None]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WINDOWS_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
_FastLoader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The run's provenance lists each file that is read here, or by a `Stream`."""
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(content) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit // 2**20} MB")
    note_file(path, hashlib.sha256(content).hexdigest())
    return content


def unicode_encoding(content: bytes, given: str | None = None) -> str | None:
    """That of its byte-order mark; or else the given one; or UTF-16, if it looks like that."""
    encoding, head = next((name for mark, name in _MARKS if content.startswith(mark)), given), content[:400]
    if encoding is None and head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding


def decode(content: bytes, path: Path, settings: Settings, warn: Warn) -> str:
    """Text with \\n for every line end. A legacy code page can only be guessed, so the guess is reported."""
    is_plain_ascii = content.isascii() and b"\0" not in content and b"\x1b" not in content
    encoding = None if is_plain_ascii else unicode_encoding(content, settings.encoding)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise InputError(f"{path}: is not valid {encoding} text") from None
        encoding = _code_page(content)
        warn(f"{path.name} is not Unicode, and was read as {encoding}. If names look wrong, set encoding=NAME.")
        text = content.decode(encoding, errors="replace")
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file")
    return re.sub("[\ufeff\u200b]", "", re.sub("\r+\n?", "\n", text))


def _code_page(content: bytes) -> str:
    """Windows Western, unless whole words are non-ASCII: detection is unreliable on a few accents."""
    if re.search(rb"[\x80-\xff]{4}", content):
        from charset_normalizer import from_bytes

        if match := from_bytes(content, cp_isolation=_WINDOWS_CODE_PAGES).best():
            return match.encoding
    return "cp1252"


class _TextLoader(_FastLoader):
    """Leaves scalars as text, so that the name `no` is not False and the span 010 is not 8."""

    yaml_implicit_resolvers: ClassVar = {
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        _unique([(key.value, None) for key, _ in node.value if isinstance(key, yaml.ScalarNode)])
        return super().construct_mapping(node, deep)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise ValueError(f"the key '{key}' is given twice")
        mapping[key] = value
    return mapping


def _check_size(text: str) -> None:
    """Count on the parser's events, before anything is built."""
    nodes = 0
    opened: list[tuple[str | None, int]] = []
    sizes: dict[str | None, int] = {}
    for event in yaml.parse(text, _FastLoader):
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, nodes))
            sizes[event.anchor] = MAX_NODES  # an alias to an open collection is endless
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, first = opened.pop()
            sizes[anchor] = nodes - first
        nodes += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(opened) > MAX_NESTING:
            raise ValueError(f"nesting is deeper than the limit of {MAX_NESTING} levels")
        if nodes > MAX_NODES:
            raise ValueError(f"with its aliases expanded, it exceeds the limit of {MAX_NODES:,} values")


def read_document(path: Path, settings: Settings, warn: Warn) -> Any:
    """A YAML or JSON file."""
    text = decode(read_bytes(path, MAX_DOCUMENT_BYTES), path, settings, warn)
    try:
        if path.suffix.lower() == ".json":
            return json.loads(text, object_pairs_hook=_unique)
        _check_size(text)
        documents = [document for document in yaml.load_all(text, _TextLoader) if document is not None]
        if len(documents) != 1:
            raise ValueError("holds more than one document" if documents else "is empty")
        return documents[0]
    except RecursionError:
        raise InputError(f"{path}: nesting is deeper than the limit") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: is not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
