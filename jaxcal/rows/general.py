"""Rows that are of no girder: checks, limit states, and the two closed-form studies."""

from typing import Annotated, Literal, NotRequired, TypedDict

from jaxcal.rows.keys import (
    STATUS,
    Beta,
    CaseName,
    Error,
    HighestBeta,
    Key,
    MinimumKeys,
    Note,
    Phi,
    Published,
    SamplingKeys,
    Status,
    Target,
    VerificationKeys,
)


class _SolvedCheck(TypedDict):
    case: CaseName
    target_beta: Target
    status: Status
    factor: Annotated[str, Key("Factor", "", "The name of the factor that was solved for")]
    value: Annotated[float | None, Key("Value", ".4f", "Its value for the target")]
    value_se: Error
    design: Annotated[float | None, Key("Design", ".5g", "The design that it leads to, in the check's unit")]
    design_se: Error
    resistance: Annotated[float | None, Key("Nominal resistance", ".5g", "Of that design, in the check's unit")]
    leading_load: Annotated[
        str | None, Key("Leading load", "", "Of the combination that governs, if there are several")
    ]
    beta_max: HighestBeta
    beta_max_se: Error
    design_given: Annotated[float | None, Key("Design", ".5g", "The design under the check's own factors")]
    beta_given: Annotated[float | None, Key("β", ".3f", "Its β")]
    beta_given_se: Error
    smoothing: Annotated[str | None, Key("Smoothing", "", "How the failure indicator was made smooth")]
    note: Note


class CheckRow(_SolvedCheck, MinimumKeys, SamplingKeys, VerificationKeys):
    """One factor of one check, for one target. Designs and resistances are in the check's own units."""


class AnswerKeys(TypedDict):
    method: Annotated[str, Key("Method", "", "The one that gave the answer")]
    status: Annotated[Literal["ok", "bound", "unreachable", "not_converged"], STATUS]
    beta: Annotated[Beta, Key("β", ".4f", "The reliability index")]
    beta_se: Error
    pf: Annotated[float | None, Key("Pf", ".4e", "The probability of failure")]
    pf_se: Error
    evaluations: Annotated[int, Key("Evaluations", ",d", "Of the limit state")]


class ReliabilityRow(AnswerKeys):
    """β of a limit state. Its numbers have no units."""

    pf_lower: Annotated[float | None, Key("Pf above", ".1e", "Where every sample failed, a bound with 95 % confidence")]
    pf_upper: Annotated[float | None, Key("Pf below", ".1e", "Where none did, the same")]
    invalid_samples: Annotated[int, Key("Invalid", ",d", "Samples that gave NaN. They count as failures")]
    invalid_probability: Annotated[float, Key("Invalid Pf", ".1e", "Their part of Pf")]
    note: Note
    parameter: Annotated[float | None, Key("Parameter", ".6g", "With `solve`: the value that gives the target")]
    parameter_se: Error
    smoothing: Annotated[str | None, Key("Smoothing", "", "With `solve`: how the failure indicator was made smooth")]
    beta_max: HighestBeta
    constant: NotRequired[Annotated[str, Key("Constant", "", "Where a constant has a list of values: its name")]]
    value: NotRequired[Annotated[float, Key("Value", ".6g", "Its value in this row")]]


class _BeamMeans(TypedDict):
    case: Annotated[str, Key("Case", "", "`Table 1`, `worked example` or `sweep`")]
    P: Annotated[float, Key("P (kN)", "g", "The mean prestressing force, in kN")]
    Zb: Annotated[float, Key("Zb (mm³)", ".3g", "The mean section modulus, in mm³")]
    L: Annotated[float, Key("L (m)", "g", "The mean span, in m")]
    e: Annotated[float, Key("e (mm)", "g", "The mean eccentricity, in mm")]


class BeamRow(_BeamMeans, AnswerKeys):
    """Abejide and Abejide's beam at one point of their sweeps."""


class ComparativeRow(TypedDict):
    """φ by one equation of comparative reliability."""

    equation: Annotated[str, Key("Equation", "", "The thesis's `4-15` or `4-16`")]
    target_beta: Target
    status: Status
    phi: Phi
    phi_published: Published
    note: Note


class StrengthTestRow(TypedDict):
    """Measured over predicted strength, for all tests or those of one failure mode."""

    mode: Annotated[str, Key("Failure mode", "", "`all`, or the mode")]
    tests: Annotated[int, Key("Tests", "d", "How many")]
    bias: Annotated[float, Key("Bias", ".3f", "The mean ratio")]
    bias_se: Error
    cov: Annotated[float | None, Key("COV", ".3f", "Its coefficient of variation")]
    cov_se: Error


class BenchmarkRow(TypedDict):
    """The solve for φ on one device, at one precision and chunk size. A run that failed has no time."""

    device: Annotated[str, Key("Device", "", "Its kind, their number and the precision")]
    dtype: Annotated[str, Key("Precision", "", "Of the samples")]
    chunk_size: Annotated[int, Key("Chunk size", "d", "The setting")]
    girders: Annotated[int, Key("Girders", ",d", "Each is solved for three targets")]
    status: Annotated[Literal["ok", "not_converged"], Key("Status", "", "`not_converged` if it failed, or disagrees")]
    seconds: Annotated[float | None, Key("Seconds", ".3g", "The best of `repeats`, once compiled")]
    phis_per_second: Annotated[float | None, Key("Values of φ a second", ",.0f", "The same as a rate")]
    launches: Annotated[int | None, Key("Launches", ",d", "Of all its programs")]
    samples: Annotated[int | None, Key("Samples", ",d", "Of all its estimates, each counted once")]
    samples_in_flight: Annotated[int | None, Key("Samples at a time", ",d", "The most on one device at a time")]
    megabytes_moved: Annotated[float | None, Key("MB moved", ".1f", "To the devices and back")]
    difference: Annotated[
        float | None, Key("Difference in φ", ".1e", "The largest difference in φ from the CPU in float64")
    ]
    note: Note
