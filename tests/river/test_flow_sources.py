"""The agencies' own files, their units and calendars, and the rule that none is silently misread."""

from datetime import date, timedelta
from random import Random

import numpy as np
import pytest

from ledger.assumptions.flows.file import embed_flow_record
from ledger.assumptions.flows.record import CUBIC_METRES, FlowRecord
from ledger.core.errors import InputError
from tests.river.flow_files import (
    CFS,
    DAILY,
    DAYS,
    TEN_DAILY,
    THIRDS,
    by_day,
    days_by_month,
    flow,
    level,
    written,
)

FLOWS = [flow(day) for day in DAYS]
NEPALI = [
    "Baisakh",
    "Jestha",
    "Ashadh",
    "Shrawan",
    "Bhadra",
    "Ashwin",
    "Kartik",
    "Mangsir",
    "Poush",
    "Magh",
    "Falgun",
    "Chaitra",
]
FIXTURES = {name: (table, FLOWS) for name, table in DAILY.items()} | {
    name: (table, THIRDS) for name, table in TEN_DAILY.items()
}


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **keys):
        (tmp_path / "flows").write_text(text, encoding=saved_as)
        return FlowRecord.model_validate(embed_flow_record({"file": "flows", **keys}, tmp_path)["record"])

    return read


def cumecs(record):
    return record.values() * CUBIC_METRES[record.unit or "m3/s"]


def is_river(record, flows=FLOWS):
    found = cumecs(record)
    return record.start == DAYS[0] and len(found) == len(flows) and np.allclose(found, flows, rtol=1e-9)


def two_columns(heading, factor=1, title=()):
    return written(by_day(["Date", heading], lambda day: [day, flow(day) * factor], title))


@pytest.mark.parametrize("name", FIXTURES)
def test_each_shape_gives_the_same_river(read, name):
    table, flows = FIXTURES[name]
    assert is_river(read(written(table)), flows)


def changes(table, random):
    """A heading renamed, or a column dropped, added or moved. Of a wide table, only some are tried."""
    title, headings, rows = table
    width = len(rows[0])

    def arranged(order, heading="Zorp"):
        names = [headings[at] if at < width else heading for at in order] if headings else []
        return (
            title,
            names,
            [[[*row, f"{3 + line * 7 % 23}.25"][at] for at in order] for line, row in enumerate(rows)],
        )

    for at in range(width) if width < 8 else [0, 1, 2, random.randrange(3, width)]:
        others = [each for each in range(width) if each != at]
        place = random.randrange(width)
        if headings:
            yield f"rename {at}", (title, [*headings[:at], "Zorp", *headings[at + 1 :]], rows)
        yield f"drop {at}", arranged(others)
        yield f"add {at}", arranged([*range(at), width, *range(at, width)])
        yield f"move {at} to {place}", arranged([*others[:place], at, *others[place:]])


@pytest.mark.parametrize("name", FIXTURES)
def test_a_changed_column_gives_the_same_flows_or_a_refusal(read, name):
    table, flows = FIXTURES[name]
    misread = []
    for change, changed in changes(table, Random(1)):
        try:
            record = read(written(changed))
        except InputError:
            continue
        # With its column of units gone, a file is an ordinary one that states no unit.
        if not is_river(record, flows) and (name, change) != ("long", "drop 3"):
            misread.append(change)
    assert not misread


@pytest.mark.parametrize("name", ["dhm", "camels", "usgs"])
def test_columns_parted_by_spaces(read, name):
    table = DAILY[name]
    if name == "dhm":
        table = days_by_month(lambda day: f"{flow(day):.2f}")
    assert is_river(read(written(table, " ", 6)))


def test_a_table_for_each_year_and_one_of_levels(read):
    tables = [days_by_month(), days_by_month(level, "Mean daily gauge height in m"), days_by_month()]
    first, levels, later = (written(table) + "Mean" + ",7" * 12 + "\n" for table in tables)
    record = read(first + levels + later.replace("2003", "2005"))
    assert cumecs(record)[:365] == pytest.approx(FLOWS)
    assert cumecs(record)[-365:] == pytest.approx(FLOWS)
    assert record.gaps() == ((date(2004, 1, 1), date(2004, 12, 31)),)
    with pytest.raises(InputError, match="something other than flow"):
        read(levels)


