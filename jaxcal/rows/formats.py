"""Rows of code formats over many bridges."""

from typing import Annotated, NotRequired, TypedDict

from jaxcal.rows.girders import GoverningKeys, MarkKeys
from jaxcal.rows.keys import CaseName, Error, FittedPredictiveKeys, Group, Key, Status, Target, Weight

Span = Annotated[float, Key("Span", ".4g", "The span", "span")]
Spacing = Annotated[float, Key("Spacing", ".3g", "The girders' spacing", "span")]
Adtt = Annotated[float | None, Key("ADTT", ",.0f", "The case's own trucks a day, if it gives them")]
ByForm = Annotated[float | None, Key("FORM", ".2f", "The same by FORM")]


class EitherEffectKeys(MarkKeys, total=False):
    shear_distribution: Annotated[float, Key("Lanes per girder", ".3f", "In a row of shear, its distribution factor")]
    precast_shear: Annotated[float, Key("Girder weight", ".0f", "In a row of shear, in place of the moment", "force")]
    cast_in_place_shear: Annotated[float, Key("Cast in place", ".0f", "The same", "force")]
    wearing_shear: Annotated[float, Key("Overlay", ".0f", "The same", "force")]
    live_shear: Annotated[float, Key("Live + impact", ".0f", "The same", "force")]


class TrialKeys(TypedDict):
    case: CaseName
    group: Group
    weight: Weight
    target_beta: Target
    status: Status
    phi: Annotated[float | None, Key("φ", ".4f", "The fitted φ of its group")]
    phi_se: Error
    phi_rounded: Annotated[float | None, Key("φ rounded", ".3f", "The same in the best round set")]
    beta_before: Annotated[float | None, Key("β before", ".3f", "Under the factors that were given")]
    beta_before_se: Error
    beta_fitted: Annotated[float | None, Key("β fitted", ".3f", "Under the fitted factors")]
    beta_fitted_se: Error
    beta_rounded: Annotated[float | None, Key("β rounded", ".3f", "Under the round set")]
    beta_rounded_se: Error


class FitRow(TrialKeys, FittedPredictiveKeys, EitherEffectKeys, GoverningKeys):
    """One case of a fit of factors."""

    span: Span
    spacing: Spacing
    adtt: Adtt
    kind: Annotated[str, Key("Kind", "", "Of bridge, such as `adjacent boxes` or `continuous I-girders`")]
    transfer_stress: NotRequired[
        Annotated[float | None, Key("Soffit stress at release", ".3g", "With mechanics: under the last set", "stress")]
    ]


class ImpliedKeys(TypedDict):
    case: CaseName
    material: Annotated[str, Key("Material", "", "An entry of `lumped.materials`")]
    effect: Annotated[str, Key("Effect", "", "`moment` or `shear`")]
    format: Annotated[str, Key("Format", "", "An entry of `formats`")]
    girder: Annotated[str, Key("Girder", "", "Whose weight and stiffness it has")]
    span: Span
    spacing: Spacing
    adtt: Adtt
    weight: Weight
    status: Status
    rn: Annotated[float, Key("Rn", ".0f", "The resistance that the format requires: a moment, or a force")]
    rn_ratio: Annotated[float, Key("Rn ratio", ".3f", "That over the reference format's")]
    beta: Annotated[float, Key("β", ".2f", "In closed form, with every variable normal")]
    beta_form: ByForm
    phi: Annotated[float, Key("φ", ".2f", "The resistance at the design point, over Rn")]
    phi_form: ByForm
    gamma_precast: Annotated[
        float, Key("γ, girder weight", ".2f", "That load at the design point, over its nominal value")
    ]
    gamma_precast_form: ByForm
    gamma_cast_in_place: Annotated[float, Key("γ, cast in place", ".2f", "The same")]
    gamma_cast_in_place_form: ByForm
    gamma_wearing: Annotated[float, Key("γ, overlay", ".2f", "The same")]
    gamma_wearing_form: ByForm
    gamma_live: Annotated[float, Key("γ, live load", ".2f", "The same; the nominal value includes impact")]
    gamma_live_form: ByForm


class DesignPointRow(ImpliedKeys, EitherEffectKeys):
    """One case, material and effect under one format."""
