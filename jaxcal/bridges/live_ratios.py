"""One variable stands for the live load on a whole girder. Each span and effect has its own bias beside it."""

import dataclasses

from jaxcal.bridges.live_bias import LiveBias
from jaxcal.bridges.model.continuous_line import ContinuousLine
from jaxcal.bridges.model.loading import NominalLoads
from jaxcal.bridges.statistics import Conservatism, gives_live_bias, side_by_side
from jaxcal.bridges.whole import LiveLoadRatios, WholeGirder
from jaxcal.inputs.cases import Case
from jaxcal.inputs.whole_girder import WholeSettings


def takes_one_lane(moments: NominalLoads, settings: WholeSettings) -> bool:
    """Whether β in Service III is for one loaded lane. It cannot be where the case gives its own share."""
    return moments.framing is not None and settings.service.one_lane


def share_of_one_lane(case: Case, moments: NominalLoads) -> float:
    """The moment that a lone loaded lane puts on the girder, over that of the code's distribution factor."""
    return moments.one_lane(case) / moments.share.lanes


def with_live_ratios(
    whole: WholeGirder, settings: WholeSettings, bias: LiveBias, bias_in_service: LiveBias, by_code: Conservatism
) -> WholeGirder:
    """The variable has the bias of the case's own span. Over a pier, the span with the greater bias sets it."""
    case, line = whole.case, whole.line

    def of_moment(index: int) -> float:
        """For the span with this index."""
        if not case.is_continuous or gives_live_bias(settings):
            return 1.0
        own = case.in_span(index + 1)
        return bias.at(own) / bias.at(case) * side_by_side(own, settings, bias) / side_by_side(case, settings, bias)

    def of_span(index: int, moments: NominalLoads) -> LiveLoadRatios:
        own = case.in_span(index + 1) if case.is_continuous else case
        in_service = bias_in_service.at(own) / bias.at(own)
        if "service_tension" in whole.checks and takes_one_lane(moments, settings):
            # The bias is for trucks side by side, each lighter than one truck alone would be.
            in_service *= share_of_one_lane(own, moments) / side_by_side(own, settings, bias)
            in_service *= by_code.correction("moment", in_one_lane=True)
        in_shear = bias.at(own, "shear") / bias.at(own) * by_code.correction("shear")
        if side_by_side_in_moment := bias.side_by_side(own, "moment"):
            in_shear *= (bias.side_by_side(own, "shear") or 1) / side_by_side_in_moment
        moment = of_moment(index)
        return LiveLoadRatios(moment, moment * in_shear, moment * in_service)

    ratios = [of_span(index, one.moments) for index, one in zip(case.checked_spans, line.spans, strict=True)]
    whole = dataclasses.replace(whole, live_ratios=ratios)
    if not (isinstance(line, ContinuousLine) and any(criterion.in_hogging for criterion in whole.criteria)):
        return whole
    over_piers = {pier: settings.hogging_bias * max(of_moment(pier - 1), of_moment(pier)) for pier in line.over_piers}
    return dataclasses.replace(whole, hogging_ratios=over_piers)
