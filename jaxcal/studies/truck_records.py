"""Reading all the trucks into a survey, and the account of what became of every line."""

import os
from collections.abc import Iterator, Sequence

from jaxcal.bridges.traffic.survey import Heaviest, Survey
from jaxcal.bridges.traffic.synthetic import synthetic_trucks
from jaxcal.errors import InputError
from jaxcal.inputs.frames import is_frame
from jaxcal.inputs.streams import Stream
from jaxcal.inputs.trucks.reader import TruckFile, files_of
from jaxcal.inputs.trucks.settings import RecordSettings, Synthetic
from jaxcal.inputs.trucks.table import TableLayout
from jaxcal.inputs.units import unit_name
from jaxcal.loads.trucks import Trucks
from jaxcal.studies import unused
from jaxcal.studies.context import Context, Unused
from jaxcal.studies.outcome import Entry
from jaxcal.text import listed

_MANY_REMOVED = 0.2  # of the records that are heavy enough for a truck
_MB = 2**20
_QUANTITIES = {"longest": "span", "least_first_spacing": "span", "least_spacing": "span", "gross_mismatch": "number"}


def is_synthetic(settings: RecordSettings) -> bool:
    return isinstance(settings.trucks, str) and settings.trucks == "synthetic"


def survey_of(survey: Survey, settings: RecordSettings, synthetic: Synthetic, context: Context) -> list[TruckFile]:
    """Fills the survey, and gives the files with their counts."""
    if is_synthetic(settings):
        for trucks in synthetic_trucks(synthetic, settings.seed):
            survey.add(trucks, "synthetic")
            context.progress("Synthetic trucks", survey.records, synthetic.records)
        context.warn_unused(_unused([], survey, settings))
        return []
    sources = [settings.trucks] if is_frame(settings.trucks) else files_of(settings.trucks)
    files = [TruckFile(Stream.of(source, "trucks", settings.sheet), settings) for source in sources]
    size = sum(os.path.getsize(file.stream.path) for file in files if os.path.isfile(file.stream.path))
    for file in files:
        for fields in file.read():
            survey.add(Trucks(*fields), str(file.stream.path))
            context.progress("Megabytes of trucks", sum(f.stream.position for f in files) // _MB, size // _MB + 1)
    context.warn_unused(_unused(files, survey, settings))
    return files


def _unused(files: Sequence[TruckFile], survey: Survey, settings: RecordSettings) -> Iterator[Unused]:
    yield unused.SAMPLING, "every record is run, in float64"
    yield "encoding", "only the numbers of a record are read"
    tables = [file.layout for file in files if isinstance(file.layout, TableLayout)]
    if not tables:
        yield "decimal", "no table is read"
    for key, kind in (("weight_unit", "weight"), ("spacing_unit", "spacing")):
        if not any(kind in table.unlabelled for table in tables):
            yield key, f"no table has a {kind} without its unit"
    if files:
        yield "synthetic seed", "the trucks come from a file"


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


def _file(file: TruckFile, context: Context) -> Entry:
    path, causes = file.stream.path, file.malformed.most_common()
    if causes:
        lines = sorted(line for lines in file.named_lines.values() for line in lines)
        named = ", ".join(map(str, lines[:8])) + " and others" * (file.malformed.total() > 8)
        context.warn(
            f"{path}: left out {file.malformed.total():,} malformed record{'s' * (len(lines) > 1)}, in "
            f"line{'s' * (len(lines) > 1)} {named}. Most often {causes[0][0]}."
        )
    return {
        "file": str(path),
        "format": file.layout and file.layout.description,
        "sha256": file.stream.digest.hexdigest(),
        "records": file.sound,
        "skipped": dict(file.skipped),
        "malformed": [{"cause": cause, "count": count, "lines": file.named_lines[cause]} for cause, count in causes],
    }


def _judge_screening(survey: Survey, files: Sequence[TruckFile], context: Context) -> None:
    faulty, trucks = survey.records - survey.light - survey.kept, survey.records - survey.light
    formats = listed(list(dict.fromkeys(file.layout.description for file in files if file.layout)))
    advice = (
        f" The records were read as {formats}. If that is wrong, put the units in the header, or give weight_unit= "
    )
    advice = (advice + "and spacing_unit=.") * bool(files)
    if survey.records and not trucks:
        raise InputError(f"trucks: every record is lighter than screening.least_gross.{advice}")
    if faulty > _MANY_REMOVED * trucks:
        rule = max((rule for rule in survey.broken if rule != "least_gross"), key=survey.broken.__getitem__)
        removed = f"screening removed {faulty:,} of {trucks:,} trucks, most of them by screening.{rule}.{advice}"
        if faulty > survey.kept:
            raise InputError(f"trucks: {removed}")
        context.warn(removed[0].upper() + removed[1:])
    if survey.light > survey.kept:
        context.warn(f"{survey.light:,} of {survey.records:,} records are too light for a truck.{advice}")
    heaviest = max(survey.heaviest, key=lambda rule: survey.heaviest[rule].gross, default="kept")
    if heaviest != "kept":
        truck, unit = survey.heaviest[heaviest], unit_name("force", context.settings.units)
        context.warn(
            f"Screening removed the heaviest record, of {context.convert(truck.gross, 'force'):.0f} {unit} "
            f"({truck.source}, line {truck.line}), by screening.{heaviest}. If it is a real truck, the bias is too low."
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
        "traffic": "synthetic" if is_synthetic(settings) else "measured",
        "records": counts | {"kept": survey.kept},
        "heaviest_kept": _truck(survey.heaviest.get("kept"), context),
        "screening": screening,
        "files": entries,
    }
