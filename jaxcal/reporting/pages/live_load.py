"""The report on the live load from truck records."""

from typing import Any

import numpy as np

from jaxcal.inputs.units import unit_name
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Findings, Plot, Row, Series, Table, grouped, text_columns
from jaxcal.reporting.pages.factors import reasons
from jaxcal.reporting.pages.sheets import screens_of
from jaxcal.rows.traffic import LiveLoadRow
from jaxcal.studies.live_load import Inputs, Tail, Traffic

_EFFECTS = ("moment", "shear")
_MOST_SPANS_DRAWN = 8
_RATIO = "Effect over HL-93's"


def _sentences(outcome: Traffic, settings: Inputs) -> list[str]:
    adtt, years = max(settings.adtts), max(settings.years)
    rows = [row for row in outcome.rows if (row["adtt"], row["years"]) == (adtt, years)]
    ranges = []
    for effect in _EFFECTS:
        biases = [row["bias"] for row in rows if row["effect"] == effect]
        ranges.append(f"{min(biases):.2f}" + f" to {max(biases):.2f}" * (len(biases) > 1) + f" in {effect}")
    moved = max(max(row["bias_highest"] / row["bias"] - 1, 1 - row["bias_lowest"] / row["bias"]) for row in rows)
    sentences = [
        f"At {adtt:,g} trucks a day, the heaviest load in {years:g} years is {' and '.join(ranges)}, as a multiple of "
        "HL-93.",
        f"That is the live-load bias, from {outcome.summary['records']['kept']:,} trucks. Fitting more or fewer of the "
        f"heaviest ones moves it by up to {moved:.1%}.",
    ]
    if doubts := screens_of(outcome.rows):
        sentences.append(f"Doubt the fit, and see the warnings: {reasons(doubts)}.")
    return sentences


def _account(summary: Row, display: Display) -> list[Table]:
    counts = [{"what": key.replace("_", " ").capitalize(), "count": count} for key, count in summary["records"].items()]
    counts += [
        {"what": f"Also: {kind}", "count": count}
        for file in summary["files"]
        for kind, count in file["skipped"].items()
    ]
    rules = [
        entry | {key: " ".join(f"{value:.3g}" for value in entry.get(key, ())) for key in ("weights", "spacings")}
        for entry in (*summary["screening"], {"rule": "(kept)", **summary["heaviest_kept"]})
    ]
    screening = [
        Column("rule", "Rule"),
        Column("limit", "Limit", ".4g"),
        Column("unit", "Unit"),
        Column("removed", "Removed", ",d"),
        Column("heaviest", display.titled("Heaviest", "force"), ".1f"),
        Column("line", "Line", "d"),
        *[Column("file", "File", page_only=True)] * (len(summary["files"]) > 1),
        Column("weights", "Its axles", page_only=True),
        Column("spacings", display.titled("Its spacings", "span"), page_only=True),
    ]
    malformed = [{"file": file["file"], **entry} for file in summary["files"] for entry in file["malformed"]]
    faults = [*text_columns("file cause"), Column("count", "Records", ",d"), Column("lines", "First lines")]
    files = [Column("file", "File"), Column("format", "Read as"), Column("records", "Sound records", ",d")]
    overlap = "A truck counts under every rule that it breaks, and a light vehicle only under the least gross weight."
    return [
        Table("Files", files, summary["files"], page_only=True),
        Table("Records", [Column("what", "Records"), Column("count", "Count", ",d")], counts),
        Table("What the screening removed", screening, rules, overlap, page_only=True),
        Table("Malformed records", faults, malformed, page_only=True),
    ]


def _lost_trucks(summary: Row, settings: Inputs, display: Display) -> list[Table]:
    if not summary["lost_trucks"]:
        return []
    causes = [
        Column("cause", "Cause"),
        Column("count", "Trucks", ",d"),
        Column("share", "Share of all", ".2%"),
        Column("share_of_heaviest", f"Share of the heaviest {100 * settings.tail:g} %", ".1%"),
        Column("heaviest", display.titled("Heaviest", "force"), ".1f"),
        Column("file", "File"),
        Column("line", "Line", "d"),
    ]
    biases = [
        *display.columns(LiveLoadRow, "effect span adtt years"),
        Column("bias", "Bias", ".3f"),
        Column("bias_with_lost", "With those trucks", ".2f"),
    ]
    caution = "This is an estimate: it takes every such record for a real truck, and assumes the axles that it lacks."
    return [
        Table("Trucks that were left out or cut short", causes, summary["lost_trucks"], page_only=True),
        Table("The bias with those trucks", biases, summary["bias_with_lost_trucks"], caution, page_only=True),
    ]


def _side_by_side(entries: list[Row] | None, settings: Inputs) -> list[Table]:
    if not entries:
        return []
    columns = [
        *text_columns("case position effect"),
        Column("adtt", "ADTT", ",g"),
        Column("years", "Years", "g"),
        Column("share", "Lanes", ".3f"),
        Column("factor", "Factor", ".3f", "factor_se"),
    ]
    rates = settings.side_by_side
    note = (
        "A girder's mean largest effect is the bias × its lanes × this factor, which replaces statistics.side_by_side "
        f"when these results are given as live_bias. It is assumed that {rates.share:.1%} of the trucks have another "
        f"beside them, that {rates.partly_correlated:.1%} of those pairs are partly correlated and "
        f"{rates.fully_correlated:.1%} fully, and that every truck stands at its worst place."
    )
    return [Table("Trucks side by side", columns, entries, note)]


