"""The settings of truck records. conf/experiment/live_load.yaml explains the keys."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from jaxcal.inputs.bridge_loads import Axles
from jaxcal.inputs.fields import Cov, Force, Positive, Record, Text, measure
from jaxcal.inputs.idle import Idle
from jaxcal.inputs.settings import Settings
from jaxcal.inputs.trucks.records import MOST_AXLES
from jaxcal.inputs.units import unit_size

Length = Annotated[float, measure("span")]
MAX_RECORDS = 10**9


def _unit_of(quantity: str) -> AfterValidator:
    return AfterValidator(lambda unit: unit_size(quantity, unit) and unit)


_FOR_A_FILE = Idle("the trucks are synthetic", when=lambda settings: settings.is_synthetic)


class RecordSettings(Settings):
    trucks: Any
    weight_unit: Annotated[Annotated[Text, _unit_of("force")] | None, _FOR_A_FILE]
    spacing_unit: Annotated[Annotated[Text, _unit_of("span")] | None, _FOR_A_FILE]
    wheel_paths: Annotated[int, Field(ge=1, le=2), _FOR_A_FILE]

    @property
    def is_synthetic(self) -> bool:
        return isinstance(self.trucks, str) and self.trucks == "synthetic"

    @property
    def draws_samples(self) -> bool:
        """Every record is run, in float64."""
        return False

    @property
    def is_random(self) -> bool:
        return self.is_synthetic


class Screening(Record):
    """A limit that is None is not applied."""

    least_gross: Force | None
    longest: Length | None
    lightest_axle: Force | None
    heaviest_axle: Force | None
    lightest_steering_axle: Force | None
    heaviest_steering_axle: Force | None
    least_first_spacing: Length | None
    least_spacing: Length | None
    gross_mismatch: Positive | None


class TruckKind(Axles):
    """Its `weights` are the means."""

    share: Annotated[float, measure(zero=True)]
    gross_cov: Cov
    axle_cov: Cov
    spacing_cov: Cov


class Synthetic(Record):
    records: Annotated[int, Field(ge=1, le=MAX_RECORDS)]
    kinds: dict[str, TruckKind]

    @model_validator(mode="after")
    def _some_trucks(self) -> Self:
        if not any(kind.share for kind in self.kinds.values()):
            raise ValueError("needs a kind of truck whose share is above 0")
        if any(not 2 <= len(kind.weights) <= MOST_AXLES for kind in self.kinds.values()):
            raise ValueError(f"a truck needs from 2 to {MOST_AXLES} axles")
        return self
