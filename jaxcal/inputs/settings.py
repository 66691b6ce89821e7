"""The settings that every experiment has. Their defaults are in conf/config.yaml."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, field_validator, model_validator

from jaxcal.inputs.config import defaults_of
from jaxcal.inputs.fields import Record, Text, measure
from jaxcal.inputs.idle import Idle, own_keys
from jaxcal.inputs.units import UnitSystem

SampleCount = Annotated[int, Field(ge=1024, le=2**36)]
Precision = Annotated[float, measure(high=0.1)]
PhiStep = Annotated[float, measure(low=0.001, high=0.25)]
TargetBeta = Annotated[float, measure(high=20)]

FOR_SAMPLING = Idle("this run draws no samples", when=lambda settings: not settings.draws_samples)
BY_FORM = Idle("FORM draws no samples", when=lambda settings: settings.method == "form")
FOR_VERIFYING = Idle(
    "it is the number of samples for verify=true, which is off", when=lambda settings: not settings.verify
)


class Distributed(Record):
    coordinator: str | None
    processes: Annotated[int, Field(ge=1)] | None
    process_id: Annotated[int, Field(ge=0)] | None


class RunSettings(Record):
    """Those that say how to run, and leave the results as they are beyond rounding."""

    report: bool
    progress: bool
    device: Literal["auto", "cpu", "gpu"]
    devices: Annotated[int, Field(ge=1, le=256)] | None
    chunk_size: Annotated[Annotated[int, Field(ge=32, le=2**22)] | None, FOR_SAMPLING]
    resume: bool
    overwrite: bool
    distributed: Distributed


class Settings(RunSettings):
    NO_UNITS: ClassVar[bool] = False  # whether the study's numbers are in no system of units
    TAG: ClassVar[str | None] = None  # the key that chooses, if the study's settings have variants

    study: str
    experiment_name: Text
    seed: Annotated[int, Field(ge=0), Idle("nothing is random here", when=lambda settings: not settings.is_random)]
    units: Annotated[UnitSystem, Idle("this study converts no units", when=lambda settings: settings.NO_UNITS)]
    dtype: Annotated[Literal["float64", "float32"], FOR_SAMPLING]
    max_samples: Annotated[SampleCount, FOR_SAMPLING]
    encoding: Annotated[str | None, Idle("no file that was read has any but plain ASCII characters")]
    decimal: Annotated[Literal["point", "comma"] | None, Idle("no table is read")]
    sheet: Annotated[Text | None, Idle("no workbook is read")]
    columns: Annotated[
        dict[Text, Text | list[Text]] | None,
        Idle("no table of this run has that header, or the name before it is not a column that jaxcal reads there"),
    ]

    @classmethod
    def variant_for(cls, config: Mapping[str, Any]) -> type["Settings"]:
        """The settings that the value of `TAG` chooses."""
        return cls

    @property
    def draws_samples(self) -> bool:
        """Whether the run estimates a probability by sampling. A study that need not do so says when it does."""
        return True

    @property
    def is_random(self) -> bool:
        """Whether anything in the run depends on the seed."""
        return self.draws_samples

    @model_validator(mode="before")
    @classmethod
    def _without_keys_that_it_lacks(cls, config: Mapping[str, Any]) -> dict[str, Any]:
        return own_keys(cls, config, defaults_of(config))

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        try:
            "".encode(encoding or "utf-8")
        except LookupError:
            raise ValueError(f"'{encoding}' is not a known encoding") from None
        return encoding


class ClosedFormSettings(Settings):
    """For a study of plain ratios, which neither samples nor converts units."""

    NO_UNITS = True

    @property
    def draws_samples(self) -> bool:
        return False
