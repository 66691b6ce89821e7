"""At the end of a job: a warning of each setting and column that was given in vain, and a word in the headline."""

import re
from collections import defaultdict

from jaxcal.inputs.bridge_loads import BridgeSettings
from jaxcal.inputs.case_table import column_key
from jaxcal.inputs.cases import Case
from jaxcal.inputs.columns import spelled_column
from jaxcal.inputs.idle import Idle, reason_among, why_idle
from jaxcal.inputs.settings import RunSettings
from jaxcal.support.text import listed
from jaxcal.workflow.context import Context

# These are read before the study starts, or after it ends.
_READ_OUTSIDE = {*RunSettings.model_fields, "study", "experiment_name"}
# A required column cannot be left out, and a name is no more than a label.
_ALWAYS_WELCOME = {"name", "span", "spans", "girder", "spacing"}
_OF_A_DECK = ("deck_strength", "modular_ratio")


def warn_of_idle_inputs(context: Context) -> None:
    if context.store is None:
        context.warn_unused(
            [("resume overwrite distributed", "a call from Python writes no files, and runs on this machine only")]
        )
    with context.settings.watch.paused() as read:
        # Nobody knows what was read for the records that another version saved.
        unread = set() if context.adopted else context.settings.watch.watched - read
        cases = context.settings.watch.cases
        if context.was_given("cases"):
            _warn_of_columns(cases, unread, context)
        _warn_of_settings(cases, unread, context)
        _say_what_is_left_out(cases, context)


def _say_what_is_left_out(cases: list[Case], context: Context) -> None:
    settings = context.settings
    continuous = list(dict.fromkeys(case.name for case in cases if case.is_continuous))
    if continuous and isinstance(settings, BridgeSettings) and not settings.checks_piers:
        context.caveat(
            f"This leaves out the section over each pier of {listed(continuous, 3)}, which may be less safe. The "
            "experiment girder_checks covers it."
        )
    keys = sorted(key for key in context.idle if key.partition(".")[0] not in _READ_OUTSIDE)
    if unused := [*_columns_of_other_experiments(context), *context.idle_columns, *keys]:
        names = listed([re.sub(r"[_.]", " ", name) for name in dict.fromkeys(unused)], 12)
        context.caveat(f"This answer takes no account of these inputs: {names}. The warnings say why.")


def _columns_of_other_experiments(context: Context) -> list[str]:
    """Those that a table has, and that this experiment passed over."""
    watch = context.settings.watch
    if not (watch.cases and watch.ignored_headers):
        return []
    from jaxcal.inputs.rating import RATED_CASES  # it has every column of a girder

    columns = (spelled_column(header, RATED_CASES.spellings) for header in watch.ignored_headers)
    return [column.field for column in columns if column and column.field not in type(watch.cases[0]).model_fields]


def _warn_of_columns(cases: list[Case], unread: set[str], context: Context) -> None:
    givers = defaultdict(list)
    for case in cases:
        for column in sorted(case.model_fields_set - _ALWAYS_WELCOME):
            givers[column].append(case.name)
    without_a_deck = {case.name for case in cases if not case.deck_thickness}
    for column, names in givers.items():
        marks = [mark for mark in type(cases[0]).model_fields[column].metadata if isinstance(mark, Idle)]
        is_read = column_key(column) not in unread
        if column in _OF_A_DECK and (bare := [name for name in names if name in without_a_deck]):
            names, marks, is_read = bare, [Idle("the beam has no deck")], False
        reason = reason_among(marks, context.settings, is_read)
        context.idle_columns += [column] if reason else []
        opening = f"`{column}` has no effect for"
        if reason and not any(warning.startswith(opening) for warning in context.warnings):
            context.warn(f"{opening} {listed(names)}: {reason}.")


def _warn_of_settings(cases: list[Case], unread: set[str], context: Context) -> None:
    keys_by_reason = defaultdict(list)
    for key in context.given:
        part, _, name = key.partition(".")
        is_read = part in _READ_OUTSIDE or key == context.settings.TAG or not {key, part} & unread
        reason = why_idle(context.settings, key, is_read)
        if reason and cases and part in cases[0].DEFAULTS and all(name in case.model_fields_set for case in cases):
            reason = "every case gives its own"
        if reason:
            keys_by_reason[reason].append(key)
    for reason, keys in keys_by_reason.items():
        context.warn_of_keys(keys, reason)
