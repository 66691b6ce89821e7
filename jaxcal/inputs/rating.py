"""The settings, cases and vehicles of a load rating. conf/experiment/rating.yaml explains the keys."""

import dataclasses
import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from jaxcal.errors import InputError
from jaxcal.inputs.bridge_loads import Axles
from jaxcal.inputs.case_table import read_cases
from jaxcal.inputs.config import shipped
from jaxcal.inputs.damage import DamagedCase, Station, require_on_the_girder
from jaxcal.inputs.fields import (
    AsWritten,
    Cov,
    LineLoad,
    NotNegative,
    Positive,
    Record,
    Text,
    as_list,
    measure,
    one_of,
    refuse,
    squeeze,
    text,
    validate,
)
from jaxcal.inputs.files import Warn
from jaxcal.inputs.frames import is_frame
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.materials import Fraction
from jaxcal.inputs.numbers import Written
from jaxcal.inputs.pairs import list_of
from jaxcal.inputs.repairs import FOR_LAMINATE, REPAIRS, LaminateSheet, RepairCase, Thickness
from jaxcal.inputs.tables import Schema, read_table
from jaxcal.inputs.whole_girder import WholeSettings
from jaxcal.support.text import suggestion

DESIGN_LOADS = ("HL-93", "HS20")
RATED_CHECKS = ("flexure", "shear", "service_tension", "longitudinal_reinforcement", "negative_flexure")
CHECKS_OF_A_RATING = (*RATED_CHECKS, "minimum_reinforcement", "stirrup_detailing", "debonding")  # these bear on it too
_MOST_VEHICLES, _MOST_AXLES = 40, 60
_COMMA_LIST = r"[\d.]+(,[\d.]+){2,}"
_Factor = Annotated[float, measure(high=5)]
_PermitType = Annotated[
    Literal["routine", "escorted", "single_trip", "multiple_trips"],
    one_of(routine="annual", escorted="single_trip_escorted", single_trip="", multiple_trips="multiple_trip special"),
]


class Level(Record):
    factor: _Factor
    service_factor: _Factor | None


class OperatingLevel(Level):
    traffic: _Factor
    years: Positive


class VehicleLevel(Level):
    bias: _Factor
    cov: Annotated[Cov, Field(gt=0)]
    years: Positive


class LegalLevel(VehicleLevel):
    light_traffic_factor: _Factor


class Levels(Record):
    inventory: Level
    operating: OperatingLevel
    legal: LegalLevel
    emergency: VehicleLevel
    permit: VehicleLevel


def _condition(written: object) -> object:
    """A word, or the superstructure's rating in the National Bridge Inventory."""
    if re.fullmatch(r"\d([.,]0*)?", text(written)):
        return int(text(written)[0])
    try:
        return one_of(good="satisfactory excellent verygood", fair="", poor="serious critical").func(written)  # type: ignore[call-arg]
    except ValueError as error:
        raise ValueError(f"{error}; nor is it an NBI condition rating from 0 to 9") from None


class RatedDefaults(Record):
    condition: Annotated[Literal["good", "fair", "poor"] | int, BeforeValidator(_condition)]
    system_factor: Annotated[float, measure(low=0.5, high=1.2)]


class RatedCase(RepairCase, DamagedCase, RatedDefaults):
    DEFAULTS: ClassVar[tuple[str, ...]] = ("bridge", "laminate", "rated")

    lost_strands: NotNegative = 0.0
    ply_thickness: Annotated[Thickness | None, Idle("a rating designs no laminate")] = None  # type: ignore[assignment]
    # From the first bearing. Without them, the laminate runs along the whole girder.
    laminate_from: Annotated[Station | None, FOR_LAMINATE] = None
    laminate_to: Annotated[Station | None, FOR_LAMINATE] = None

    @model_validator(mode="after")
    def _has_its_laminate_on_the_girder(self) -> Self:
        require_on_the_girder(self, "laminate")
        return self


