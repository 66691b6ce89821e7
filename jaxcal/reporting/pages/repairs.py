"""The assumptions that the two reports on repairs share."""

from jaxcal.inputs.repairs import RepairSettings


def assumptions(settings: RepairSettings, is_the_papers: bool) -> list[str]:
    fitted = [
        "FITTED, for each bridge: the strand centroid, to the intact Mn; and the wrap height, to the Mn of the D2 "
        "repair. The other capacities are predictions."
    ]
    return [
        *fitted * is_the_papers,
        f"A section of {settings.fibres} fibres, built in stages: transfer after all losses; the deck cast on the bare "
        "girder; composite action; strands lost from the bottom row up; the laminate bonded under the full dead load.",
        "Assumed: a parabola and plateau for concrete in compression, a linear fade of tension after cracking, the "
        "prestress after losses, and the laminate's modulus.",
        f"The girder stands, so in those stages its concrete has at least {settings.release_strength:g} f'c.",
        "Mn is the larger of the moment at the first failure and the capacity left once the laminate is gone.",
        "The laminate's strain is held to the ACI 440.2R debonding limit."
        if settings.debonding
        else "Debonding is taken to be prevented by anchorage. debonding=true applies the ACI 440.2R limit.",
    ]
