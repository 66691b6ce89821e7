"""The nominal load effects on one girder, and their factored sum."""

from jaxcal.pytree import Real, pytree


@pytree
class LoadEffects:
    """Moments or shears."""

    precast: Real
    cast_in_place: Real
    wearing: Real
    live: Real

    @property
    def dead(self) -> Real:
        return self.precast + self.cast_in_place + self.wearing

    def factored(self, dead: float, wearing: float, live: float) -> Real:
        return dead * (self.precast + self.cast_in_place) + wearing * self.wearing + live * self.live
