"""The results of a run, as they are stored in results.json."""

import dataclasses
import json
import math
import os
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

from jaxcal.errors import InputError

FORMAT_VERSION = 1
_encode = json.JSONEncoder(allow_nan=False).encode

RowType = TypeVar("RowType")


@dataclasses.dataclass(frozen=True, repr=False)
class Results(Generic[RowType]):
    """What a run found. A missing value is None, never NaN.

    Attributes:
        experiment: The experiment's name.
        units: `us` or `si`: the system that the rows are in. `provenance["units"]` names each quantity's unit.
        provenance: The versions, device, seed and inputs.
        rows: One dictionary for each answer, each with its `status`.
        summary: Always `headline` and `warnings`, and the experiment's own entries.
    """

    # The report can draw on a user's functions, so it stays out of `vars`, copies and pickles.
    __slots__ = ("__dict__", "__weakref__", "_findings")

    experiment: str
    units: str
    provenance: dict[str, Any]
    rows: list[RowType]
    summary: dict[str, Any]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def __repr__(self) -> str:
        counts = (("row", len(self.rows)), ("warning", len(self.summary.get("warnings", ()))))
        headline = textwrap.shorten(self.summary.get("headline", ""), 160, placeholder=" …")
        sizes = ", ".join(f"{count} {what}" + "s" * (count != 1) for what, count in counts)
        return f"<Results of {self.experiment}: {sizes}. {headline}>"

    def _shown(self) -> Any:
        from jaxcal.reporting import publish

        return getattr(self, "_findings", None) or publish.bare_findings(self)

    def _repr_html_(self) -> str:
        from jaxcal.reporting.notebook import to_html

        return to_html(self, self._shown())

    def to_frame(self) -> Any:
        """The rows as a pandas DataFrame, with the units in its `attrs`.

        Raises:
            ImportError: pandas is not installed.
        """
        try:
            import pandas
        except ImportError:
            raise ImportError("to_frame needs pandas: pip install pandas. The same data are in `rows`.") from None
        frame = pandas.DataFrame(self.rows)
        frame.attrs["units"] = self.provenance.get("units", {})
        return frame

    def plot(self, name: str | None = None) -> Any:
        """One of the report's plots, as a Matplotlib figure. A notebook shows it; elsewhere, use its `savefig`.

        Args:
            name: By default the first. An unknown name is answered with those that there are.
        """
        from jaxcal.reporting.notebook import chosen_plot
        from jaxcal.reporting.plots import to_figure

        return to_figure(chosen_plot(self, self._shown(), name))

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write results.json, results.csv and report.html, as the command line does.

        Args:
            folder: It is made if need be.
            overwrite: Replace earlier results there, instead of moving them to `earlier/`.

        Returns:
            The path of report.html. For results that were loaded from a file, it shows only the rows.
        """
        from jaxcal.reporting import publish
        from jaxcal.reporting.folder import RunFolder
        from jaxcal.reporting.lock import locked

        findings = self._shown()
        with locked(Path(folder)):
            publish.write(self, findings, findings.plots(), RunFolder(Path(folder), overwrite))
        return Path(folder) / "report.html"


def with_findings(results: Results[RowType], findings: Any) -> Results[RowType]:
    object.__setattr__(results, "_findings", findings)
    return results


def plain(value: Any) -> Any:
    """The same data in the types of strict JSON."""
    kind = type(value)
    if value is None or kind in (str, int, bool):
        return value
    if kind in (dict, list, float):  # nearly all that is left, and the others' tests are slow
        return _plain_builtin(value)
    if hasattr(value, "to_dict") and hasattr(value, "columns"):  # a DataFrame
        value = json.loads(value.to_json(orient="split", double_precision=15, default_handler=str))
    if hasattr(value, "dist") and hasattr(value, "kwds"):  # a frozen SciPy distribution
        value = {"scipy": value.dist.name, "args": value.args, **value.kwds}
    if isinstance(value, range):
        value = list(value)
    return _plain_builtin(value.tolist() if hasattr(value, "tolist") else value)


def _plain_builtin(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return value if value is None or isinstance(value, str | int) else str(value)


def _indented(value: Any, depth: int = 0) -> str:
    """A record in a list stands on one line. That is easy to scan, and Python indents slowly."""
    if not value or not isinstance(value, dict | list) or (isinstance(value, list) and not isinstance(value[0], dict)):
        return _encode(value)
    is_list, margin = isinstance(value, list), "\n" + " " * depth
    items = (
        map(_encode, value)
        if isinstance(value, list)
        else (f"{_encode(str(k))}: {_indented(v, depth + 1)}" for k, v in value.items())
    )
    return "{["[is_list] + ",".join(f"{margin} {item}" for item in items) + margin + "}]"[is_list]


def to_json(results: Results[Any]) -> str:
    return _indented({"format_version": FORMAT_VERSION, **vars(results)}) + "\n"


def load_results(path: str | os.PathLike[str]) -> Results[dict[str, Any]]:
    """Read stored results, of this or any earlier release.

    Args:
        path: A results.json, or the folder that holds one.

    Returns:
        The results, in the units that they were written in.

    Raises:
        InputError: The file cannot be read, or is of a later format.
    """
    file = Path(path) / "results.json" if Path(path).is_dir() else Path(path)
    try:
        document = json.loads(file.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"{file}: cannot be read as results: {error}") from None
    version = document.get("format_version") if isinstance(document, dict) else None
    if version != FORMAT_VERSION:
        raise InputError(f"{file}: has format_version {version}, and this jaxcal reads {FORMAT_VERSION}")
    keys = [field.name for field in dataclasses.fields(Results)]
    if missing := [key for key in keys if key not in document]:
        raise InputError(f"{file}: lacks {', '.join(missing)}")
    return Results(**{key: document[key] for key in keys})