def _by_share(entries: list[Row], display: Display) -> Table:
    shares, rows = dict.fromkeys(entry["tail"] for entry in entries), dict[Any, Row]()
    for entry in entries:
        cells = {f"{entry['tail']}": entry["bias"], f"{entry['tail']}_se": entry["bias_se"]}
        rows.setdefault((entry["effect"], entry["span"]), dict(entry)).update(cells)
    columns = [Column(f"{share}", f"Top {100 * share:g} %", ".3f", f"{share}_se") for share in shares]
    return Table(
        f"The bias by the tail's share, for {entries[0]['years']:g} years at an ADTT of {entries[0]['adtt']:,g}",
        [*display.columns(LiveLoadRow, "effect span"), *columns],
        list(rows.values()),
        page_only=True,
    )


def _on_paper(tail: Tail, share: float, label: str, colour: int) -> list[Series]:
    z, line = tail.paper.scores, tail.lines[share]
    shown = np.unique(np.searchsorted(z, np.linspace(z[0], z[-1], 150)).clip(max=len(z) - 1))
    ends = np.array([z[np.argmax(np.cumsum(tail.paper.counts) >= (1 - share) * tail.paper.counts.sum())], 6.0])
    return [
        Series("points", tail.paper.values[shown], z[shown], label, colour),
        Series("dashed", line.mu.value + line.sigma.value * ends, ends, colour=colour),
    ]


def _plots(outcome: Traffic, settings: Inputs, display: Display) -> list[Plot]:
    plots, years, unit = [], max(settings.years), unit_name("span", display.units)
    mark = "SYNTHETIC traffic: " * (outcome.summary["traffic"] == "synthetic")
    for effect in _EFFECTS:
        tails = [tail for tail in outcome.tails if tail.effect == effect]
        tails = tails[:: -(-len(tails) // _MOST_SPANS_DRAWN)]
        labels = [f"{display.convert(tail.span, 'span'):.4g} {unit}" for tail in tails]
        paper = [series for k, tail in enumerate(tails) for series in _on_paper(tail, settings.tail, labels[k], k)]
        caption = f"The dashed lines are fitted to the top {100 * settings.tail:g} %."
        title = f"{mark}{effect.capitalize()} on normal probability paper"
        plots.append(Plot(f"paper_{effect}", title, _RATIO, "Standard normal variable", paper, caption))

        rows = [row for row in outcome.rows if (row["effect"], row["years"]) == (effect, years)]
        by_adtt = grouped(sorted(rows, key=lambda row: row["span"]), "adtt")
        curves = []
        for k, adtt in enumerate(sorted(settings.adtts, reverse=True)):
            curves += Series.of("line", by_adtt[adtt], "span", "bias", f"ADTT {adtt:,g}", k).with_points()
        title = f"{mark}The {years:g}-year bias in {effect}"
        plots.append(Plot(f"bias_{effect}", title, display.titled("Span", "span"), "Bias", curves))

        shares = []
        for k, tail in enumerate(tails):
            span = display.convert(tail.span, "span")
            own = [e for e in outcome.summary["tail_shares"] if (e["effect"], e["span"]) == (effect, span)]
            x, y = np.array([(100 * entry["tail"], entry["bias"]) for entry in own]).T
            shares += Series("line", x, y, labels[k], k).with_points()
        title = f"{mark}The bias in {effect}, by the share of trucks fitted"
        caption = "For the most traffic. A straight tail gives a level line."
        plots.append(Plot(f"share_{effect}", title, "Share that is fitted (%)", "Bias", shares, caption))
    return plots


def findings(outcome: Traffic, settings: Inputs, display: Display) -> Findings:
    names = (
        "effect span adtt years bias bias_one_year bias_lowest bias_highest cov_of_largest largest_seen screens note"
    )
    title, most = f"The bias of the live load, from {outcome.summary['traffic']} traffic", max(settings.adtts)
    heaviest = [row for row in outcome.rows if (row["adtt"], row["years"]) == (most, max(settings.years))]
    brief = display.columns(LiveLoadRow, "effect span adtt years bias bias_one_year screens")
    return Findings(
        _sentences(outcome, settings),
        [
            Table(title, brief, heaviest, "± is one standard error of the fit.", terminal_only=True),
            Table(
                title,
                display.columns(LiveLoadRow, names, "cov_of_largest largest_seen"),
                outcome.rows,
                "± is one standard error of the fit. The lowest and highest bias come from fitting more or fewer "
                "trucks.",
                page_only=True,
            ),
            *_side_by_side(outcome.summary.get("side_by_side"), settings),
            *_account(outcome.summary, display),
            *_lost_trucks(outcome.summary, settings, display),
            _by_share(outcome.summary["tail_shares"], display),
        ],
        lambda: _plots(outcome, settings, display),
        [
            "A bias is for one truck at a time in one lane, static, over HL-93 without impact: in moment at midspan, "
            "and "
            "in shear at the support. Trucks that follow each other are not modelled, which matters on long spans.",
            f"A line through the top {100 * settings.tail:g} % on normal probability paper is carried to the largest "
            f"of 365 × ADTT × years trucks. The traffic is taken never to grow.",
            "The error is that of the fit to independent records. It holds nothing for a tail that bends, a scale that "
            "is out of calibration, or the season.",
            "A calibration takes only the bias. Its own COV of the live load stays, because that also holds the "
            "differences between sites and the dynamics.",
            "The limits of the screening are UNCONFIRMED, after NCHRP Report 683.",
        ],
    )