def test_ehyd_lists_dates_in_its_title(read):
    title = ["Pegelnullpunkt:", " 01.01.1980 ;300,10", " 01.01.1990 ;301,10", "Einheit: ;m³/s", "Werte:"]
    table = by_day([], lambda day: [f"{day:%d.%m.%Y} 00:00:00", str(flow(day)).replace(".", ",")], title)
    assert is_river(read(written(table, ";"), "cp1252"))
    with pytest.raises(InputError, match="°C"):
        read(written(table, ";").replace("m³/s", "°C"))


@pytest.mark.parametrize(
    "row",
    [
        "{d.year},{d:%j},{q}",
        "{d}  {q}",
        "{d:%Y%m%d}/1200 {q}",
        "{d.year} {d.month} {d.day} {q}",
        "8014\t{d.day}\t{d.month}\t{d.year}\t{q}",
    ],
)
def test_a_file_with_no_heading(read, row):
    assert is_river(read("\n".join(row.format(d=day, q=flow(day)) for day in DAYS)))


def test_readings_within_a_day_are_averaged(read):
    rows = [f"{day} {hour:02}:00,{flow(day) + hour / 12 - 0.75}" for day in DAYS for hour in (0, 6, 12, 18)]
    assert is_river(read("\n".join(["time,flow", *rows])))
    assert read("\n".join(["time,flow", *rows[:5], *rows[7:]])).gaps() == ((DAYS[1], DAYS[1]),)


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        *(
            (unit, 1000)
            for unit in ("L/s", "litres per second", "liter/detik", "lt/sn", "l s-1", "LPS", "升/秒")
        ),
        *((unit, 1) for unit in ("m3 s-1", "m^3/s", "cu.m/sec", "立方米每秒", "m3/det")),
        *((unit, 86.4) for unit in ("ML", "ML/d", "megalitres per day", "MLD")),
        ("l/min", 60_000),
        ("m3/h", 3600),
        ("m3/day", 86_400),
        ("MCM", 0.0864),
        ("万m³", 8.64),
        ("cusecs", 1 / CFS),
        # 1 m3/s is 86,400 m3 a day, which lies 0.864 mm deep on 100 km2.
        ("mm/day", 0.864),
        ("l/s/km²", 10),
    ],
)
def test_a_unit_is_used_wherever_it_is_stated(read, unit, factor):
    texts = (
        two_columns(f"Flow ({unit})", factor),
        two_columns("Value", factor, [f"Daily discharge in {unit}"]),
        two_columns("Flow", factor) + f"Unit: {unit}\n",
        written(by_day(["Date", "Flow", "Units"], lambda day: [day, flow(day) * factor, unit])),
    )
    assert [is_river(read(text, catchment_km2=100)) for text in texts] == [True] * 4


def test_a_monthly_volume_is_spread_over_its_own_days(read):
    record = read("\n".join(["Month,Inflow (MCM)", *(f"2003-{month:02},2.4192" for month in range(1, 13))]))
    assert cumecs(record)[:2] == pytest.approx([28 / 31, 1])


@pytest.mark.parametrize(
    ("heading", "title"),
    [
        *((f"Flow ({unit})", "") for unit in ("m3", "gpm", "1000 cfs", "'000 cusecs", "kg/s", "xyz")),
        ("Flow", "Unit: buckets"),
        ("Flow", "Discharge in cusecs or cumecs"),
        ("Kali (xyz)", ""),
        ("Kali", "Unit: buckets"),
        ("Flow liter/sekon", ""),
        ("Flow", "Values in gallons a minute"),
        ("Flow (cfs)", "Discharge in l/s"),
    ],
)
def test_a_doubtful_unit_is_asked_about(read, heading, title):
    text = two_columns(heading, 1000, [title])
    with pytest.raises(InputError, match="file_unit"):
        read(text)
    assert is_river(read(text, file_unit="l/s"))


