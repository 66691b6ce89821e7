"""Seeded bridges that combine every feature, the changes that the laws make to them, and the code's answers."""

import dataclasses
import functools

import numpy as np
from helpers import engine

from jaxcal.bridges.rating_loads import loadings_of
from jaxcal.inputs import catalogue
from jaxcal.inputs.config import compose
from jaxcal.inputs.fields import validate
from jaxcal.inputs.rating import read_vehicles
from jaxcal.studies import girder_checks, rating
from jaxcal.workflow.checked_rows import analyse
from jaxcal.workflow.context import Context
from jaxcal.workflow.verdict_rows import verdict_rows

# Each framing's sections, the range of its spacing in feet (None if they lie side by side), and its decks in inches.
FRAMINGS = [
    (["Tx34", "Tx54", "AASHTO-III", "AASHTO-IV", "WF58G"], "i_girders", (6, 10), [7.5, 8.5]),
    (["5XB28", "5XB40", "U54"], "spread_boxes", (9, 11), [8]),
    (["B27-48", "B42-48", "5B28"], "adjacent", None, [0, 5]),
    (["5SB15", "B21-48", "W41DG"], "hinged", None, [0, 5]),
]
OF_A_RATING = ("laminate_thickness", "laminate_from", "laminate_to", "wrap_height", "condition")
_PERMIT = {"weights": ["14 kip", "24 kip", "24 kip", "24 kip"], "spacings": ["12 ft", "5 ft", "18 ft"]}
VEHICLES = [{"vehicles": ["HL-93", name]} for name in ("3-3", "EV3", "NRL", "HS20")] + [
    {"vehicles": "HL-93", "permit": _PERMIT}
]
_IN_METRES = ("span", "spacing", "damage_from", "damage_to", "laminate_from", "laminate_to", "debond_length")
_IN_MILLIMETRES = ("deck_thickness", "harp_height", "stirrup_spacing", "wrap_height", "laminate_thickness")
_TO_SI = dict.fromkeys(_IN_METRES, 0.3048) | dict.fromkeys(_IN_MILLIMETRES, 25.4)
_TO_SI |= {"barrier_load": 14.593902937, "stirrup_area": 645.16, "girder_strength": 6.894757293}


@dataclasses.dataclass(frozen=True)
class Bridge:
    """Its columns are in US units. The lists are pairs of an amount and a place."""

    spans: tuple
    columns: dict
    settings: dict = dataclasses.field(default_factory=dict)

    @property
    def length(self):
        return sum(self.spans)

    @property
    def supports(self):
        return np.cumsum([0, *self.spans])

    def __hash__(self):
        return hash(self.spans)

    def __getitem__(self, column):
        return self.columns.get(column)

    def but(self, spans=None, settings=None, **columns):
        """A column that is None is taken away."""
        kept = {key: value for key, value in (self.columns | columns).items() if value is not None}
        return Bridge(spans or self.spans, kept, self.settings | (settings or {}))

    def mirrored(self):
        changes = {}
        for part in ("damage", "laminate"):
            start, end = self[f"{part}_from"], self[f"{part}_to"]
            changes[f"{part}_from"] = None if end is None else self.length - end
            changes[f"{part}_to"] = None if start is None else self.length - start
        if self["diaphragms"]:
            changes["diaphragms"] = [(weight, self.length - x) for weight, x in self["diaphragms"]]
        if self["span_number"]:
            changes["span_number"] = len(self.spans) + 1 - self["span_number"]
        return self.but(self.spans[::-1], **changes)

    def case(self, experiment):
        """As a user would write it, in the bridge's own units."""
        is_si = self.settings.get("units") == "si"
        own = {"span": self.spans[0]} if len(self.spans) == 1 else {"spans": "; ".join(f"{x} ft" for x in self.spans)}
        own |= {key: value for key, value in self.columns.items() if experiment == "rating" or key not in OF_A_RATING}
        units = {"diaphragms": ("kip", "ft"), "stirrup_zones": ("in", "ft")}
        for key, value in own.items():
            if isinstance(value, list):
                amount, place = units.get(key, ("" if key == "top_tendons" else "in2", "in"))
                own[key] = "; ".join(f"{one} {amount}@{at} {place}" for one, at in value)
            elif is_si and key in _TO_SI:
                own[key] = value * _TO_SI[key]
        return own

    def config(self, experiment, stations=None):
        """`stations` are in feet."""
        scale = 0.3048 if self.settings.get("units") == "si" else 1
        asked = {} if stations is None else {"stations": [scale * float(x) for x in stations]}
        own = {key: value for key, value in self.settings.items() if experiment == "rating" or key not in VEHICLES[-1]}
        return {"cases": [self.case(experiment)], **asked, **own}


