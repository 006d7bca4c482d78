"""From the company's export or its meter readings to the actual book, within the caller's transaction."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

from ledger.bookkeeping.missing import missing_from, report_missing
from ledger.bookkeeping.overlap import counted_twice
from ledger.bookkeeping.repeats import (
    record,
    report_cancelled,
    reverse_cancelled,
    reverse_missing,
    with_rivals,
)
from ledger.books.months import live_entries, misplaced, month_name, months_named, movements, require_within
from ledger.books.recorded import tracked_plan, tracked_project
from ledger.core import accounts as a
from ledger.core.entries import Entry, Flow, Kind
from ledger.core.messages import Message
from ledger.core.timeline import Timeline
from ledger.importers.balances import brought_forward
from ledger.importers.chart import ChartOfAccounts
from ledger.importers.comparison import Matcher, compare
from ledger.importers.keys import ID
from ledger.importers.layouts import OWN
from ledger.importers.meters import (
    METERED,
    MOST_WH_A_DAY_PER_MW,
    MeterOptions,
    Readings,
    read_readings,
    refuse_overlap,
)
from ledger.importers.outcome import Imported, is_energy
from ledger.importers.posting import Mapper
from ledger.importers.source import Options, Skipped
from ledger.importers.source_file import SourceFile, open_source
from ledger.store import ACTUAL, Filter, Reader, Source, Writer

_MOST_WH_A_MONTH_PER_MW = 32 * MOST_WH_A_DAY_PER_MW  # the longest month of any calendar
_ENERGY = Filter(layer=a.Layer.ENERGY)


def chart_of(ledger: Reader) -> ChartOfAccounts:
    """The chart, with the project's own loans, assets, sales and costs."""
    return ChartOfAccounts({each.account for each in ledger.balances(tracked_plan(ledger).reference)})


def first_operating_day(timeline: Timeline) -> date:
    return timeline.first_day(timeline.construction_months)


def open_books(ledger: Reader, path: Path, options: Options) -> SourceFile:
    project = tracked_project(ledger)
    if options.monthly and options.date:
        options = replace(options, brought_forward=_brought_forward(ledger, project.calendar, options.date))
    return open_source(path, project.currency, options)


def import_books(
    ledger: Writer,
    path: Path,
    mapping: Path,
    options: Options,
    replace_changed: bool = False,
    whole_months: bool = False,
) -> Imported:
    project, source = tracked_project(ledger), open_books(ledger, path, options)
    timeline, before, replace_changed = (
        project.calendar,
        ledger.head().position,
        replace_changed or whole_months,
    )
    mapper = Mapper(source, mapping, chart_of(ledger), first_operating_day(timeline))
    result = Imported(source.name, source.sha256, source.layout, source.understood, project.currency)
    entries, rivals = with_rivals(ledger, _admitted(ledger, mapper.entries(), timeline, result))
    result.warnings += counted_twice(ledger, source, entries)
    compared = Matcher(rivals, mapper.is_own_path if source.layout == OWN else None)
    origin = Source(source.name, source.sha256, mapper.used)
    record(
        ledger,
        lambda new: ledger.import_entries(origin, new),
        compared.matches(entries),
        result,
        replace_changed,
    )
    (reverse_cancelled if replace_changed else report_cancelled)(ledger, source, result)
    lacking = missing_from(ledger, source, compared, before, whole_months)
    report_missing(lacking, result, whole_months)
    if whole_months:
        reverse_missing(ledger, lacking, result)
    result.skipped[:0] = source.skipped
    result.warnings += [*source.warnings, *(misplaced(ledger, timeline) if result.entries else ())]
    return result