def test_a_depth_needs_its_catchment(read):
    text = written(
        by_day(["date", "total_precipitation_sum", "streamflow"], lambda d: [d, 3, flow(d) * 0.864])
    )
    with pytest.raises(InputError, match=r"mm/day.*catchment_km2"):
        read(text)
    assert is_river(read(text, catchment_km2=100))


@pytest.mark.parametrize(
    "title", ["Annual rainfall 1500 mm", "Design flow 6 cfs", "Dates as dd/mm/yyyy", "Unit 2"]
)
def test_other_quantities_in_the_title_are_not_the_unit(read, title):
    assert read(two_columns("Flow", 1, [title])).unit is None


@pytest.mark.parametrize(
    ("headings", "title"),
    [
        (["site_no", "Date", "1_00065_00003"], ""),
        (["Zorp", "Date", "Water level (m)"], ""),
        (["ID", "Date", "Value"], "Daily water level"),
        (["ID", "Date", "Max flow"], ""),
    ],
)
def test_ids_and_levels_are_never_flows(read, headings, title):
    with pytest.raises(InputError, match="discharge"):
        read(written(by_day(headings, lambda day: ["01999999", day, level(day)], [title])))


def test_one_station_of_several(read):
    rows = [[name, day, of(day)] for name, of in (("Upper", level), ("Lower", flow)) for day in DAYS]
    text = written(([], ["Station", "Date", "Flow"], rows))
    with pytest.raises(InputError, match=r"station to one of 'Lower', 'Upper'"):
        read(text)
    assert is_river(read(text, station="lower"))


def test_a_column_by_its_number(read):
    text = written(by_day([], lambda day: [day, level(day), flow(day)]))
    with pytest.raises(InputError, match="columns 2, 3"):
        read(text)
    assert is_river(read(text, column=3))


def test_an_encoding_that_cannot_be_told(read):
    text = two_columns("Расход воды (л/с)", 1000, ["Река Малая, гидрологический пост"])
    with pytest.raises(InputError, match=r"energy\.river\.encoding"):
        read(text, "cp1251")
    assert is_river(read(text, "cp1251", encoding="cp1251"))


def test_a_code_of_nines_is_a_gap(read):
    text = two_columns("Flow").replace("2003-01-02,2.02", "2003-01-02,9999")
    assert read(text).gaps() == ((DAYS[1], DAYS[1]),)


@pytest.mark.parametrize(
    ("rows", "keys"),
    [
        (["Year," + ",".join(NEPALI), "2081," + ",".join(map(str, range(1, 13)))], {}),
        (["Month,2081", *(f"{name},{at}" for at, name in enumerate(NEPALI, 1))], {}),
        (["Month,Flow", *(f"{name} 2081,{at}" for at, name in enumerate(NEPALI, 1))], {}),
        (["Year (BS),Month,Flow", *(f"2081,{at},{at}" for at in range(1, 13))], {}),
        (["Year,Month,Flow", *(f"2081,{at},{at}" for at in range(1, 13))], {"calendar": "bikram-sambat"}),
    ],
)
def test_nepali_months(read, rows, keys):
    """Shrawan 2081 began on 16 July 2024, and the next year on 14 April 2025."""
    record = read("\n".join(rows), **keys)
    shrawan = (date(2024, 7, 16) - record.start).days
    assert list(record.values()[shrawan - 1 : shrawan + 1]) == [3, 4]
    assert record.start + timedelta(len(record.values())) == date(2025, 4, 14)


@pytest.mark.parametrize("form", ["{0.year}-{0.month:02}-{0.day:02}", "{0.day}/{0.month}/{0.year}"])
def test_days_show_their_calendar(read, form):
    from nepali_datetime import date as nepali

    rows = (f"{form.format(nepali.from_datetime_date(day))},{flow(day)}" for day in DAYS)
    assert is_river(read("\n".join(["Date,Flow", *rows])))
    assert read(two_columns("Flow").replace("2003-", "2059-")).start == date(2059, 1, 1)


def test_months_of_a_year_to_come_are_asked_about(read):
    text = "\n".join(["Year,Month,Flow", *(f"2078,{at},{at}" for at in range(1, 13))])
    with pytest.raises(InputError, match=r"energy\.river\.calendar"):
        read(text)
    assert read(text, calendar="gregorian").start == date(2078, 1, 1)