def _tendons(random, section, span, spacing, is_cfrp):
    """About what flexure needs, give or take a quarter."""
    depth = section["outline"][-1][0]
    moment = (0.28 * spacing + 0.022 * depth) * span**2 / 8 + 0.17 * spacing * (24 * span - 300)
    needed = 12 * moment / (0.95 * depth * (45 if is_cfrp else 58)) * random.uniform(0.8, 1.25)
    positions = sum(count for _, count in section["strand_rows"])
    return int(np.clip(2 * round(needed / 2), 10, positions))


def _stretch(random, length):
    """Some of them reach a bearing."""
    start = random.uniform(-0.08, 0.95) * length
    end = start + random.choice([1, 4, 0.25 * length])
    return round(max(start, 0), 2), round(float(np.clip(end, 0.5, length)), 2)


def _details(random, bridge, depth):
    """Harping, debonding, bars, stirrups and a diaphragm."""
    tendons, shortest, details = bridge["tendons"], min(bridge.spans), {"stirrup_area": 0.4}
    if bridge["framing"] == "i_girders" and random.random() < 0.5:
        details |= {"harped_tendons": 2 * random.integers(1, tendons // 8 + 2).item(), "harp_height": depth - 6}
    if random.random() < 0.4:
        details |= {"debonded_tendons": 4, "debond_length": round(random.uniform(0.04, 0.2) * shortest, 1)}
    if random.random() < 0.3:
        details["top_tendons"] = [(2, depth - 3)]
    if random.random() < 0.25:
        details["mild_steel"] = [(1.2, 3), (1.2, depth - 2.5)]
    if random.random() < 0.5:
        details["stirrup_spacing"] = random.choice([4, 6, 9]).item()
    else:
        details["stirrup_zones"] = [(4, round(0.15 * shortest, 1)), (10, max(bridge.spans) / 2)]
    if random.random() < 0.25:
        details["diaphragms"] = [(3, round(random.uniform(0.1, 0.9) * bridge.length, 1))]
    if len(bridge.spans) > 1:
        details["deck_bars"] = [(round(random.uniform(0.9, 1.8) * bridge["spacing"], 1), 2.5)]
    return details


@functools.cache
def random_bridge(seed):
    """The seeds take the framings in turn, and then one, two and three spans."""
    random = np.random.default_rng([30, seed])
    girders, framing, spacings, decks = FRAMINGS[seed % 4]
    girder = str(random.choice(girders))
    section = catalogue.girders()[girder]
    depth, width = section["outline"][-1][0], max(width for _, width in section["outline"])
    spacing = round(random.uniform(*spacings), 2) if spacings else width / 12
    longest = depth * random.uniform(1.5, 2.3) + 8
    spans = tuple(round(longest * random.choice([1, random.uniform(0.6, 1)]), 1) for _ in range(1 + seed % 3))
    is_cfrp = random.random() < 0.4
    columns = {"name": f"bridge {seed}", "girder": girder, "framing": framing, "spacing": spacing}
    columns |= {"girders": random.integers(5, 9).item(), "deck_thickness": random.choice(decks).item()}
    columns |= {"position": "exterior" if random.random() < 0.3 and girder != "U54" else "interior"}
    columns |= {"barrier_load": 0.15, "girder_strength": random.choice([6.5, 8]).item()}
    columns |= {"tendon": "cfcc_15.2" if is_cfrp else "steel_0.6", "skew": random.choice([0, 0, 35]).item()}
    columns["tendons"] = _tendons(random, section, max(spans), spacing, is_cfrp)
    bridge = Bridge(
        tuple(map(float, spans)), columns, {"units": str(random.choice(["us", "si"])), **VEHICLES[seed % 5]}
    )
    bridge = bridge.but(**_details(random, bridge, depth), condition=str(random.choice(["good", "poor"])))
    if len(spans) == 1 and spacings and random.random() < 0.5:
        bridge = bridge.but(settings={"load_sharing": "grillage"})
    if len(spans) > 1 and random.random() < 0.2:
        bridge = bridge.but(settings={"loads": {"continuity": "envelope"}})
    if random.random() < 0.7:
        bridge = damaged(bridge, seed)
    return repaired(bridge, seed) if bridge["lost_strands"] and random.random() < 0.3 else bridge


def damaged(bridge, seed):
    """As it is, if it has damage already."""
    if bridge["lost_strands"]:
        return bridge
    random = np.random.default_rng([31, seed])
    start, end = (None, None) if random.random() < 0.15 else _stretch(random, bridge.length)
    lost = random.integers(1, bridge["tendons"] // 3 + 1).item()
    return bridge.but(lost_strands=lost, damage_from=start, damage_to=end)


def repaired(bridge, seed):
    """With a laminate over the damage, or along the whole girder."""
    random = np.random.default_rng([32, seed])
    ends = {}
    if bridge["damage_from"] is not None and random.random() < 0.6:
        reach = random.uniform(0.5, 15)
        ends["laminate_from"] = round(max(bridge["damage_from"] - reach, 0), 2)
        ends["laminate_to"] = round(min(bridge["damage_to"] + reach, bridge.length), 2)
    return bridge.but(laminate_thickness=random.choice([0.007, 0.026, 0.06]).item(), wrap_height=6, **ends)


def unrepaired(bridge):
    return bridge.but(laminate_thickness=None, laminate_from=None, laminate_to=None, wrap_height=None)


def _prepared(study, experiment, bridge, stations, **changes):
    config = bridge.config(experiment, stations) | changes
    settings = validate(study.Inputs, compose(experiment, config), config.get("units", "us"))
    return settings, Context(settings, engine().compute)


def _in_feet(rows, settings):
    scale = 0.3048 if settings.units == "si" else 1
    return [row | {"station": row["station"] / scale} for row in rows]


def checked(bridge, stations=None):
    """The rows of `girder_checks`, without their β. Their stations are in feet. The grillage acts on β alone."""
    settings, context = _prepared(girder_checks, "girder_checks", bridge, stations, load_sharing="statistics")
    [member] = girder_checks.members_of(settings, context)
    rows = verdict_rows(girder_checks.checked(member, settings, context), context)
    return _in_feet(rows if stations is None else rows[len(member.whole.checks) :], settings)


def analysed(bridge, stations=None):
    """The rows of `girder_checks` with a rough β, and then one for the girder as a whole."""
    settings, context = _prepared(girder_checks, "girder_checks", bridge, stations, beta_precision=0.05)
    [member] = girder_checks.members_of(settings, context)
    sampler = context.begin(4, haste="all")
    [record] = analyse([girder_checks.checked(member, settings, context)], settings, sampler, context)
    return [*(record["asked"] or record["rows"]), record["system"] | {"check": "system"}]


def rated(bridge, stations=None):
    """The rows of `rating`, without their β."""
    settings, context = _prepared(rating, "rating", bridge, stations, load_sharing="statistics")
    loadings = loadings_of(read_vehicles(settings, print), settings)
    [member] = rating.members_of(settings, context, needs_adtt=False)
    record, _ = rating.without_betas(member, loadings, settings, context)
    return _in_feet(record["rows"], settings)


@functools.cache
def ratios(bridge):
    return {row["check"]: row["ratio"] for row in checked(bridge)}


@functools.cache
def factors(bridge):
    return {(row["vehicle"], row["level"], row["check"]): row["rating_factor"] for row in rated(bridge)}