class Vehicle(Axles):
    name: Text = ""
    level: Annotated[Literal["legal", "emergency", "permit"], one_of(legal="", emergency="", permit="")] = "permit"
    weights: Annotated[
        list[Annotated[float, measure("force", 0.1, 200)]], list_of("force"), Field(max_length=_MOST_AXLES)
    ]
    spacings: Annotated[list[Annotated[float, measure("span", 24, 2400)]], list_of("span")]
    permit_type: _PermitType | None = None  # without one, `levels.permit.factor` and all lanes are taken
    lane_load: LineLoad | None = None  # beside its axles, without impact. Any that the code asks for is the least

    @model_validator(mode="after")
    def _only_a_permit_has_a_type(self) -> Self:
        if self.permit_type and self.level != "permit":
            raise ValueError(f"permit_type: is that of a permit, but this vehicle's level is {self.level}")
        return self

    @model_validator(mode="before")
    @classmethod
    def _split_at_bare_commas(cls, cells: dict[str, Any]) -> dict[str, Any]:
        """Weights such as `8,32,32` cannot be one number. They show that the spacings `14,14` are a list too."""
        weights = cells.get("weights")
        if not isinstance(weights, Written) or not re.fullmatch(_COMMA_LIST, str(weights.value).strip("[] ")):
            return cells
        cells = dict(cells)
        for key in ("weights", "spacings"):
            if key in cells and isinstance(cells[key].value, str) and ";" not in cells[key].value:
                cells[key] = dataclasses.replace(cells[key], value=cells[key].value.replace(",", ";"))
        return cells


class StandardVehicle(Vehicle):
    stands_for: tuple[str, ...] = ()  # the vehicles that a notional one screens for


class RatingSettings(WholeSettings):
    vehicles: Annotated[list[Text], BeforeValidator(as_list)]
    permit: Any
    rated: Annotated[dict[str, Any], AsWritten(RatedDefaults)]
    condition_factors: Annotated[dict[Literal["good", "fair", "poor"], Fraction], Idle("no case is in that condition")]
    levels: Annotated[Levels, Idle("no vehicle is rated at that level, or the check that uses this value is not rated")]
    laminate: Annotated[dict[str, Any], AsWritten(LaminateSheet)]
    debonding: Annotated[bool, FOR_LAMINATE]
    lowest_repair_phi: Annotated[Fraction, FOR_LAMINATE]

    @property
    def may_use_fibres(self) -> bool:
        return True

    @property
    def finds_factor_of(self) -> str:
        return "service_tension"

    def makes_check(self, check: str) -> bool:
        return check in CHECKS_OF_A_RATING

    @property
    def design_loads(self) -> list[str]:
        """Those of `vehicles` that are rated at the inventory and operating levels."""
        given = [squeeze(name).removesuffix("44") for name in self.vehicles]
        return [name for name in DESIGN_LOADS if squeeze(name) in given]

    @property
    def takes_hs20(self) -> bool:
        return "HS20" in self.design_loads


RATED_CASES = dataclasses.replace(REPAIRS, record=RatedCase, texts=(*REPAIRS.texts, "condition"))
_ALIASES = {"name": "vehicle truck", "weights": "axle_weights axle_loads", "spacings": "axle_spacings"}
_PERMITS = Schema(
    "permit",
    Vehicle,
    ("weights", "spacings"),
    _ALIASES,
    ("name", "level", "permit_type"),
    lists=("weights", "spacings"),
)


def read_rated_cases(settings: RatingSettings, warn: Warn) -> list[tuple[str, RatedCase]]:
    return read_cases(settings.cases, settings.bridge, settings, warn, RATED_CASES)


def read_vehicles(settings: RatingSettings, warn: Warn) -> list[Vehicle]:
    """All but the design load."""
    standard, vehicles = shipped("catalogue/vehicles"), list[Vehicle]()
    spellings = {squeeze(prefix + name): name for name in (*DESIGN_LOADS, *standard) for prefix in ("", "Type")}
    spellings["hs2044"] = "HS20"
    for given in settings.vehicles:
        if squeeze(given) not in spellings:
            raise InputError(
                f"vehicles: unknown vehicle '{given}'{suggestion(given, standard)}. Choose from "
                f"{', '.join([*DESIGN_LOADS, *standard])}; or give your own as `permit`"
            )
    for name in dict.fromkeys(spellings[squeeze(given)] for given in settings.vehicles):
        vehicles += [validate(StandardVehicle, {"name": name, **standard[name]}, "us")] if name in standard else []

    own = settings.permit
    if isinstance(own, Mapping):
        is_given = any(value is not None for key, value in own.items() if key not in ("name", "permit_type"))
        own = [own] if is_given else None
    for number, (place, vehicle) in enumerate(
        read_table(own, _PERMITS, settings, warn) if is_frame(own) or own else (), 1
    ):
        name = vehicle.name or f"permit {number}"
        taken = {squeeze("HL-93"), *map(squeeze, settings.design_loads), *(squeeze(other.name) for other in vehicles)}
        refuse([f"{place}: name: another vehicle is named '{name}'"] * (squeeze(name) in taken))
        vehicles.append(vehicle.model_copy(update={"name": name}))
    if not vehicles and not settings.design_loads:
        raise InputError("vehicles: name at least one, or give a `permit`")
    if len(vehicles) > _MOST_VEHICLES:
        raise InputError(f"permit: at most {_MOST_VEHICLES} vehicles can be rated in one run")
    return vehicles
