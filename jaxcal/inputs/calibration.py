"""The settings of a calibration of girders. conf/model/calibration.yaml explains the keys."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from jaxcal.inputs.idle import Idle
from jaxcal.inputs.load_sharing import CollapseRules
from jaxcal.inputs.settings import BY_FORM, PhiStep, Precision, SampleCount, TargetBeta
from jaxcal.inputs.statistics import NO_TESTS
from jaxcal.inputs.targets import BY_RULE, TargetBetas, Targets
from jaxcal.inputs.whole_girder import DesignSettings, Service, WholeSettings

_FOR_FLEXURE = Idle("it is used only with check=flexure", when=lambda settings: settings.check != "flexure")
_FOR_SERVICE = Idle(
    "it is used only with check=service_tension", when=lambda settings: settings.check != "service_tension"
)
_FOR_COLLAPSE = Idle("it is used only with check=collapse", when=lambda settings: settings.check != "collapse")
_FOR_COUNTING = Idle(
    "only verify=true and method=stepped count samples",
    when=lambda settings: not settings.verify and settings.method != "stepped",
)
_USUAL_TARGET = 3.5


class CalibrationSettings(WholeSettings, DesignSettings, Targets):
    """The thesis's experiments are for flexure, and have none of the first four keys."""

    check: Literal["flexure", "shear", "service_tension", "negative_flexure", "collapse"] = "flexure"
    collapse: Annotated[CollapseRules | None, _FOR_COLLAPSE] = None
    service: Annotated[Service, _FOR_SERVICE] = Service(failure="limit", one_lane=True, live_bias=None, years=1)
    usual_targets: Annotated[
        dict[Literal["strength", "limit", "decompression"], TargetBeta] | None,
        Idle("the target is given, or this default belongs to another check"),
    ] = None
    target_betas: Annotated[TargetBetas | None, BY_RULE]  # type: ignore[assignment]
    designs: Annotated[Literal["strength", "all_checks"], _FOR_FLEXURE]
    method: Literal["direct", "stepped", "form"]
    precision: Annotated[Precision, BY_FORM]
    phi_step: PhiStep
    predictive: Annotated[bool, NO_TESTS]
    verify: bool
    counting_samples: Annotated[SampleCount, _FOR_COUNTING]

    @model_validator(mode="after")
    def _has_a_target(self) -> Self:
        if self.target_betas is None and not self.usual_targets:
            raise ValueError("target_betas: is missing")
        return self

    def listed_targets(self) -> list[float]:
        """By default, the usual target of the check."""
        if self.target_betas is not None:
            return self.target_betas
        kind = self.service.failure if self.check == "service_tension" else "strength"
        return [(self.usual_targets or {}).get(kind, _USUAL_TARGET)]

    @property
    def draws_samples(self) -> bool:
        return self.method != "form" or self.verify

    @property
    def may_use_fibres(self) -> bool:
        return self.check == "flexure" and (self.resistance == "fiber" or self.verify)

    @property
    def checks_whole_girder(self) -> bool:
        return self.designs == "all_checks" if self.check == "flexure" else self.check != "collapse"

    @property
    def checks_piers(self) -> bool:
        return self.check in ("shear", "negative_flexure")

    @property
    def shares_by_grillage(self) -> bool:
        return self.load_sharing == "grillage" or (self.load_sharing is None and self.check == "collapse")

    @property
    def finds_factor_of(self) -> str:
        return self.check

    def makes_check(self, check: str) -> bool:
        return self.check not in ("service_tension", "negative_flexure") or check == self.check
