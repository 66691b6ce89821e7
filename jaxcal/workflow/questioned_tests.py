"""What a committee can ask of the strength tests. Each question is a professional factor to find φ for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from jaxcal.inputs.strength_tests import StrengthTests
from jaxcal.probability.distributions import Distribution
from jaxcal.probability.predictive import FAMILIES, FEWEST_VALUES, Estimates, Predictive
from jaxcal.probability.studies import Likeness, likeness, lognormal_weight
from jaxcal.workflow.outcome import Entry

MOST_LEFT_OUT = 40  # tests, and studies. Of more, those that lie farthest from the mean are tried
KINDS = ("by_count", "all_tests", "without_test", "without_study", "alike")


class Question(NamedTuple):
    kind: str  # one of `KINDS`
    label: Entry
    professionals: Mapping[str, Distribution]  # by family


def of_values(ratios: np.ndarray) -> dict[str, Distribution]:
    return {family: Estimates.of_values(family, ratios).predictive(family) for family in FAMILIES}


def by_count(own: Mapping[str, Distribution], counts: Sequence[float]) -> Iterator[Question]:
    """As if so many tests had shown the same mean and scatter. The last takes those as exact."""
    for count in sorted({*counts, math.inf}):
        professionals = {family: Predictive.of_family(family, one.mean, one.std, count) for family, one in own.items()}
        yield Question("by_count", {"tests": count if count < math.inf else None}, professionals)


def _studies(tests: StrengthTests) -> list[str]:
    """A test that names no study is one by itself."""
    return [study or name for study, name in zip(tests.studies, tests.names, strict=True)]


def _without(kind: str, ratios: np.ndarray, parts: Sequence[tuple[Entry, np.ndarray]]) -> Iterator[Question]:
    """Each part is its label, and whether each test belongs to it."""
    distances = [np.abs(ratios[chosen] - ratios.mean()).sum() for _, chosen in parts]
    for place in sorted(np.argsort(distances)[-MOST_LEFT_OUT:]):
        label, chosen = parts[place]
        kept = ratios[~chosen]
        if len(kept) >= FEWEST_VALUES and np.ptp(kept) > 1e-9:
            yield Question(kind, label | {"ratio": ratios[chosen].mean(), "tests": len(kept)}, of_values(kept))


def _likenesses(tests: StrengthTests) -> dict[str, Likeness]:
    """By family. It is empty where the tests do not fall into studies."""
    found = {
        "normal": likeness(tests.ratios, _studies(tests)),
        "lognormal": likeness(np.log(tests.ratios), _studies(tests)),
    }
    return {family: one for family, one in found.items() if one and all(found.values())}


def of_the_tests(tests: StrengthTests) -> Iterator[Question]:
    """Each takes its mean and scatter from the tests that it keeps, or from their logarithms."""
    ratios, studies, places = tests.ratios, np.array(_studies(tests)), np.arange(len(tests.ratios))
    yield Question("all_tests", {"tests": len(ratios)}, of_values(ratios))
    each_test = [({"name": name, "study": tests.studies[k]}, places == k) for k, name in enumerate(tests.names)]
    yield from _without("without_test", ratios, each_test)
    named = dict.fromkeys(filter(None, tests.studies))
    yield from _without("without_study", ratios, [({"study": study}, studies == study) for study in named])
    if alike := _likenesses(tests):
        yield Question("alike", {"tests": len(ratios)}, {f: one.estimates.predictive(f) for f, one in alike.items()})


def answered(questions: Sequence[Question], answers: Sequence[Mapping[str, Entry]]) -> dict[str, list[Entry]]:
    """By kind. Each answer has an entry for each family, whose keys here end in that family."""
    found: dict[str, list[Entry]] = {kind: [] for kind in KINDS}
    for question, answer in zip(questions, answers, strict=True):
        entry = dict(question.label)
        for family, own in answer.items():
            entry |= {f"{key}_{family}": own[key] for key in ("phi", "status", "beta_max")}
            entry[f"phi_{family}_se"] = own["phi_se"]
        found[question.kind].append(entry)
    return found


def statistics_of(tests: StrengthTests) -> Entry:
    """How far the tests favour each family, and how alike those of one study are."""
    alike = [
        {"distribution": family, "studies": one.groups, "f_ratio": one.f_ratio, "intraclass": one.intraclass}
        | {"effective_tests": one.estimates.count, "dof": one.estimates.dof}
        for family, one in _likenesses(tests).items()
    ]
    return {"lognormal_weight": lognormal_weight(tests.ratios), "likeness": alike}
