"""Result rows as CSV."""

import csv
import io
import json
from collections.abc import Sequence
from typing import Any

from jaxcal.reporting.findings import Row, printable


def _cell(value: Any) -> Any:
    if isinstance(value, bool | list | dict):
        return json.dumps(value, ensure_ascii=False)
    if not isinstance(value, str):
        return value
    text = printable(value)
    # A spreadsheet would run text with one of these starts as a formula.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_csv(rows: Sequence[Row]) -> str:
    keys = list(dict.fromkeys(key for row in rows for key in row))
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(map(_cell, keys))
    writer.writerows([_cell(row.get(key)) for key in keys] for row in rows)
    text = output.getvalue()
    # Without a byte-order mark, Excel takes UTF-8 for the local code page. Plain ASCII needs none.
    return text if text.isascii() else f"\ufeff{text}"
