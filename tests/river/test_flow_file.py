from calendar import month_abbr, monthrange
from datetime import date, timedelta
from hashlib import sha256

import openpyxl
import pytest

from ledger.assumptions.flows.file import embed_flow_record
from ledger.assumptions.river import River
from ledger.core.errors import InputError

DAYS = [(date(2003, 7, 1) + timedelta(count), count + 0.5) for count in range(366)]
DAILY = ("2003-07-01", "day", " ".join(str(flow) for _, flow in DAYS))
MONTHS = [(1965 + count // 12, count % 12 + 1, count + 1) for count in range(24)]
MONTHLY = ("1965-01-01", "month", " ".join(map(str, range(1, 25))))


def daily(heading="date,flow", row="{day},{flow}"):
    rows = (row.format(day=day, flow=flow, comma=str(flow).replace(".", ",")) for day, flow in DAYS)
    return "\n".join([heading, *rows, ""])


def monthly(heading, row):
    rows = (
        row.format(first=date(y, m, 1), last=date(y, m, monthrange(y, m)[1]), flow=q) for y, m, q in MONTHS
    )
    return "\n".join([heading, *rows, ""])


def grid(names=month_abbr[1:], years=("1965", "1966")):
    rows = [[year, *range(12 * at + 1, 12 * at + 13), 99] for at, year in enumerate(years)]
    return "\n".join(
        ",".join(map(str, row)) for row in [["Year", *names, "Annual"], *rows, ["Mean"] + [7] * 13]
    )


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        if text is not None:
            (tmp_path / "flows").write_text(text, encoding="utf-8")
        return embed_flow_record({"file": "flows", **keys}, tmp_path)["record"]

    return read


def series(record):
    return record["start"], record["step"], record["flows"]


@pytest.mark.parametrize(
    "text",
    [
        daily(),
        daily(""),
        daily("Datum;Abfluss", "{day:%d.%m.%Y};{comma}"),
        daily("Gauge 7\nOpened,1999-01-01\n\nDate,Flow", "{day:%m/%d/%Y},{flow}") + "Mean,183\n",
        daily("No,Date,Stage,Discharge,Flag", "1,{day:%d-%b-%y},2.2,{flow},A"),
        daily("Year,Month,Day,Q", "{day.year},{day.month},{day.day},{flow}"),
        daily("日期,流量", "{day.year}年{day.month}月{day.day}日,{flow}"),
        "\n".join(["date,flow", *daily("").split()[::-1]]),
        "\n".join(["date,flow", *(f"{37803 + int(flow)},{flow}" for _, flow in DAYS)]),
    ],
    ids=lambda text: text[:30],
)
def test_daily_layouts(read, text):
    assert series(read(text)) == DAILY


@pytest.mark.parametrize(
    "text",
    [
        monthly("month,flow", "{first:%Y-%m},{flow}"),
        monthly("month,flow", "{first:%b-%y},{flow}"),
        monthly("date,flow", "{last},{flow}"),
        monthly("year,month,flow", "{first.year},{first.month},{flow}"),
        monthly("Year,Month,Flow", "{first.year},{first:%B},{flow}").replace("\n1965,F", "\n,F"),
        grid(),
        grid(range(1, 13)),
        grid([f"{month}月" for month in range(1, 13)]),
    ],
    ids=lambda text: text[:30],
)
def test_monthly_layouts(read, text):
    assert series(read(text)) == MONTHLY


def test_a_grid_of_water_years(read):
    text = grid(month_abbr[6:] + month_abbr[1:6], ("1965-66", "1966-67"))
    assert series(read(text)) == ("1965-06-01", *MONTHLY[1:])


@pytest.mark.parametrize("title", ["# Daily values", "A title typed above it"])
def test_a_usgs_file_states_its_unit(read, title):
    heading = f"{title}\nagency_cd\tsite_no\tdatetime\t1_00065_00003\t2_00060_00003\t2_00060_00003_cd"
    record = read(daily(f"{heading}\n5s\t15s\t20d\t14n\t14n\t10s", "USGS\t01022000\t{day}\t3.1\t{flow}\tA"))
    assert (series(record), record["unit"]) == (DAILY, "cfs")


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("date,flow", None),
        ("date,Q (m³/s)", "m3/s"),
        ("date,flow_cfs", "cfs"),
        ("date,flow\n,l/s", "l/s"),
        ("Discharge in cusecs\ndate,flow", "cfs"),
    ],
)
def test_stated_units(read, heading, unit):
    assert read(daily(heading)).get("unit") == unit


