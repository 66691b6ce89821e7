"""The report on a benchmark of the user's device."""

from jaxcal.reporting.display import Display
from jaxcal.reporting.findings import Column, Findings, Plot, Series, Table
from jaxcal.rows.general import BenchmarkRow
from jaxcal.studies.benchmark import Inputs
from jaxcal.workflow.outcome import Outcome


def _sentences(outcome: Outcome[BenchmarkRow]) -> list[str]:
    best, failed = outcome.summary["best"], sum(row["status"] != "ok" for row in outcome.rows)
    sentences = []
    if best:
        default, chunk = outcome.summary["default_chunk_size"], best["chunk_size"]
        sentences.append(
            f"This machine solves {best['phis_per_second']:,.0f} values of φ a second, on {best['device']}."
        )
        choice = "which is the default" if chunk == default else f"where the default is {default}"
        sentences.append(f"That is with a chunk size of {chunk}, {choice}.")
    if failed:
        sentences.append(f"{failed} of {len(outcome.rows)} runs FAILED; see the warnings.")
    else:
        sentences.append("Every run agrees with the CPU in float64.")
    is_a_gpu = outcome.summary["is_a_gpu"]
    return [*sentences, "Please send results.json to jaxcal's authors." if is_a_gpu else "No GPU was used."]


def findings(outcome: Outcome[BenchmarkRow], settings: Inputs, display: Display) -> Findings:
    names = (
        "device chunk_size girders status seconds phis_per_second launches samples_in_flight megabytes_moved difference"
    )
    peaks = [
        {"dtype": dtype, "rate": rate / 1e9} for dtype, rate in outcome.summary["peak_operations_per_second"].items()
    ]
    timed = [row for row in outcome.rows if row["seconds"]]
    bars = Series(
        "bars",
        [row["phis_per_second"] for row in timed],
        [f"{r['device'][:3]}, {r['dtype']}, {r['chunk_size']}" for r in timed],
    )
    return Findings(
        _sentences(outcome),
        [
            Table("The solve for φ", display.columns(BenchmarkRow, names, "megabytes_moved"), outcome.rows),
            Table(
                "The measured peak",
                [Column("dtype", "Precision"), Column("rate", "10⁹ operations a second", ",.1f")],
                peaks,
            ),
        ],
        lambda: [Plot("speed", "Values of φ a second, by chunk size", "φ a second", "", [bars])] * bool(timed),
        [
            f"A time is the best of {settings.repeats}, once compiled, and includes the work of Python between "
            "launches.",
            "The girders are the benchmark's own, so results.json holds nothing of your bridges. It names your device, "
            "system and versions, and the command. Nothing is sent anywhere.",
        ],
    )
