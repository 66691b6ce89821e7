"""What a sample says of its distribution."""

import math

import numpy as np


def mean_and_cov(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Along the last axis, with n − 1 in the variance."""
    mean = values.mean(axis=-1)
    return mean, values.std(axis=-1, ddof=1) / mean


def errors_of_mean_and_cov(values: np.ndarray) -> tuple[float, float]:
    """Standard errors by the delta method, which assumes no distribution."""
    mean, cov = mean_and_cov(values)
    z = (values - mean) / max(mean * cov, 1e-300)
    root = math.sqrt(len(values))
    return float(mean * cov / root), float(cov * np.std((z**2 - 1) / 2 - cov * z) / root)


def density_of(values: np.ndarray, bins: int = 50) -> tuple[np.ndarray, np.ndarray]:
    """A histogram over the central 99.8 % of the values: the bins' middles, and the density in each."""
    finite = values[np.isfinite(values)]
    if len(finite) == 0:
        return finite, finite
    counts, edges = np.histogram(finite, bins, tuple(np.quantile(finite, [0.001, 0.999])))
    return (edges[:-1] + edges[1:]) / 2, counts / (len(values) * np.diff(edges))


def normal_chi_squared(values: np.ndarray, bins: int = 20) -> float:
    """The p-value of Pearson's test against the fitted normal, on bins of equal probability."""
    from scipy import special  # scipy.stats would take most of a second to import

    if np.ptp(values) == 0:
        return math.nan
    edges = values.mean() + values.std(ddof=1) * special.ndtri(np.arange(1, bins) / bins)
    counts, expected = np.bincount(np.searchsorted(edges, values), minlength=bins), len(values) / bins
    return float(special.chdtrc(bins - 3, np.sum((counts - expected) ** 2) / expected))


def normal_and_lognormal_fits(values: np.ndarray) -> list[dict[str, float | str]]:
    """Maximum-likelihood fits. Shapiro and Wilk's test, on the values or their logarithms, judges each."""
    from scipy import stats

    logs = np.log(values)
    fits = {
        "normal": (stats.norm(values.mean(), values.std()), values),
        "lognormal": (stats.lognorm(logs.std(), scale=math.exp(logs.mean())), logs),
    }
    return [
        {
            "distribution": name,
            "bias": fit.mean(),
            "cov": fit.std() / fit.mean(),
            "log_likelihood": fit.logpdf(values).sum(),
            "p_value": stats.shapiro(tested[:5000]).pvalue,
        }
        for name, (fit, tested) in fits.items()
    ]
