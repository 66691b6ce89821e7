"""Cheap tests of whether a girder lies where its model holds. Their sentences are ASCII, for the CSV's sake."""

import dataclasses
import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.bridges.model.materials import (
    density_factor,
    girder_modulus,
    prestress_ratio,
    shape_of,
    tendon_of,
    transfer_strength,
)
from jaxcal.codes.design_code import code_of
from jaxcal.inputs.cases import Case
from jaxcal.inputs.materials import SectionSettings
from jaxcal.inputs.statistics import gives
from jaxcal.inputs.units import in_system, unit_name
from jaxcal.probability.distributions import Constant, Distribution, Normal
from jaxcal.probability.normal import pf_from_beta
from jaxcal.rows.names import in_a_list
from jaxcal.sections.elastic import stresses_at_transfer

# The share is that of η alone. With the scatter of the other variables, it is some times as large.
_POLE_SHARE = 0.05


@dataclasses.dataclass(frozen=True)
class Screen:
    """One that tripped. Of several of one name, the one with the greatest `excess` is the worst.

    The `sentence` goes into the note of every row that trips it. The `advice` is said once, at the end of the warning.
    """

    name: str
    sentence: str
    excess: float = 0.0
    advice: str = ""


def of_loads(case: Case, loads: NominalLoads) -> Iterator[Screen]:
    """Those of its share of the live load do not trip where the case gives that share."""
    if loads.lifted_supports:
        yield of_uplift(case, loads.lifted_supports)
    if loads.framing is None:
        return
    if loads.framing.has_one_lane:
        sentence = "the roadway is narrower than 20 ft, so the girder takes the distribution factors for one lane"
        yield Screen("one_lane", sentence, advice="Check the number of girders, their spacing and the overhang")
    of_each_span = [one.outside_validity(case.exterior, loads.effect) for one in (loads.framing, *loads.other_framings)]
    if faults := list(dict.fromkeys(itertools.chain(*of_each_span))):
        yield Screen(
            "distribution_range",
            f"the bridge is outside the distribution factors' range of validity ({'; '.join(faults)}), so the "
            "girder's share of the live load is uncertain",
            advice="If a refined analysis gives that share, enter it as moment_distribution and shear_distribution",
        )
    if case.framed_as == "i_girders" and (case.outline or case.void) and not shape_of(case).is_i_girder(case.spacing):
        yield Screen(
            "outline",
            f"the outline is not that of an I-girder, but its distribution factor of {loads.share.lanes:.3f} is an "
            f"I-girder's and may be wrong; give its framing, or {loads.effect}_distribution",
        )


def of_uplift(case: Case, supports: Sequence[int]) -> Screen:
    """For the supports with these indices."""
    abutments = {0: "the first abutment", len(case.span_lengths): "the last abutment"}
    places = in_a_list([abutments.get(index, f"pier {index}") for index in supports])
    return Screen(
        "uplift",
        f"the least reaction in Strength I is a pull at {places}, so the girder lifts there unless it is held down, "
        "and then its moments and shears are not those found here",
        advice="Tie that bearing down or add weight over it, or make the spans more alike",
    )


def of_borrowed_statistics(case: Case, settings: SectionSettings, by_grillage: bool) -> Iterator[Screen]:
    """The published statistics of η come from I-girders. The grillage's, or a user's own, replace them."""
    with settings.watch.paused():
        is_of_i_girders = case.framed_as == "i_girders" and case.drawing.family != "box"
        own = getattr(settings, "variables", {})
        names = ("distribution_factor", "distribution_multiplier")
        has_its_own = any(gives(own, name, "bias") and gives(own, name, "cov") for name in names)
    if not (is_of_i_girders or has_its_own or by_grillage):
        yield Screen(
            "borrowed_statistics",
            "the bias and scatter of the distribution factor are borrowed from I-girders, because none are published "
            "for this framing. If you have your own, give them as variables.distribution_factor",
        )


def of_hogging(bias: float) -> Screen:
    return Screen(
        "hogging_bias",
        f"the live load's bias in hogging is assumed to be {bias:g} times that in sagging, because no published value "
        "is at hand. Trucks that follow each other closely would raise it, and lower beta. To assume another value, "
        "set hogging_bias",
    )


def of_live_bias(outside: str | None) -> Iterator[Screen]:
    if outside:
        what = "truck traffic (ADTT)" if outside == "adtt" else outside
        yield Screen(
            "live_bias_range",
            f"the {what} is far outside the table of live-load bias, so the table's nearest value is used and may not "
            "suit this bridge",
            advice="Give a table that covers it as live_bias; +experiment=live_load makes one from truck records",
        )


