"""Units as engineers write them. Inside jaxcal, everything is in kip and inch."""

import functools
import re
import unicodedata
from typing import Literal

UnitSystem = Literal["us", "si"]

_FT, _MM, _KN = 12.0, 1 / 25.4, 1 / 4.4482216152605
_M = 1000 * _MM
_MPA = _KN / 1000 / _MM**2
_KG = 9.80665e-3 * _KN  # the weight of one

# Spellings in the form that `_key` gives them.
_SIZES: dict[str, dict[str, float]] = {
    "length": {
        "in inch inches \" ''": 1.0,
        "ft foot feet '": _FT,
        "mm millimeter millimeters millimetre millimetres": _MM,
        "cm": 10 * _MM,
        "dm": 100 * _MM,
        "m meter meters metre metres": _M,
    },
    "area": {"in2 sqin": 1.0, "ft2 sqft": _FT**2, "mm2 sqmm": _MM**2, "cm2": 100 * _MM**2, "m2": _M**2},
    "stress": {"ksi": 1.0, "psi": 1e-3, "mpa n/mm2": _MPA, "gpa kn/mm2": 1000 * _MPA, "kpa": _MPA / 1000},
    "force": {
        "kip kips k": 1.0,
        "lb lbs lbf pound pounds": 1e-3,
        "kn": _KN,
        "n": _KN / 1000,
        "kg": _KG,
        "t tonne tonnes": 1000 * _KG,
    },
    "weight on a sign": {"shorttons": 2.0, "tonnes": 1000 * _KG},
    "moment": {
        "kipft kipsft kft ftkip ftkips ftk": _FT,
        "kipin kipsin kin inkip inkips": 1.0,
        "lbft ftlb": _FT / 1000,
        "knm": _KN * _M,
        "nm": _KN * _M / 1000,
        "nmm": _KN * _MM / 1000,
    },
    "line load": {"kip/ft kips/ft k/ft klf": 1 / _FT, "lb/ft plf": 1e-3 / _FT, "kn/m n/mm": _KN / _M},
    "unit weight": {"pcf lb/ft3": 1e-3 / _FT**3, "kcf": 1 / _FT**3, "kn/m3": _KN / _M**3, "kg/m3": _KG / _M**3},
    "curvature": {"1/in": 1.0, "1/m": 1 / _M},
    "angle": {"° deg degree degrees": 1.0},
    "percentage": {"% percent": 1.0},
    "plain number": {"% percent": 0.01, "no nr count ea # ratio x strands tendons girders lanes": 1.0},
}
_UNITS = {
    dimension: {spelling: size for spellings, size in sizes.items() for spelling in spellings.split()}
    for dimension, sizes in _SIZES.items()
}

# Each quantity's dimension, and its unit in the us and the si system.
QUANTITIES = {
    "span": ("length", "ft", "m"),
    "size": ("length", "in", "mm"),
    "area": ("area", "in²", "mm²"),
    "stress": ("stress", "ksi", "MPa"),
    "force": ("force", "kip", "kN"),
    "tons": ("weight on a sign", "short tons", "tonnes"),
    "moment": ("moment", "kip-ft", "kN·m"),
    "line_load": ("line load", "kip/ft", "kN/m"),
    "unit_weight": ("unit weight", "pcf", "kN/m³"),
    "curvature": ("curvature", "1/in", "1/m"),
    "angle": ("angle", "°", "°"),
    "percentage": ("percentage", "%", "%"),
    "number": ("plain number", "", ""),
}


def _key(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).casefold().replace("per", "/").replace("/cent", "percent")
    return re.sub(r"[\s.·⋅*^_\-–—]", "", text)


def is_unit(text: str) -> bool:
    key = _key(text)
    return any(key in units for units in _UNITS.values())


def unit_name(quantity: str, system: UnitSystem) -> str:
    return QUANTITIES[quantity][1 if system == "us" else 2]


@functools.lru_cache(maxsize=1024)
def unit_size(quantity: str, unit: str) -> float:
    dimension, key = QUANTITIES[quantity][0], _key(unit)
    if quantity == "number" and not key:
        return 1.0
    # In a header such as barrier_load_kn_m, the last underscore can stand for a slash.
    for spelling in (key, _key("/".join(unit.rsplit("_", 1)))):
        if spelling in _UNITS[dimension]:
            return _UNITS[dimension][spelling]
    advice = "" if quantity == "number" else f"; use {' or '.join(QUANTITIES[quantity][1:])}, say"
    raise ValueError(f"'{unit}' is not a unit of {dimension}{advice}")


def system_of(quantity: str, unit: str) -> UnitSystem:
    """A US unit is a whole number of inches, square inches or pounds."""
    thousandths = 1000 * unit_size(quantity, unit)
    return "us" if abs(thousandths - round(thousandths)) < 1e-9 else "si"


def in_system(value: float, quantity: str, system: UnitSystem) -> float:
    """An internal value, in the unit that results use."""
    return value / unit_size(quantity, unit_name(quantity, system))
