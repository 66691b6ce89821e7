"""What a small sample says of its family, and of values that come in groups, such as the tests of one study."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from jaxcal.probability.predictive import Estimates


def lognormal_weight(values: np.ndarray) -> float:
    """Its posterior probability against the normal, from even odds and with no prior on either's mean and scatter."""
    logarithms = np.log(values)
    log_odds = (len(values) - 1) * math.log(values.std() / logarithms.std()) - logarithms.sum()
    # That is in the unit of the values. The improper priors leave a constant open, which is fixed for ratios near 1.
    return float(1 / (1 + np.exp(np.clip(-log_odds, -700, 700))))


class Likeness(NamedTuple):
    """By the one-way analysis of variance with random effects."""

    groups: int
    f_ratio: float
    intraclass: float  # the correlation of two values of one group. An estimate below 0 is taken as 0
    estimates: Estimates  # for a value from a new group


def likeness(values: np.ndarray, labels: Sequence[Hashable]) -> Likeness | None:
    """None unless there are three groups, and some scatter within them."""
    groups = [values[[label == own for label in labels]] for own in dict.fromkeys(labels)]
    total, sizes = len(values), np.array([len(group) for group in groups])
    dof_between, dof_within = len(groups) - 1, total - len(groups)
    squares_within = sum(np.sum((group - group.mean()) ** 2) for group in groups)
    if dof_between < 2 or not squares_within > 0:
        return None
    within = squares_within / dof_within
    between = sizes @ (np.array([group.mean() for group in groups]) - values.mean()) ** 2 / dof_between
    if between <= within:
        return Likeness(len(groups), between / within, 0.0, Estimates.of_values("normal", values))

    seen_size = sizes @ sizes / total  # of the group that a value finds itself in, on average
    usual_size = (total - seen_size) / dof_between
    parts = between / usual_size, (1 - 1 / usual_size) * within
    variance = sum(parts)
    intraclass = 1 - within / variance
    count = total / (1 + (seen_size - 1) * intraclass)
    dof = variance**2 / (parts[0] ** 2 / dof_between + parts[1] ** 2 / dof_within)  # Satterthwaite's
    return Likeness(len(groups), between / within, intraclass, Estimates(values.mean(), variance**0.5, count, dof))
