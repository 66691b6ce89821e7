"""A DataFrame with a row for each random variable, under the headers that people give it."""

import re
from typing import Any

from jaxcal.errors import InputError
from jaxcal.inputs.fields import by_spelling, squeeze
from jaxcal.inputs.files import Warn
from jaxcal.inputs.frames import grid_of
from jaxcal.probability.native import PARAMETERS
from jaxcal.support.text import listed

_OTHER_HEADERS = {
    "name": "variable var symbol variable_name random_variable",
    "distribution": "dist type family distribution_type law",
    "mean": "average avg mean_value mu μ",
    "std": "sd stdev std_dev standard_deviation deviation sigma σ",
    "cov": "cv coefficient_of_variation coeff_of_variation",
    "low": "min minimum lower lower_bound",
    "high": "max maximum upper upper_bound",
    "nominal": "nominal_value",
    "bias": "bias_factor",
    "location": "loc",
    "dof": "df",
    "sample_size": "n count number_of_tests",
}
_FIELDS = (*PARAMETERS, "value", "values", "parameters", "data", "column", "largest_of", *_OTHER_HEADERS)
_SPELLINGS = by_spelling(dict.fromkeys(_FIELDS, "") | _OTHER_HEADERS)
_REMARKS = ("unit", "units", "description", "note", "notes", "comment", "comments", "remarks", "source", "reference")
_PERCENT = re.compile(r"%|percent|pct", re.I)


def variables_of(frame: Any, warn: Warn) -> dict[str, dict[str, Any]]:
    """Each row's statistics by the variable's name, which is in a column or else in the index."""
    fields = _fields_by_header(frame, warn)
    table = frame[list(fields)].copy()
    for header, field in fields.items():
        if _PERCENT.search(str(header)):
            if field != "cov" or table[header].dtype.kind not in "iuf":
                raise InputError(f"variables: the column '{header}' is in percent, which only numeric COVs can be")
            table[header] = table[header] / 100
    table = table.rename(columns=fields)
    table = table.reset_index(drop=True) if "name" in fields.values() else table.rename_axis("name")

    variables: dict[str, dict[str, Any]] = {}
    (_, keys), *rows = grid_of(table)
    for _, cells in rows:
        row = {key: cell for key, cell in zip(keys, cells, strict=True) if cell is not None}
        name = str(row.pop("name", "")).strip()
        if name in variables:
            raise InputError(f"variables: '{name}' is given twice")
        variables[name] = row
    if "distribution" not in fields.values():
        scattered = [name for name, row in variables.items() if row.get("std") or row.get("cov")]
        for name, row in variables.items():
            row["distribution"] = "normal" if name in scattered else "constant"
        warn(
            f"The table of variables has no column `distribution`, so {listed(scattered)} are taken as normal. "
            "The choice can change β a great deal: add that column to make it yourself."
        )
    return variables


def _fields_by_header(frame: Any, warn: Warn) -> dict[Any, str]:
    fields: dict[Any, str] = {}
    for header in frame.columns:
        spelling = squeeze(_PERCENT.sub("", str(header)))
        if spelling in _REMARKS:
            if spelling.startswith("unit"):
                warn(f"The column '{header}' has no effect: a problem's numbers must be in units that agree.")
            continue
        if spelling not in _SPELLINGS:
            raise InputError(
                f"variables: the column '{header}' is not understood. Rename it or drop it. The headers that are "
                f"understood are {', '.join(dict.fromkeys([*_OTHER_HEADERS, *_FIELDS]))}"
            )
        if _SPELLINGS[spelling] in fields.values():
            raise InputError(f"variables: two columns give {_SPELLINGS[spelling]}, of which one is '{header}'")
        fields[header] = _SPELLINGS[spelling]
    return fields
