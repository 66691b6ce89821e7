"""AASHTO LRFD 5.7.3: shear by the general procedure, in kip, inch and ksi, for vertical stirrups.

The clauses are as open implementations have them. They are for f'c up to 15 ksi, and `lam` is the concrete's λ.
"""

import jax.numpy as jnp

from jaxcal.numerics.arrays import array_module
from jaxcal.numerics.pytree import Real


def stirrup_strength(fy: float) -> float:
    """5.7.2.7: the yield strength of stirrups that may be counted on."""
    return min(fy, 100.0)


def shear_depth(de: Real, a: Real, h: Real) -> Real:
    """5.7.2.8: dv, from the depth de of the tension's resultant and the depth a of the stress block."""
    return jnp.maximum(jnp.maximum(de - a / 2, 0.9 * de), 0.72 * h)


def longitudinal_strain(Mu: Real, Vu: Real, Vp: Real, dv: Real, Aps_fpo: Real, EA: Real, EcAct: Real) -> Real:
    """Eq. 5.7.3.4.2-4: εs, from −0.0004 to 0.006. EA is Es·As + Ep·Aps. The concrete shares a shortening."""
    pull = jnp.abs(Mu) / dv + jnp.abs(Vu - Vp) - Aps_fpo
    return jnp.clip(pull / jnp.where(pull < 0, EA + EcAct, EA), -0.0004, 0.006)


def beta(eps_s: Real) -> Real:
    """Eq. 5.7.3.4.2-1: with at least the minimum stirrups."""
    return 4.8 / (1 + 750 * eps_s)


def size_effect(sx: Real, ag: Real) -> Real:
    """Eq. 5.7.3.4.2-2 and -7: the factor on β with less than the minimum stirrups. ag is the aggregate's size."""
    return 51 / (39 + jnp.clip(1.38 * sx / (ag + 0.63), 12, 80))


def theta(eps_s: Real) -> Real:
    """Eq. 5.7.3.4.2-3: in degrees."""
    return 29 + 3500 * eps_s


def minimum_stirrups(fc: Real, lam: Real, bv: Real, fy: Real) -> Real:
    """Eq. 5.7.2.5-1: Av/s."""
    return 0.0316 * lam * fc**0.5 * bv / fy


def widest_spacing(vu: Real, fc: Real, dv: Real) -> Real:
    """5.7.2.6: of stirrups, under the shear stress vu."""
    xp = array_module(vu)
    return xp.where(vu < 0.125 * fc, xp.minimum(0.8 * dv, 24), xp.minimum(0.4 * dv, 12))


def concrete_shear(beta: Real, fc: Real, lam: Real, bv: Real, dv: Real) -> Real:
    """Eq. 5.7.3.3-3: Vc."""
    return 0.0316 * beta * lam * jnp.sqrt(fc) * bv * dv


def stirrup_shear(Av_over_s: Real, fy: Real, dv: Real, theta: Real) -> Real:
    """Eq. C5.7.3.3-1: Vs, with θ in degrees."""
    return Av_over_s * fy * dv / jnp.tan(jnp.radians(theta))


def crushing_shear(fc: Real, bv: Real, dv: Real) -> Real:
    """Eq. 5.7.3.3-2: the most that Vc + Vs can be."""
    return 0.25 * fc * bv * dv


def tie_force(Mu: Real, dv: Real, phi_f: Real, Vu: Real, phi_v: Real, Vp: Real, Vs: Real, theta: Real) -> Real:
    """Eq. 5.7.3.5-1: the tension that the longitudinal reinforcement must hold. With no Mu, it is Eq. 5.7.3.5-2."""
    shear = Vu / phi_v
    in_stirrups = jnp.minimum(Vs, jnp.abs(shear))
    from_shear = (jnp.abs(shear - Vp) - 0.5 * in_stirrups) / jnp.tan(jnp.radians(theta))
    return jnp.abs(Mu) / (dv * phi_f) + from_shear


def most_tie_force(Mmax: Real, z: Real, phi_f: Real) -> Real:
    """5.7.3.5: the tie need hold no more than the largest moment needs by itself, with the lever arm z."""
    return Mmax / (z * phi_f)