def test_a_workbook(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Intake")
    for row in [("Date", "Flow"), *DAYS]:
        sheet.append(row)
    book.save(tmp_path / "flows")
    assert series(read(None)) == DAILY
    book.copy_worksheet(sheet)
    book.save(tmp_path / "flows")
    with pytest.raises(InputError, match=r"Set energy\.river\.sheet"):
        read(None)
    assert series(read(None, sheet="intake")) == DAILY


@pytest.mark.parametrize("row", ["", *(f"2003-07-02,{gap}" for gap in ("", "Ice", "-999", "NaN", "#DIV/0!"))])
def test_a_gap_is_marked_and_zero_is_kept(read, row):
    text = daily().replace("2003-07-02,1.5", row).replace("03,2.5", "03,0")
    assert read(text)["flows"].startswith("0.5 - 0 3.5 ")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2003-07-01,1.5", "line 3: 2003-07-01 is given twice, here and on line 2"),
        ("2003-07-32,1.5", "line 3: .* is not a date"),
        ("1003-07-02,1.5", "line 3: .* is not a date"),
        ("2003,1.5", "line 3: .* is not a date"),
        ("2003-07-02,#REF!", "line 3: .* is a spreadsheet's error"),
        (",1.5", "line 3: .* is not a date"),
        ("2003-07-02,1O.5", "line 3: .* is not a number"),
        ("2003-07-02,1,150", "line 3: the row has more cells"),
        ("2003-07-02,Nil", "line 3: .* Write 0"),
    ],
)
def test_a_bad_row_is_named(read, row, message):
    with pytest.raises(InputError, match=message):
        read(daily().replace("2003-07-02,1.5", row))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "no such file"),
        ("flow\n1\n2\n", "no dated flows"),
        (daily().split("2004-05-01")[0], "no flow for May, June in any year"),
        (daily(row="{day},"), "no flows beside its dates"),
        (daily("date,level"), "no column of flows"),
        (daily("date,Inflow (gal/min)"), "Set energy.river.file_unit"),
        (grid(years=("1", "2")), "is not a year"),
        (grid(years=("1965", "1965")), "given twice"),
        (monthly("year,month,flow", "{first.year},13,{flow}"), "is not a date"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_cannot_be_used(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "name", "value", "expected"),
    [
        (daily("date,Upper,Lower", "{day},{day.day},{flow}"), "column", "lower", DAILY),
        (monthly("date,flow", "{first:%d/%m/%Y},{flow}"), "date_order", "dmy", MONTHLY),
        (monthly("date;flow", "{first};{flow},000"), "decimal_mark", ",", MONTHLY),
    ],
    ids=["column", "date_order", "decimal_mark"],
)
def test_a_key_settles_what_the_file_leaves_open(read, text, name, value, expected):
    with pytest.raises(InputError, match=f"Set energy.river.{name}"):
        read(text)
    assert series(read(text, **{name: value})) == expected


def test_a_plan_is_whole_without_its_file(tmp_path):
    path = tmp_path / "flows.csv"
    path.write_bytes(daily().encode("utf-16"))
    table = {"file": "flows.csv", "net_head_m": 40, "design_flow": 9, "efficiency": "85%"}
    river = River.model_validate(embed_flow_record(table, tmp_path))
    assert "record" not in table
    assert river.record.sha256 == sha256(path.read_bytes()).hexdigest()
    path.unlink()
    stored = river.model_dump(mode="json", exclude_none=True)
    assert River.model_validate(embed_flow_record(stored, tmp_path)) == river
