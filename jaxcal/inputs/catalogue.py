"""The standard girders and tendons, under any of their usual spellings."""

import functools
import re
from typing import Any

from jaxcal.inputs.config import shipped
from jaxcal.inputs.fields import squeeze
from jaxcal.support.text import suggestion

_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6}
_KIND_WORDS = "(box|voided|solid|slab|beam)"
_BOX_OR_SLAB = r"box|slab|^(c?b|s)([ivx]+|\d+$)|^\d+(x?b|sb)"  # in the key of a name


def girders() -> dict[str, Any]:
    return shipped("catalogue/girders")


def tendons() -> dict[str, Any]:
    return shipped("catalogue/tendons")


def _girder_key(name: str) -> str:
    key = re.sub(
        "^(aashto|pci|txdot|type)+", "", squeeze(name.replace(".", "p") if re.search(r"\d\.\d", name) else name)
    )
    numeral = key != squeeze(name) or key in _ROMAN  # a bare 4 is no girder
    if numeral and (key in _ROMAN or key.isdigit()):
        return f"type{_ROMAN.get(key, key)}"
    if pci := re.fullmatch(rf"{_KIND_WORDS}*(?:type)?(?P<name>[bs][iv]+\d+){_KIND_WORDS}*", key):
        return pci["name"]
    return re.sub("^cb", "b", key)  # Ohio's box is the same under a topping


def _tendon_key(name: str) -> tuple[str, tuple[float, ...]]:
    sizes = re.findall(r"\d*[.,]?\d+", re.sub(r"(?<=[^\W\d])[.,]", " ", name), re.ASCII)
    letters = re.sub(r"mm|inch|in|strand|[\W\d_]", "", name.casefold())
    return letters, tuple(float(size.replace(",", ".")) for size in sizes)


@functools.cache
def girder_name(name: str) -> str | None:
    """`TX 46` is Tx46, and `Type IV` is AASHTO-IV."""
    return next((known for known in girders() if _girder_key(known) == _girder_key(name)), None)


def girder_suggestion(name: str) -> str:
    """For a name that is unknown. That of a box or a slab is compared only with boxes and slabs."""
    key = _girder_key(name)
    if not re.search(_BOX_OR_SLAB, key):
        return suggestion(name, girders())
    alike = [known for known in girders() if re.search(_BOX_OR_SLAB, _girder_key(known))]
    return suggestion(re.sub(r"(?i)^(aashto|pci|txdot|type|\W)+", "", name).upper(), alike)


@functools.cache
def tendon_name(name: str) -> str | None:
    """`CFCC 15,2 mm` is cfcc_15.2."""
    return next((known for known in tendons() if _tendon_key(known) == _tendon_key(name)), None)
