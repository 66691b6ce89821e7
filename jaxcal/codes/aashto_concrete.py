"""AASHTO LRFD section 5: prestressed concrete, in ksi. The clauses are as open implementations have them."""

from typing import Literal

from jaxcal.numerics.arrays import array_module
from jaxcal.numerics.pytree import Real

SectionClass = Literal["tension-controlled", "transition", "compression-controlled"]
STRONGEST_CONCRETE = 15.0  # 5.6.2.2: the f'c up to which the stress block holds
KAPPA = 1.6  # 5.9.4.3.2: for a bonded strand in a member over 24 in deep
# The PCI power formula for grade 270 strand: f = ε[A + B/(1 + (Cε)^D)^(1/D)] ≤ 270.
POWER_A, POWER_B, POWER_C, POWER_D, POWER_STRENGTH = 887.0, 27_613.0, 112.4, 7.36, 270.0
HEAVIEST_CONCRETE = 0.155  # 5.4.2.4: the unit weight, in kcf, up to which Ec's formula holds
MOST_DEBONDED_IN_A_ROW = 0.45  # 5.9.4.3.3, requirement A


def modulus(fc: float, wc: float) -> float:
    """Eq. 5.4.2.4-1 with K1 = 1: Ec, for a unit weight wc from 0.090 to 0.155 kcf, and f'c up to 15."""
    return 120_000 * wc**2 * fc**0.33


def density_factor(wc: float) -> float:
    """5.4.2.8: λ, which multiplies every √f'c. It is 1 for concrete of normal weight; wc is in kcf."""
    return min(max(7.5 * wc, 0.75), 1.0)


def modulus_of_rupture(fc: Real, lam: Real) -> Real:
    """5.4.2.6: fr, for f'c up to 15."""
    return 0.24 * lam * fc**0.5


def block_stress_factor(fc: float, highest: float, slope: float, start: float, lowest: float) -> float:
    """5.6.2.2: α₁ is `highest` (0.85) up to f'c = `start` (10), then falls by `slope` (0.02) to `lowest` (0.75)."""
    return min(max(highest - slope * (fc - start), lowest), highest)


def section_class(eps_t: float) -> SectionClass:
    """5.6.2.1: the class of a section with prestressing steel, by its net tensile strain at nominal resistance."""
    if eps_t >= 0.005:
        return "tension-controlled"
    return "compression-controlled" if eps_t <= 0.002 else "transition"


def flexure_phi(eps_t: Real, lowest: Real, highest: Real, eps_cl: Real = 0.002, eps_tl: Real = 0.005) -> Real:
    """5.5.4.2: from `lowest` (0.75) at a net tensile strain of εcl to `highest` (1.0) at εtl, as for strand."""
    return lowest + (highest - lowest) * array_module(eps_t).clip((eps_t - eps_cl) / (eps_tl - eps_cl), 0, 1)


def strain_limits_of_bars(fy: Real) -> tuple[Real, Real]:
    """5.6.2.1: εcl and εtl. They rise from 0.002 at 60 ksi and 0.005 at 75 ksi, to 0.004 and 0.008 at 100 ksi."""
    xp = array_module(fy)
    return 0.002 + 0.002 * xp.clip((fy - 60) / 40, 0, 1), 0.005 + 0.003 * xp.clip((fy - 75) / 25, 0, 1)


def cracking_moment(fr: Real, fcpe: Real, Sc: Real, Snc: Real, Mdnc: Real) -> Real:
    """Eq. 5.6.3.3-1: Mcr in kip-in, for bonded tendons."""
    return (1.6 * fr + 1.1 * fcpe) * Sc - Mdnc * (Sc / Snc - 1)


def least_resistance(Mu: Real, Mcr: Real) -> Real:
    """5.6.3.3: what φ·Mn must reach, so that the girder does not break as it cracks."""
    return array_module(Mcr).minimum(1.33 * Mu, Mcr)


def transfer_compression_limit(fci: Real) -> Real:
    """5.9.2.3.1a: 0.65 f'ci, before losses."""
    return 0.65 * fci


def transfer_tension_limit(fci: Real, lam: Real, bonded_bars: Real = True) -> Real:
    """Table 5.9.2.3.1b-1: 0.24λ√f'ci where bonded bars carry the tension, and otherwise 0.0948λ√f'ci ≤ 0.2."""
    xp = array_module(fci)
    return xp.where(bonded_bars, 0.24 * lam * fci**0.5, xp.minimum(0.0948 * lam * fci**0.5, 0.2))


def bars_at_transfer(tension: Real, area_in_tension: Real, fy: Real) -> Real:
    """C5.9.2.3.1b: the area of bars that carry the tension of the uncracked section, at 0.5 fy ≤ 30.

    As in WBFL, the force is half the tension at the face times the area of concrete that is in tension.
    """
    return tension / 2 * area_in_tension / array_module(fy).minimum(0.5 * fy, 30)


def permanent_compression_limit(fc: Real) -> Real:
    """Table 5.9.2.3.2a-1: under prestress and permanent loads, in Service I."""
    return 0.45 * fc


def service_compression_limit(fc: Real) -> Real:
    """Table 5.9.2.3.2a-1: under all loads, in Service I, for walls that are not slender."""
    return 0.60 * fc


def service_tension_limit(fc: Real, lam: Real, severe: Real) -> Real:
    """Table 5.9.2.3.2b-1: in Service III, 0.19λ√f'c ≤ 0.6; in severe exposure, 0.0948λ√f'c ≤ 0.3."""
    xp = array_module(fc)
    return xp.where(severe, xp.minimum(0.0948 * lam * fc**0.5, 0.3), xp.minimum(0.19 * lam * fc**0.5, 0.6))


def transfer_length(db: Real) -> Real:
    """5.9.4.3.1: of a strand whose diameter is db, in inches."""
    return 60 * db


def development_length(fps: Real, fpe: Real, db: Real, kappa: Real) -> Real:
    """Eq. 5.9.4.3.2-1: ld in inches."""
    return kappa * (fps - 2 * fpe / 3) * db


def developed_stress(lpx: Real, lt: Real, ld: Real, fpe: Real, fps: Real) -> Real:
    """Eq. 5.9.4.3.2-2 and -3: the stress that bond holds at lpx inches from its start. It is fpe at lt, fps at ld."""
    xp = array_module(lpx)
    return fpe * xp.minimum(lpx / lt, 1) + (fps - fpe) * xp.clip((lpx - lt) / xp.maximum(ld - lt, 1e-6), 0, 1)


def most_ending_together(debonded: Real) -> Real:
    """5.9.4.3.3, requirement B: of so many debonded strands, those whose debonding may end at one section."""
    return array_module(debonded).where(debonded > 10, 6.0, 4.0)


def least_debond_stagger(db: Real) -> Real:
    """5.9.4.3.3, requirement C: the distance between two sections where debonding ends, in inches."""
    return 60 * db
