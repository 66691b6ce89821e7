"""What a report shows of the girders at midspan: how they were understood, and one design for its pictures."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from jaxcal.bridges.midspan import GirderCase
from jaxcal.bridges.statistics import describe
from jaxcal.inputs.cases import Case
from jaxcal.inputs.config import shipped
from jaxcal.reliability.engine import Engine
from jaxcal.workflow.context import Context
from jaxcal.workflow.factors import Scatter
from jaxcal.workflow.marks import load_keys
from jaxcal.workflow.outcome import Entry


def has_the_thesis_eta(girders: Sequence[GirderCase]) -> bool:
    """Whether some exterior girder has the default statistics, whose effect a report must state."""
    thesis = shipped("model/girder")["statistics"]["exterior"]["distribution_factor"]
    etas = (girder.check.variables["distribution_factor"] for girder in girders if girder.case.exterior)
    return any(
        e.family == "normal" and np.allclose([e.mean, e.std / e.mean], [thesis["bias"], thesis["cov"]]) for e in etas
    )


@dataclasses.dataclass(frozen=True)
class Illustration:
    """One design, for its pictures. Moments are in kip-in."""

    case: Case
    tendons: float
    mu: float
    scatter: Scatter

    @classmethod
    def of(cls, girder: GirderCase, tendons: float, importance: Any, engine: Engine) -> "Illustration":
        scatter = Scatter.of(girder.case.name, girder.check, tendons, importance, engine)
        return cls(girder.case, tendons, girder.mu, scatter)


@dataclasses.dataclass(frozen=True)
class AsUnderstood:
    """The girders as they were understood, and the variables of the one that is shown."""

    girders: list[Entry]
    shown: str
    variables: dict[str, Any]
    thesis_eta: bool

    @classmethod
    def of(cls, girders: Sequence[GirderCase], shown: GirderCase, context: Context) -> "AsUnderstood":
        entries = [
            {"case": g.case.name, "girder": g.case.girder, "position": g.case.position, "tendon": g.case.tendon}
            | {key: context.convert(getattr(g.case, key), "span") for key in ("span", "spacing")}
            | {"rigid_section": g.loads.share.rigid_section, **load_keys(g.loads, context)}
            for g in girders
        ]
        return cls(entries, shown.case.name, describe(shown.check.variables), has_the_thesis_eta(girders))
