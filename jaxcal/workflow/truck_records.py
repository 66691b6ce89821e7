"""Reading all the trucks into a survey, and the account of what became of every line."""

import functools
import os
from collections.abc import Sequence

from jaxcal.bridges.traffic.survey import LACKS_WEIGHT, Heaviest, Survey
from jaxcal.bridges.traffic.synthetic import synthetic_trucks
from jaxcal.errors import InputError
from jaxcal.inputs.frames import is_frame
from jaxcal.inputs.streams import Stream
from jaxcal.inputs.trucks.headers import unused_entries
from jaxcal.inputs.trucks.reader import Batch, TruckFile, files_of
from jaxcal.inputs.trucks.settings import RecordSettings, Synthetic
from jaxcal.inputs.trucks.table import TableLayout
from jaxcal.inputs.units import unit_name
from jaxcal.loads.trucks import Trucks
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context
from jaxcal.workflow.outcome import Entry

_MANY_REMOVED = 0.2  # of the records that are heavy enough for a truck
_MANY_OPEN_ENDED = 0.001  # of a file's records
_MANY_OF_THE_HEAVIEST = 0.01
NOTABLE_RISE = 0.01  # of a bias, with the trucks that were lost
_MB = 2**20
_QUANTITIES = {"longest": "span", "least_first_spacing": "span", "least_spacing": "span", "gross_mismatch": "number"}