def transfer_stresses(
    case: Case,
    rows: tuple[np.ndarray, np.ndarray],
    loads: NominalLoads,
    settings: SectionSettings,
    ratio: float | None = None,
) -> tuple[float, float]:
    """At the soffit and the top, at midspan, in ksi. `rows` are the tendons' heights and counts.

    Here and below, a computed `ratio` of the tendons' stress to their strength replaces the given or assumed one.
    """
    tendon, (heights, counts) = tendon_of(case, settings), rows
    modulus = girder_modulus(case, transfer_strength(case, settings), settings)
    stress = (ratio or prestress_ratio(case, settings)) * tendon.strength
    return stresses_at_transfer(
        shape_of(case), heights, counts * tendon.area, stress, tendon.modulus / modulus, loads.effects.precast
    )


def of_prestress(case: Case, settings: SectionSettings, ratio: float | None = None) -> Iterator[Screen]:
    material = case.tendon_properties.material
    ratio = ratio or prestress_ratio(case, settings)
    limit = code_of(settings).prestress_limit(settings, material)
    if ratio > limit * (1 + 1e-9):
        sentence = f"the prestress is {ratio:.3g} of the tendon's strength, above the limit of {limit:g} in service"
        if material == "cfrp":
            sentence += " (unconfirmed)"
        advice = "The tendons may be overstressed. Check the case's prestress, or its jacking stress"
        yield Screen("prestress", sentence, ratio / limit, advice)


def of_concrete(case: Case, settings: SectionSettings) -> Iterator[Screen]:
    strength = max(case.top_strength, case.girder_strength)
    strongest = code_of(settings).strongest_concrete
    if strength > strongest * 1.001:
        sentence = (
            f"f'c is above the {strongest:g} ksi that the code's formulas for concrete cover, so they are extrapolated"
        )
        yield Screen("concrete_strength", sentence, strength, "Check f'c and its unit")
    with case.watch.paused():  # a remark on a value is no use of it
        is_lightweight = density_factor(case, settings) < 1
    if is_lightweight:
        sentence = "the concrete is lightweight, but its creep, shrinkage and statistics are those of normal weight"
        yield Screen(
            "lightweight",
            sentence,
            advice="Its losses and beta are less certain. Give measured values as `prestress` and `variables`",
        )


def of_transfer(case: Case, stresses: tuple[float, float], settings: SectionSettings) -> Iterator[Screen]:
    """An assumed prestress is that after all losses, and midspan is the mildest place: the truth is worse."""
    code, fci = code_of(settings), transfer_strength(case, settings)
    assumed = "" if case.transfer_strength else f" (f'ci assumed {settings.release_strength:g} f'c)"
    for face, stress in zip(("soffit", "top"), stresses, strict=True):
        sense = "compression" if stress > 0 else "tension"
        if stress > 0:
            limit = code.transfer_compression_limit(fci)
        else:
            limit = code.transfer_tension_limit(fci, density_factor(case, settings))
        if abs(stress) > limit:
            size = f"{in_system(abs(stress), 'stress', settings.units):.3g} {unit_name('stress', settings.units)}"
            most = in_system(limit, "stress", settings.units)
            sentence = f"at transfer the {face} has {size} of {sense}, above the limit of {most:.3g}{assumed}"
            advice = (
                "The girder could be damaged at release, which this result does not allow for. Check f'ci "
                "(transfer_strength), or use +experiment=design to find a girder that passes"
            )
            yield Screen("transfer", sentence, float(abs(stress) / limit), advice)
            return


def of_harping(case: Case, harped: bool) -> Iterator[Screen]:
    if harped and case.tendon_properties.material == "cfrp":
        yield Screen(
            "harped_cfrp",
            "harped CFRP loses strength where it is held down, and that is not modelled, so the result may be unsafe",
            advice="Give the maker's reduced strength as tendon_strength, or debond the tendons instead",
        )


def _probability_below(variable: Distribution, value: float) -> float:
    if isinstance(variable, Constant):
        return float(variable.mean <= value)
    if isinstance(variable, Normal):  # the usual case, which spares the import of SciPy
        return pf_from_beta((variable.mean - value) / variable.std)
    return float(variable.cdf(value))


def of_pole(
    variables: Mapping[str, Distribution], loads: NominalLoads, strength: float, pf: float, live_multiple: float = 1.0
) -> Iterator[Screen]:
    """Whether failure by a vanishing η, with all else at its mean, is a sizeable part of Pf."""
    eta = variables["distribution_factor"]
    if eta.family == "lognormal":  # it cannot come near 0
        return
    moments = vars(loads.effects) | {"live": live_multiple * loads.live_basis}
    means = {part: moment * variables[f"{part}_load"].mean for part, moment in moments.items()}
    live = means.pop("live")
    professional = variables["shear_professional" if loads.effect == "shear" else "professional"]
    reserve = professional.mean * strength - sum(means.values())
    if not reserve > 2 * live / eta.mean:  # an ordinary η is enough to fail it
        return
    if (share := _probability_below(eta, live / reserve) / max(pf, 1e-300)) > _POLE_SHARE:
        sentence = (
            "beta is too low here: the assumed scatter of the distribution factor lets this girder take several "
            "times its share of the traffic"
        )
        advice = (
            "Try variables.distribution_factor.distribution=lognormal, which has the same scatter without such extremes"
        )
        yield Screen("eta_pole", sentence, share, advice)