def import_readings(
    ledger: Writer, path: Path, options: MeterOptions, replace_changed: bool = False
) -> Imported:
    """The meter comes first: its months lose any energy that came with the books."""
    timeline, readings = tracked_project(ledger).calendar, read_readings(path, options)
    for entry in readings.entries:
        require_within(timeline, entry.date, f"{readings.name}, {entry.source}")
    live = dict(live_entries(ledger, _ENERGY))
    refuse_overlap(readings, live.values())
    result = nothing_read(ledger, readings)
    result.skipped += readings.skipped
    result.warnings += [*readings.warnings, *beyond_capacity(ledger, readings)]
    origin, matches = Source(readings.name, readings.sha256), compare(readings.entries, live.values())
    record(ledger, lambda new: ledger.import_readings(origin, new), matches, result, replace_changed)
    months = {month_name(entry.date) for entry in readings.entries}
    billed = [
        n
        for n, each in live.items()
        if each.key and not _is_reading(each) and month_name(each.date) in months
    ]
    for number in billed:
        ledger.reverse(number, f"replaced by the readings in {readings.name}")
    if billed:
        result.warnings.append(Message("imports.superseded", count=len(billed)))
    return result


def nothing_read(ledger: Reader, readings: Readings) -> Imported:
    about = readings.name, readings.sha256, readings.column, readings.understood
    return Imported(*about, tracked_project(ledger).currency, are_readings=True)


def beyond_capacity(ledger: Reader, readings: Readings) -> list[Message]:
    """A warning for months with more energy than the machines can make, as a wrong unit gives."""
    project = tracked_project(ledger)
    timeline, capacity_mw = project.calendar, project.energy.installed_mw
    by_month: Counter[int] = Counter()
    for entry in readings.entries:
        by_month[timeline.month_of(entry.date)] += entry.postings[0].amount
    most_wh = capacity_mw * _MOST_WH_A_MONTH_PER_MW
    over = sorted(month for month, energy_wh in by_month.items() if energy_wh > most_wh)
    return [Message("imports.beyond_capacity", **months_named(timeline, over))] if over else []


def _is_reading(entry: Entry) -> bool:
    return entry.postings[0].account == METERED and entry.key.startswith(ID)


def _brought_forward(ledger: Reader, timeline: Timeline, day: date) -> dict[str, int]:
    month = timeline.month_of(day)
    year_start = timeline.first_day(month - timeline.months_into_fiscal_year(month))
    earlier = ledger.journal(ACTUAL, Filter(until=day)) if ledger.find(ACTUAL) else ()
    return brought_forward((each.entry for each in earlier), day, year_start)


def _admitted(
    ledger: Reader, entries: Iterable[Entry], timeline: Timeline, result: Imported
) -> Iterator[Entry]:
    """Costs from before the start are real, and count in the first month. A date after the end is a slip."""
    last_day, operating = timeline.day_before(timeline.months), first_operating_day(timeline)
    metered = {month_name(entry.date) for _, entry in live_entries(ledger, _ENERGY) if _is_reading(entry)}
    begun = min((each.month for each in movements(ledger)), default=last_day)
    for entry in entries:
        if entry.date > last_day:
            require_within(timeline, entry.date, f"{result.file}, {entry.source}")
        if metered and is_energy(entry) and month_name(entry.date) in metered:
            result.skipped.append(Skipped(entry.source, "its energy_kwh, because the month has readings"))
        elif operating <= entry.date <= begun and _opens_the_books(entry):
            result.warnings.append(
                Message("imports.taken_as_opening", where=f"{result.file}, {entry.source}")
            )
            postings = tuple(posting._replace(flow=Flow.OPENING) for posting in entry.postings)
            yield entry._replace(kind=Kind.OPENING, postings=postings)
        else:
            begun = min(begun, entry.date)
            yield entry


def _opens_the_books(entry: Entry) -> bool:
    """Most programs export opening balances as a plain entry, which would else pass for a renovation."""
    for posting in entry.postings:
        if posting.flow is Flow.RENOVATED and posting.amount > 0:
            return entry.touches((a.CAPITAL,))
    return False