def survey_of(survey: Survey, settings: RecordSettings, synthetic: Synthetic, context: Context) -> list[TruckFile]:
    """Fills the survey, and gives the files with their counts."""
    if settings.is_synthetic:
        for trucks in synthetic_trucks(synthetic, settings.seed):
            survey.add(trucks, "synthetic")
            context.progress("Synthetic trucks", survey.records, synthetic.records)
        return []
    sources = [settings.trucks] if is_frame(settings.trucks) else files_of(settings.trucks)
    files = [TruckFile(Stream.of(source, "trucks", settings), settings) for source in sources]
    size = sum(os.path.getsize(file.stream.path) for file in files if os.path.isfile(file.stream.path))
    for file in files:
        for fields in file.read(functools.partial(_add_malformed, survey, str(file.stream.path))):
            survey.add(Trucks(*fields), str(file.stream.path))
            context.progress("Megabytes of trucks", sum(f.stream.position for f in files) // _MB, size // _MB + 1)
    _warn_of_reading_settings(files, settings, context)
    return files


def _add_malformed(survey: Survey, source: str, cause: str, records: Batch) -> None:
    survey.add_lost(cause, Trucks(*records), source)


def _tables(files: Sequence[TruckFile]) -> list[TableLayout]:
    return [file.layout for file in files if isinstance(file.layout, TableLayout)]


def _warn_of_reading_settings(files: Sequence[TruckFile], settings: RecordSettings, context: Context) -> None:
    """The reader tries these on every file, and only then is it known whether a file needed them."""
    tables = _tables(files)
    if all("".join(table.header.cells).isascii() for table in tables):
        context.warn_unused([("encoding", "only the numbers of a truck record are read, and no text")])
    if not tables:
        context.warn_unused([("columns", "no file of trucks is a table with headers")])
    for key, kind in (("weight_unit", "weight"), ("spacing_unit", "spacing")):
        if not any(kind in table.unlabelled for table in tables):
            context.warn_unused([(key, f"every {kind} in the files already has its unit")])
    if settings.wheel_paths == 1:
        _warn_of_wheel_paths(files, context)
    own_headers = settings.columns or {}
    used = {key for table in tables for key in table.header.used_entries}
    unused_keys = [key for key in own_headers if key not in used]
    if unused_keys and tables:
        context.warn(unused_entries(unused_keys, own_headers))


def _warn_of_wheel_paths(files: Sequence[TruckFile], context: Context) -> None:
    whole = [file for file in files if not (isinstance(file.layout, TableLayout) and file.layout.has_doubled)]
    if whole:
        names = listed([str(file.stream.path) for file in whole])
        context.warn(f"wheel_paths=1 has no effect on {names}, whose records give whole axles or both wheels.")
    if len(whole) < len(files):
        context.caveat("Each axle is taken as twice the one wheel that was weighed, so any uneven load is in the bias.")


def _truck(truck: Heaviest | None, context: Context) -> Entry:
    if truck is None:
        return {}
    return {
        "heaviest": context.convert(truck.gross, "force"),
        "weights": [context.convert(weight, "force") for weight in truck.weights],
        "spacings": [context.convert(spacing, "span") for spacing in truck.spacings],
        "file": truck.source,
        "line": truck.line,
    }


def _warn_of_table(file: TruckFile, table: TableLayout, context: Context) -> None:
    for remark in table.remarks:
        context.warn(f"{file.stream.path}: {remark}")
    if table.room and file.open_ended > _MANY_OPEN_ENDED * file.sound:
        context.warn(
            f"{file.stream.path}: {file.open_ended / file.sound:.1%} of the records fill the columns of all "
            f"{table.room} axles, and give neither their number of axles nor their gross weight. So longer trucks may "
            f"have been cut short unseen. Each axle lost from the heaviest trucks can make the bias about "
            f"{1 / (table.room + 1):.0%} too low. Export the records with one of those two columns, or with a spare "
            "axle's. If the table has one, name it, as in 'columns={axles:HEADER}' or 'columns={gross:HEADER}'."
        )


def _file(file: TruckFile, context: Context) -> Entry:
    path, causes = file.stream.path, file.malformed.most_common()
    if isinstance(file.layout, TableLayout):
        _warn_of_table(file, file.layout, context)
    if causes:
        lines = sorted(line for lines in file.named_lines.values() for line in lines)
        named = ", ".join(map(str, lines[:8])) + " and others" * (file.malformed.total() > 8)
        share = file.malformed.total() / (file.malformed.total() + file.sound)
        context.warn(
            f"{path}: left out {file.malformed.total():,} malformed record{'s' * (len(lines) > 1)}, in "
            f"line{'s' * (len(lines) > 1)} {named}. Most often {causes[0][0]}. They are {share:.2%} of the file. "
            "If they were heavy trucks, the bias is too low."
        )
    return {
        "file": str(path),
        "format": file.layout and file.layout.description,
        "columns": file.layout.headers_read if isinstance(file.layout, TableLayout) else {},
        "sha256": file.stream.digest.hexdigest(),
        "records": file.sound,
        "skipped": dict(file.skipped),
        "malformed": [{"cause": cause, "count": count, "lines": file.named_lines[cause]} for cause, count in causes],
    }


def _advice_on_reading(survey: Survey, files: Sequence[TruckFile]) -> str:
    """What to check when screening removes many records."""
    if not files:
        return ""
    formats = listed(list(dict.fromkeys(file.layout.description for file in files if file.layout)))
    advice = f" The records were read as {formats}."
    if _tables(files):
        advice += " If that is wrong, put the units in the header, or give weight_unit= and spacing_unit=."
    lacking = survey.omissions.losses.get(LACKS_WEIGHT)
    if lacking and lacking.count > _MANY_REMOVED * (survey.records - survey.light):
        advice += " Many trucks weigh more than their axles, so the file may have too few columns for them."
    return advice


def _judge_screening(survey: Survey, files: Sequence[TruckFile], context: Context) -> None:
    faulty, trucks = survey.records - survey.light - survey.kept, survey.records - survey.light
    advice = _advice_on_reading(survey, files)
    if survey.records and not trucks:
        raise InputError(f"trucks: every record is lighter than screening.least_gross.{advice}")
    if faulty > _MANY_REMOVED * trucks:
        rule = max((rule for rule in survey.broken if rule != "least_gross"), key=survey.broken.__getitem__)
        removed = f"screening removed {faulty:,} of {trucks:,} trucks, most of them by screening.{rule}.{advice}"
        if faulty > survey.kept:
            raise InputError(f"trucks: {removed}")
        context.warn(removed[0].upper() + removed[1:])
    if survey.light > survey.kept:
        context.warn(
            f"{survey.light:,} of {survey.records:,} records are too light for a truck, and were left out.{advice}"
        )
    heaviest = max(survey.heaviest, key=lambda rule: survey.heaviest[rule].gross, default="kept")
    if heaviest != "kept" and files:  # a synthetic truck is no record that anyone could look up
        truck, unit = survey.heaviest[heaviest], unit_name("force", context.settings.units)
        context.warn(
            f"Screening removed the heaviest record, of {context.convert(truck.gross, 'force'):.0f} {unit} "
            f"({truck.source}, line {truck.line}), by screening.{heaviest}. If it is a real truck, the bias is too "
            "low: relax that rule to keep it."
        )


def account(survey: Survey, files: Sequence[TruckFile], settings: RecordSettings, context: Context) -> Entry:
    """Refuses records that screening mostly removes: they are likely in another unit."""
    entries = [_file(file, context) for file in files]
    _judge_screening(survey, files, context)
    malformed = sum(file.malformed.total() for file in files)
    screening = [
        {"rule": rule, "limit": context.convert(limit, quantity), "unit": unit_name(quantity, settings.units)}
        | {"removed": survey.broken[rule], **_truck(survey.heaviest.get(rule), context)}
        for rule, limit in survey.limits.items()
        for quantity in [_QUANTITIES.get(rule, "force")]
        if limit is not None
    ]
    counts = {"read": survey.records + malformed, "malformed": malformed, "screened_out": survey.records - survey.kept}
    return {
        "traffic": "synthetic" if settings.is_synthetic else "measured",
        "records": counts | {"kept": survey.kept},
        "heaviest_kept": _truck(survey.heaviest.get("kept"), context),
        "screening": screening,
        "files": entries,
    }


def _rises(entry: Entry) -> bool:
    return bool(entry["bias_with_lost"] > (1 + NOTABLE_RISE) * entry["bias"])


def account_of_the_lost(survey: Survey, tail: float, worst: Entry, is_measured: bool, context: Context) -> list[Entry]:
    """The trucks lost to each cause, with a warning if heavy ones are among them.

    `worst` is the entry of `bias_with_lost_trucks` whose bias rises most with them. Synthetic trucks are warned of
    only if their loss changes a bias.
    """
    omissions = survey.omissions
    shares = omissions.shares_of_the_heaviest(tail)
    causes = sorted(shares, key=lambda cause: (shares[cause], omissions.losses[cause].heaviest), reverse=True)
    entries: list[Entry] = []
    for cause in causes:
        loss = omissions.losses[cause]
        entries.append(
            {
                "cause": cause,
                "count": loss.count,
                "share": loss.count / omissions.trucks,
                "share_of_heaviest": shares[cause],
                "heaviest": context.convert(loss.heaviest, "force"),
                "file": loss.heaviest_source,
                "line": loss.heaviest_line,
            }
        )
    are_heavy = omissions.hold_the_heaviest or sum(shares.values()) >= _MANY_OF_THE_HEAVIEST
    if _rises(worst) or (are_heavy and is_measured):
        context.warn(_heavy_trucks_were_lost(entries, tail, worst, context))
    if _rises(worst):
        too_low = 1 - worst["bias"] / worst["bias_with_lost"]
        context.caveat(f"Heavy trucks were left out or cut short: if they are real, a bias is {too_low:.0%} too low.")
    return entries


def _heavy_trucks_were_lost(entries: Sequence[Entry], tail: float, worst: Entry, context: Context) -> str:
    count = sum(entry["count"] for entry in entries)
    share = sum(entry["share"] for entry in entries)
    of_heaviest = sum(entry["share_of_heaviest"] for entry in entries)
    sentences = [
        f"Heavy trucks were left out or cut short: {100 * share:.3g}% of all the trucks ({count:,}), and "
        f"{100 * of_heaviest:.3g}% of the heaviest {100 * tail:g}%."
    ]
    for entry in [entry for entry in entries if entry["share_of_heaviest"]] or entries[:1]:
        example = f"{entry['file']}, line {entry['line']}"
        sentences.append(f"For {entry['count']:,} of them the cause is as in {example}: {entry['cause']}.")
    if _rises(worst):
        span = f"{worst['span']:.4g} {unit_name('span', context.settings.units)}"
        sentences.append(
            f"If they are real, the bias in {worst['effect']} at {span} would be about {worst['bias_with_lost']:.2f}, "
            f"and not {worst['bias']:.2f}. No other bias would rise more. Look at those records. To keep them, export "
            "every axle, mend the lines, or relax the rule."
        )
    else:
        sentences.append(f"Even if they are real, no bias would rise by more than {NOTABLE_RISE:.0%}.")
    return " ".join(sentences)
