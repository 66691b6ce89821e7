"""The rules that the stirrups and the debonding must meet. Each has a verdict, and no β."""

import jax.numpy as jnp

from jaxcal.bridges.limits.limit_state import Combination, LimitState
from jaxcal.bridges.limits.shear import Shear, least_stirrups
from jaxcal.bridges.model.girder import Girder
from jaxcal.bridges.model.parts import Run, Station
from jaxcal.numerics.pytree import pytree
from jaxcal.numerics.types import Number, Sample
from jaxcal.sections.profile import debonded_in_each_row


@pytree
class StirrupSpacing(LimitState):
    """The stirrups are no further apart than the shear stress allows."""

    shear: Shear

    quantity = "size"
    uses_stirrups = True
    factored_for = "shear"

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        web = self.shear.web(girder, station, x)
        phi = self.shear.phi(girder, station)
        vu = jnp.abs(loads.shear(station, x) - phi * web.Vp) / (phi * web.bv * web.dv)
        return girder.code.widest_stirrup_spacing(vu, web.fc, web.dv)

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return station.place.stirrups.spacing

    def applies(self, station: Station) -> Number:
        return self.shear.applies(station)


@pytree
class LeastStirrups(LimitState):
    """There is at least the code's minimum of Av/s."""

    quantity = "stirrups"
    uses_stirrups = True

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return station.place.stirrups.per_length

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return least_stirrups(girder)


def _run(girder: Girder) -> Run:
    assert girder.tendons.run
    return girder.tendons.run


@pytree
class DebondedInARow(LimitState):
    """No row has too large a share of its tendons debonded."""

    quantity = "percentage"

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return 100 * girder.code.most_debonded_in_a_row

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        profile, most = _run(girder).profile, girder.code.most_debonded_in_a_row
        straight, debonded = debonded_in_each_row(girder.tendons.grid, profile, most)
        return 100 * jnp.max(debonded / jnp.maximum(straight, 1e-9))


@pytree
class EndingTogether(LimitState):
    """Not too many tendons start to bond at one section."""

    quantity = "number"

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return girder.code.most_ending_together(_run(girder).profile.debonded.sum())

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        return _run(girder).profile.debonded.max()


@pytree
class DebondStagger(LimitState):
    """The sections where tendons start to bond are far enough apart."""

    quantity = "size"

    def capacity(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        """Without a second step, the span stands for the distance."""
        profile = _run(girder).profile
        staggers = -jnp.diff(profile.debond_lengths)
        return jnp.where(profile.debonded[1:] > 0, staggers, girder.span.length).min()

    def demand(self, girder: Girder, station: Station, x: Sample, loads: Combination) -> Number:
        run = _run(girder)
        return jnp.where(run.profile.debonded[1] > 0, girder.code.least_debond_stagger(run.diameter), 0)
