"""What the reports on whole girders share: their checks, their losses, and one girder worked through."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any

from jaxcal.inputs.girders import LossSettings
from jaxcal.inputs.units import unit_name
from jaxcal.inputs.whole_girder import WholeSettings
from jaxcal.reporting.display import Display
from jaxcal.reporting.drawing import DrawnGirder
from jaxcal.reporting.findings import Beta, CaseSheet, Column, Overview, Plot, Series, Table, grouped
from jaxcal.reporting.pages import sheets
from jaxcal.reporting.pages.factors import SAMPLING_NOTE, cautions
from jaxcal.reporting.pages.girders import BROKEN_TENDONS, variables_table
from jaxcal.rows.names import capitalised, check_name
from jaxcal.rows.whole_girders import IN_THE_SYSTEM, GirderCheckRow
from jaxcal.support.text import listed
from jaxcal.workflow.worksheet import Worksheet

BETA_NOTE = "For a stress, β is against exceeding the code's limit. That is no collapse, so a lower β is usual."
WHERE_BETA_IS = (
    "A check's β is at the station that governs by the code, and another station can have a lower one. The β of "
    "flexure or shear covers all stations."
)
# What PGSuper checks, and jaxcal does not. docs/whole-girder.md has the same list.
NOT_CHECKED = (
    "shear at the interface with the deck",
    "splitting and confinement at the ends",
    "the strut and tie of an end whose shear stress is above 0.18 f'c",
    "principal tension in the web",
    "stresses while the deck is cast, and in the deck",
    "fatigue",
    "yielding of the tendons under a permit load",
    "lifting, hauling and stability",
    "camber, the haunch and deflection",
    "the slope of harped tendons, and their hold-down force",
    "which tendons of a row are debonded, and the longest debonding",
    "the anchorage of mild steel",
    "the least sizes of flanges, webs, stirrups and their spacing",
    "restraint moments, the connection in sagging over a pier, and the cut-off and crack control of deck bars",
    "shear keys and transverse ties",
)
_DAMAGE = (
    "Strands are lost from the bottom row up, along the whole girder unless a case gives the length. Beyond that "
    "length they take hold again as debonded ones do (assumed). The others keep the losses of the sound girder, "
    "and no concrete is lost."
)
_LOSSES = {
    "jacking": "Jacking",
    "before_transfer": "Relaxation before release",
    "elastic_shortening": "Elastic shortening",
    "shrinkage_before_deck": "Shrinkage before the deck",
    "creep_before_deck": "Creep before the deck",
    "relaxation_before_deck": "Relaxation before the deck",
    "shrinkage_after_deck": "Shrinkage after the deck",
    "creep_after_deck": "Creep after the deck",
    "relaxation_after_deck": "Relaxation after the deck",
    "thermal": "Thermal",
    "long_term": "Long-term loss",
    "total": "Total loss",
    "effective_stress": "Effective stress",
}
_STRESSES = {
    "stress transfer_compression soffit": "Soffit at release",
    "stress transfer_compression top": "Top at release",
    "stress service_compression soffit, permanent loads": "Soffit under permanent loads",
    "stress service_compression top, permanent loads": "Top under permanent loads",
    "stress service_compression top, all loads": "Top under all loads",
    "stress service_tension soffit": "Service III, tension at the soffit",
}
# Each table's keys, with a title where the key is none; and its formulas.
_WORKED: dict[str, tuple[dict[str, str], str]] = {
    "Loads": (
        dict.fromkeys(("M precast", "M deck", "M barrier", "M wearing", "M live", "Mu"), "")
        | dict.fromkeys(("V dead", "V wearing", "V live", "Vu"), ""),
        "Unfactored, but for Mu and Vu. The live load is HL-93's envelope with impact, times the lanes per girder.",
    ),
    "Prestress and stresses": (
        {"M at_release": "M at release", "Aps": "", "e": "", "fpt": "", "fpe": ""} | _STRESSES,
        "With compression positive, at the height y: f = P/A + (M − P·e)(y − yb)/I + Mc·(y − ybc)/Ic. At transfer "
        "P = Aps·fpt. In service P = Aps·fpe, M is from the girder and the deck, and Mc from all later loads. Within "
        "its transfer length, a tendon counts in Aps with a share of its area.",
    ),
    "Flexure": (
        {"developed": "Aps developed"} | dict.fromkeys(("c", "εt", "φ", "Mn", "Mcr", "Mu"), ""),
        "Mn is by strain compatibility, with the neutral axis at the depth c. φ·Mn must reach Mu, and the lesser of "
        "1.33 Mu and Mcr = (1.6 fr + 1.1 fcpe)·Sc − Mdnc(Sc/Snc − 1).",
    ),
    "Negative flexure": (
        {"M barrier": "", "M wearing": "", "M live hogging": "M live", "Mu hogging": "Mu", "Mn hogging": "Mn"},
        "The girder and the deck bear on simple spans, and all later loads on the continuous beam. Mn is that of the "
        "deck's bars, with the stress block in the bottom flange. A load that relieves takes its least factor.",
    ),
    "Shear": (
        {"pulling": "Aps in tension"}
        | dict.fromkeys(("Aps fpo", "dv", "εs", "β", "θ", "Vc", "s", "Vs", "Vp", "Vn", "φv", "Vu"), "")
        | {"tie force": "Tension in the tie", "tie strength": "ΣA·f"},
        "In kip and inch: εs = (Mu/dv + |Vu − Vp| − Aps·fpo)/(Es·As + Ep·Aps), with Ec·Act added below if it is "
        "negative; β = 4.8/(1 + 750εs); θ = 29 + 3500εs; Vc = 0.0316·β·λ·√f'c·bv·dv; Vs = (Av/s)·fy·dv·cot θ. "
        "The tension in the tie is Mu/(dv·φ) + (|Vu/φv − Vp| − 0.5 Vs)·cot θ, with Vs ≤ Vu/φv. It is no more than "
        "the span's largest moment needs, and is checked at the bearing and wherever some tendons do not hold.",
    ),
}


def checks_table(title: str, rows: Sequence[Any], display: Display, **placing: Any) -> Table:
    status = "status" * any(row["status"] != "ok" for row in rows)
    names = f"case check passes ratio {status} beta station criterion demand phi capacity unit"
    more = "beta_counted verified screens note"
    columns = display.columns(GirderCheckRow, f"{names} {more}", "criterion")
    periods = grouped([row for row in rows if row["reference_period"] not in (None, "at transfer")], "reference_period")
    if len(periods) > 1:
        columns.append(display.column(GirderCheckRow, "reference_period"))
    period = f" After release, each β is for {next(iter(periods))}." if len(periods) == 1 else ""
    has_stresses = any(row["unit"] in ("ksi", "MPa") for row in rows)
    return Table(title, columns, rows, f"{SAMPLING_NOTE}{period}\n{BETA_NOTE if has_stresses else ''}", **placing)


def betas_of(rows: Sequence[Any], system: Mapping[str, Any] | None, settings: WholeSettings) -> list[Beta]:
    """Of one girder: that of flexure and shear together, and then that of each check."""
    betas = []
    for row in [{**system, "check": "system"}, *rows] if system else rows:
        if period := row["reference_period"]:
            where = f" at {row['station']:.1f} {unit_name('span', settings.units)}" if "station" in row else " anywhere"
            label = (
                capitalised(check_name(row["check"])) + where + ("" if period == "at transfer" else f", in {period}")
            )
            target = sheets.usual_target(row["check"], period, settings.service.failure)
            betas.append(Beta(label, row["beta"], row["beta_se"], target))
    return betas


def drawn(case: Any, settings: WholeSettings) -> DrawnGirder:
    has_laminate = bool(getattr(case, "laminate_thickness", None))
    return DrawnGirder(case, case.tendon_count, settings.harp_share(case), has_laminate)


def overview(columns: Sequence[Column], cases: Sequence[CaseSheet], worked_through: str) -> Overview:
    note = f"The sheet of {worked_through} is worked through station by station. show=NAME chooses another."
    return Overview(columns, cases, note if len(cases) > 1 else "", sheets.USUAL_TARGETS)


def lowest_beta_sentences(systems: Mapping[str, Any], rows: Sequence[Any]) -> list[str]:
    """`systems` and the `rows` of the checks go by the same names of the cases."""
    betas = {name: one["beta"] for name, one in systems.items() if one["status"] == "ok" and one["beta"] is not None}
    sentences = []
    if betas:
        name = min(betas, key=betas.__getitem__)
        found = f"{betas[name]:.2f} in {systems[name]['reference_period']}"
        if len(systems) > 1:
            sentences.append(f"The lowest β against failing in flexure or shear is {found}, for {name}.")
        else:
            sentences.append(f"Its β against failing in flexure or shear is {found}.")
        strengths = [row for row in rows if row["case"] == name and row["check"] in IN_THE_SYSTEM]
        sentences += cautions({"case": name, "screens": sheets.screens_of(strengths)})
    if missing := [name for name in systems if name not in betas]:
        sentences.append(f"No β of flexure or shear was found for {listed(missing)}, which may be lower.")
    return sentences


def losses_table(losses: Mapping[str, Any], display: Display) -> Table:
    columns = [Column("case", "Case"), Column("method", "Method")]
    columns += [Column(key, title, ".2f") for key, title in _LOSSES.items()]
    rows = [{"case": name, **entry} for name, entry in losses.items()]
    return Table(
        display.titled("Prestress and its losses at midspan", "stress"), columns, rows, page_only=True, for_sheets=True
    )


def worksheet_tables(sheet: Worksheet, name: str, display: Display) -> list[Table]:
    def column(key: str, title: str) -> Column:
        quantity = sheet.quantities[key]
        return Column(key, display.titled(title or key, quantity) if quantity != "number" else title or key, ".5g")

    given = [
        Column("name", "Quantity"),
        Column("value", "Value", ".6g"),
        Column("unit", "Unit"),
        Column("assumed", "Assumed"),
    ]
    tables = [Table("The girder, as it was analysed", given, sheet.given)]
    for title, (keys, formulas) in _WORKED.items():
        if not keys.keys() <= sheet.quantities.keys():
            continue
        rows = [row for row in sheet.stations if row["in_shear_zone"] or title != "Shear"]
        columns = [column("x", "Station"), *(column(*entry) for entry in keys.items())]
        tables.append(Table(f"{title}, station by station", columns, rows, formulas))
    tables.append(variables_table(sheet.variables, name))
    return [dataclasses.replace(table, page_only=True, of_case=name) for table in tables]


def worksheet_plots(sheet: Worksheet, case: str, display: Display) -> list[Plot]:
    along = display.titled("From the first bearing", "span")

    def curve(key: str, label: str, kind: Any = "line", sign: int = 1, colour: int | None = None) -> Series:
        values = [sign * row[key] if row["in_shear_zone"] or "V" not in key else math.nan for row in sheet.drawn]
        return Series(kind, [row["x"] for row in sheet.drawn], values, label, colour)

    def plot(name: str, quantity: str, series: list[Series], caption: str) -> Plot:
        axis = display.titled("Height" if quantity == "size" else quantity.capitalize(), quantity)
        title = f"{name.replace('transfer', 'release')} of {case}"
        return Plot(name, title, along, axis, series, caption, of_case=case, in_report=name != "Elevation")

    top, deck = sheet.outline["girder"], sheet.outline["deck"]
    elevation: list[Series] = []
    for start, end in sheet.outline["ends"]:
        elevation.append(Series("shape", [start, end, end, start], [0, 0, top, top], "" if elevation else "girder", 5))
        elevation.append(Series("shape", [start, end, end, start], [top, top, deck, deck], "", 6))
    elevation += [Series("line", x, y, name, k) for k, (name, (x, y)) in enumerate(sheet.tendons.items())]
    flexure = [curve("Mu", "Mu", colour=0), curve("φMn", "φMn", "dashed", colour=1)]
    if "Mu hogging" in sheet.quantities:
        flexure += [curve("Mu hogging", "Mu, hogging", colour=2), curve("φMn hogging", "", "dashed", colour=1)]
    transfer = [
        curve("stress transfer_compression soffit", "soffit"),
        curve("stress transfer_compression top", "top"),
        curve("limit transfer_compression top", "limits", "dashed", colour=6),
        curve("limit transfer_tension top", "", "dashed", -1, 6),
    ]
    service = [
        series
        for k, (key, label, sign) in enumerate(
            [
                ("service_tension soffit", "soffit, Service III", -1),
                ("service_compression top, all loads", "top, all loads", 1),
                ("service_compression top, permanent loads", "top, permanent", 1),
                ("service_compression soffit, permanent loads", "soffit, permanent", 1),
            ]
        )
        for series in (
            curve(f"stress {key}", label, "line", sign, k),
            curve(f"limit {key}", "", "dashed", sign, min(k, 2)),
        )
    ]
    signs = "Compression is positive. The dashed lines are the limits."
    return [
        plot("Elevation", "size", elevation, "Each group of tendons at its centroid. The height is exaggerated."),
        plot("Stresses at transfer", "stress", transfer, signs),
        plot("Stresses in service", "stress", service, signs),
        plot("Flexure", "moment", flexure, ""),
        plot("Shear", "force", [curve("Vu", "Vu"), curve("φVn", "φVn", "dashed")], "Between the critical sections."),
    ]


def beta_plot(rows: Sequence[Any], name: str) -> list[Plot]:
    own = [row for row in rows if row["case"] == name and row["beta"] is not None]
    bars = Series("bars", [row["beta"] for row in own], [check_name(row["check"]) for row in own])
    return [Plot("beta", f"β of each check of {name}", "β", "", [bars], BETA_NOTE, in_report=False)] if own else []


def _ages_sentence(losses: LossSettings) -> str:
    transfer = f"The concrete's age in days is {losses.ages.transfer:g} at release"
    if losses.method == "refined":
        return f"{transfer}, {losses.ages.deck:g} when the deck is cast, and {losses.ages.end:g} at the end."
    if losses.method == "approximate":
        return f"{transfer}, and {losses.ages.end:g} at the end."
    return f"{transfer}."


def _shear_sentence(settings: WholeSettings) -> str:
    checks = settings.checks
    where = "dv from the face of the support"
    if checks.critical_section != "dv":
        where = f"{checks.critical_section:g} of the depth from the bearing"
    return (
        f"φ for shear is {checks.phi.shear:g}, and at most {checks.phi.shear_where_debonded:g} as far as any tendon is "
        f"debonded. The critical section is {where}. At the bearing, the tendons hold as far as they are bonded where "
        "a crack from its inner edge crosses them."
    )


def _continuity_sentence(settings: WholeSettings) -> str:
    joints = "Their joints are taken as fully effective, which LRFD 5.12.3.3.5 allows only if they stay closed."
    if settings.loads.continuity == "envelope":
        joints = "In sagging and in shear, no effect is less than it would be on a simple span."
    return (
        "Continuous girders carry themselves and the deck as simple spans, and the barriers, the overlay and the "
        f"traffic as one beam. {joints} The deck's bars run as far as the girder hogs. The live load's bias in hogging "
        f"is ASSUMED to be {settings.hogging_bias:g} times the greater of those in sagging beside the pier. "
        "UNCONFIRMED: the distribution factor over a pier, which takes the mean of its two spans."
    )


def assumptions(settings: WholeSettings, rated: bool = False, cases: Sequence[Any] = ()) -> list[str]:
    checks, factors, service = settings.checks, settings.loads.factors, settings.service
    assumed, lanes = settings.assumed, "one lane is" if service.one_lane else "all lanes are"
    failure = "the limit" if service.failure == "limit" else "decompression"
    combinations = [
        f"Strength I is {factors.dead:g} DC + {factors.wearing:g} DW + {factors.live:g} (LL + IM), and Service III "
        f"takes {checks.service_live_factor:g} (LL + IM)."
    ]
    has_cfrp = any(case.tendon_properties.material == "cfrp" for case in cases or settings.watch.cases)
    of_cfrp = [
        f"UNCONFIRMED for CFRP: φ = {checks.phi.cfrp:g}; its limits of {checks.jacking_limit['cfrp']:g} at jacking and "
        f"{settings.prestress_limit['cfrp']:g} in service; its relaxation and thermal loss; and the environmental "
        f"factor of {settings.environmental_factor:g}. It is assumed to bond as steel does, and its losses to scatter "
        "as much.",
        BROKEN_TENDONS,
    ]
    return [
        "The clauses are AASHTO LRFD's, as open implementations have them. No compliance with a standard is claimed.",
        "Each girder is made alike at both ends.",
        *([_DAMAGE] if any(getattr(case, "lost_strands", None) for case in settings.watch.cases) else []),
        f"These are not checked: {'; '.join(NOT_CHECKED)}.",
        *([_continuity_sentence(settings)] if any(case.is_continuous for case in settings.watch.cases) else []),
        *([] if rated else combinations),
        f"Service III is for {checks.exposure} exposure, on the gross section without elastic gains.",
        f"Losses of prestress are by the {settings.losses.method} method, unless a case gives its prestress. "
        f"{_ages_sentence(settings.losses)}",
        f"Unless a case gives its own, f'ci is {settings.release_strength:g} f'c, the humidity {assumed.humidity:g} %, "
        f"and jacking {assumed.jacking['steel']:g} of the strength for steel and {assumed.jacking['cfrp']:g} for CFRP "
        "(assumed).",
        _shear_sentence(settings),
        "UNCONFIRMED: the professional factor of shear, which the longitudinal reinforcement takes too (assumed).",
        *(of_cfrp if has_cfrp else []),
        f"UNCONFIRMED for the β of Service III tension: {lanes} loaded, unless a case gives its share, and it fails at "
        f"{failure}. It is usually judged over one year; without a live-load bias for one year, that for 75 years "
        "is used.",
        "Each β is that of the check's own inequality, with a sample's values and without factors. The variables are "
        "independent, and each has one value along the whole girder.",
    ]
