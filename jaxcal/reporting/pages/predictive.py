"""What stands beside any φ for flexure: what it is for, whose statistics give it, and what few tests do to it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from jaxcal.probability.predictive import FAMILIES
from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import TARGET, Column, Plot, Row, Series, Table
from jaxcal.rows.keys import PredictiveKeys
from jaxcal.rows.names import in_a_list
from jaxcal.support.text import listed
from jaxcal.workflow.predictive import Basis

PHIS = "phi_predictive_normal phi_predictive_lognormal"
_FEW = 100  # tests


def basis_sentences(basis: Basis, of_what: str = "") -> list[str]:
    """`of_what` is the limit state and the member, if that is not the flexure of a girder."""
    subject = of_what or f"flexure of {in_a_list(basis.positions)} girders"
    materials = " or ".join("CFRP" if material == "cfrp" else material for material in basis.materials)
    whose = "the statistics of the CFRP-tendon thesis" if "cfrp" in basis.materials else "published statistics"
    sentences = [
        f"This is φ for {subject} with {materials} tendons, from {whose}{' and your changes' * basis.is_changed}."
    ]
    factor = "professional factor (measured over predicted strength)"
    if basis.tests is None:
        if "cfrp" in basis.materials:
            sentences.append(f"It takes your {factor} as exact. Give its sample size to allow for few tests.")
    elif basis.source == "sample_size":
        sentences.append(f"It allows for the {factor} resting on {basis.tests:g} tests.")
    else:
        count = f"{'only ' * (basis.tests < _FEW)}{basis.tests:,g}"
        tests = f"{count} beam tests" if basis.source == "thesis" else f"{count} tests of your own"
        partly = " in part" * basis.with_own_scatter
        sentences.append(f"It takes the {factor} as exact, but that rests{partly} on {tests}.")
    return sentences


def _under(family: str, lowest: Row) -> str:
    condition = f"if {'that factor' if family == 'normal' else 'it'} is {family}"
    if short := lowest["unreachable"]:
        others = f", and {len(short) - 1} more fall{'s' * (len(short) == 2)} short" * (len(short) > 1)
        return f"out of reach {condition} ({short[0]} reaches only β = {lowest['beta_max']:.2f}{others})"
    if lowest["phi"] is None:
        return f"not found {condition}"
    left_out = f" (leaving out {listed(lowest['not_converged'])})" * bool(lowest["not_converged"])
    return f"{lowest['phi']:.2f} {condition}{left_out}"


def sentences(recommended: Sequence[Row], basis: Basis, of_what: str = "") -> list[str]:
    """From the summary's recommendations."""
    found = basis_sentences(basis, of_what)
    for place, entry in enumerate(entry for entry in recommended if entry["predictive"]):
        normal, lognormal = (_under(family, entry["predictive"][family]) for family in FAMILIES)
        start = "At" if place else "Allowing for the number of tests, at"
        found.append(f"{start} β = {entry['target_beta']:g} the lowest φ is {normal}, or {lognormal}.")
    return found


def _unsolved(rows: Sequence[Any]) -> list[Any]:
    return [row for row in rows if any(row[f"status_predictive_{family}"] not in ("ok", None) for family in FAMILIES)]


def empty_note(rows: Sequence[Any]) -> str:
    return "Where a CFRP girder has no φ for few tests, none was found that reaches the target." * bool(_unsolved(rows))


def tables(rows: Sequence[Any], display: Display) -> list[Table]:
    """The solves that gave no φ. The others stand beside `phi`."""
    short = _unsolved(rows)
    columns = [Column("case", "Case"), TARGET]
    for family in FAMILIES:
        columns += display.columns(PredictiveKeys, f"phi_predictive_{family} beta_max_predictive_{family}")
    note = "Few tests give the professional factor a heavy lower tail, which no number of tendons makes up for."
    return [Table("Targets that few tests put out of reach", columns, short, note, page_only=True)] if short else []


def plots(summary: Mapping[str, Any], basis: Basis, titled: Callable[[str], str] = str) -> list[Plot]:
    """β against φ for one case: that with the lowest φ at the first target, once the tests are allowed for."""
    if not summary["predictive_curves"]:
        return []
    lowest = summary["recommended"][0]["predictive"]["normal"]
    name = next(filter(None, [*lowest["unreachable"], lowest["governing_case"], *summary["predictive_curves"]]))
    curves = {
        "as recommended" if basis.source == "sample_size" else "statistics taken as exact": summary["curves"][name]
    }
    curves |= {f"{basis.tests:g} tests, {family}": own for family, own in summary["predictive_curves"][name].items()}
    series = [Series("level", y=[entry["target_beta"] for entry in summary["recommended"]], label="target")]
    for colour, (label, curve) in enumerate(curves.items()):
        series.append(Series.of("line", [point for point in curve if point["beta"] > 0], "phi", "beta", label, colour))
    caption = (
        "The two families agree where there are tests, and part in the tail that decides φ. The gap between them is "
        "far wider than any error of sampling."
    )
    return [Plot("few_tests", f"What {basis.tests:g} tests say of φ for {titled(name)}", "φ", "β", series, caption)]
