"""Every restriction of a bridge, from the governing rating of each of its vehicles."""

from collections.abc import Sequence

from jaxcal.bridges.rating_loads import Loading
from jaxcal.workflow.outcome import Entry

_POSTED_LEVELS = ("legal", "emergency")


def restrictions(governing: Sequence[Entry], loadings: Sequence[Loading]) -> Entry:
    """Of one girder: what its sign must say, and what else may not cross."""
    below_one = [entry for entry in governing if entry["rating_factor"] is not None and entry["rating_factor"] < 1]
    posted = [entry for entry in governing if entry["posting_load"] is not None]
    closed_to = [entry["vehicle"] for entry in posted if not entry["posting_load"]]
    legal = [one.name for one in loadings if one.level == "legal" and not one.stands_for]
    screens_for = {one.name: one.stands_for for one in loadings}
    screened = [entry for entry in below_one if screens_for[entry["vehicle"]]]
    keys = ("vehicle", "posting_tons", "posting_axle", "posting_tandem")
    return {
        "closed_to": closed_to,
        "closed_to_every_legal_truck": bool(legal) and set(legal) <= set(closed_to),
        "limits": [{key: entry[key] for key in keys} for entry in posted if entry["posting_load"]],
        "failed_screens": [entry["vehicle"] for entry in screened],
        "still_to_rate": [name for entry in screened for name in screens_for[entry["vehicle"]] if name not in legal],
        "refused_permits": {one["vehicle"]: one["rating_factor"] for one in below_one if one["level"] == "permit"},
        "service_governs": [
            entry["vehicle"]
            for entry in below_one
            if entry["check"] == "service_tension" and entry["level"] in (*_POSTED_LEVELS, "permit")
        ],
    }
