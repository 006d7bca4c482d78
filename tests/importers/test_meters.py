from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from ledger.core.errors import InputError
from ledger.importers.comparison import Status, compare
from ledger.importers.given_columns import load_columns
from ledger.importers.meters import MeterOptions, read_readings, refuse_overlap


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "meter.csv").write_text(text, "utf-8")
        return read_readings(tmp_path / "meter.csv", MeterOptions(**options))

    return read


def figures(readings):
    return [(str(entry.date), entry.postings[0].amount) for entry in readings.entries]


def test_nil_is_a_reading_and_a_blank_or_missing_month_is_a_gap(read):
    readings = read(
        "Month,Nepali month,Generation (kWh),Revenue (NPR)\n"
        "Jul-2023,2080/03,601.23,9\nAug-2023,2080/04,0,0\nSep-2023,2080/05,,\nDec-2023,2080/08,5,1\nTotal,,606.23,10\n"
    )
    assert figures(readings) == [("2023-07-31", 601230), ("2023-08-31", 0), ("2023-12-31", 5000)]
    assert [posting.account for posting in readings.entries[0].postings] == [
        "Energy:Saleable:Sold:metered",
        "Energy:Generated",
    ]
    assert sorted(readings.gaps) == [
        ("line 4", "no reading for 2023-09"),
        ("line 5", "no reading for 2023-10 to 2023-11"),
    ]
    assert (readings.energy_kwh, len(readings.skipped)) == (Decimal("606.23"), 1)


@pytest.mark.parametrize(
    ("heading", "energy_wh"),
    [
        ("kWh", 1_500),
        ("Units generated", 1_500),
        ("Energy in MWh", 1_500_000),
        ("generation_mwh", 1_500_000),
        ("Export (MU)", 1_500_000_000),
        ("Generation (Lakh kWh)", 150_000_000),
        ("上网电量（万kWh）", 15_000_000),
        ("发电量(万千瓦时)", 15_000_000),
    ],
)
def test_units(read, heading, energy_wh):
    assert figures(read(f"Date,{heading}\n2024-01-05,1.5\n")) == [("2024-01-05", energy_wh)]


def test_what_was_sold_is_preferred_unless_a_column_is_chosen(read):
    text = "Year,Month,Gross generation (kWh),Export (kWh)\n2024,Jan,10,9\n"
    assert figures(read(text)) == [("2024-01-31", 9000)]
    assert figures(read(text, column="gross generation (kWh)")) == [("2024-01-31", 10000)]


def test_a_register_read_on_the_first_closes_the_month_before(read):
    readings = read("Date,Reading (kWh),MF\n2024-03-01,13,2000\n2024-02-01,12.5,2000\n2024-01-01,10,2000\n")
    assert figures(readings) == [("2024-01-31", 5_000_000), ("2024-02-29", 1_000_000)]
    assert readings.entries[0].memo == "(12.5 − 10) × 2,000 kWh"


def test_each_meter_has_its_own_register(read):
    text = "Date,Meter,Reading\n2024-01-05,A,1\n2024-01-05,B,50\n2024-01-06,A,3\n2024-01-06,B,51\n"
    readings = read(text, unit="MWh", multiplier=Decimal(1))
    assert figures(readings) == [("2024-01-06", 2_000_000), ("2024-01-06", 1_000_000)]
    assert len({entry.key for entry in readings.entries}) == 2


def test_reading_again_is_safe(read):
    live = read("Month,kWh\n2024-01,5\n2024-02,6\n").entries
    again = read("Month,MWh\nJan 2024,0.005\nFeb 2024,0.007\nMar 2024,0.008\n")
    assert [verdict.status for verdict in compare(again.entries, live)] == [
        Status.DUPLICATE,
        Status.CHANGED,
        Status.NEW,
    ]
    refuse_overlap(again, live)
    with pytest.raises(InputError, match="2024-02 already has readings by month"):
        refuse_overlap(read("Date,kWh\n2024-02-10,1\n"), live)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Date,Reading (kWh),MF\n2024-01-05,9,1\n2024-01-06,8,1\n",
            "line 3: the register runs backwards",
        ),
        (
            "Date,Reading (kWh)\n2024-01-05,8\n2024-01-06,9\n",
            "line 3: the register needs one multiplier",
        ),
        ("Date,Generation\n2024-01-05,9\n", "line 2: 'Generation' has no unit"),
        ("Date,kWh\n2024-01-05,-9\n", "line 2: '-9' is not a reading"),
        ("Date,kWh\n2024-01-05,9\n2024-01-05,9\n", "line 3: 2024-01-05 already has a reading"),
        ("Date,kWh\n2024-01-32,9\n", "line 2: '2024-01-32' is not a date"),
        ("Month,kWh\n2085/03,9\n", "Bikram Sambat"),
        ("Date,Rain\n2024-01-05,9\n", "no heading with a date and an energy"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_unit_beside_the_figure(read):
    assert figures(read("Date,Generation\n2024-01-05,1.5 MWh\n")) == [("2024-01-05", 1_500_000)]


def log(heading, values, minutes=60, first=0):
    start = datetime(2025, 3, 14)
    stamps = (start + timedelta(minutes=minutes * step) for step in range(first, first + len(values)))
    return f"{heading}\n" + "".join(
        f"{at:%Y-%m-%d %H:%M},{value}\n" for at, value in zip(stamps, values, strict=True)
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (log("Time,Export (kWh)", [10] * 24 + [5] * 24), {}),
        (log("Time,Export (kWh)", [2.5] * 96 + [1.25] * 96, 15, first=1), {}),
        (
            log("Date,Time,Export (kWh)", [10] * 24 + [5] * 24)
            .replace(" 0", ",0")
            .replace(" 1", ",1")
            .replace(" 2", ",2"),
            {},
        ),
        (log("Time,Power (kW)", [10] * 96 + [5] * 96, 15), {"column": "Power (kW)"}),
        (
            log("Time,Reading (kWh)", [*range(100, 220, 5), *(220 + 2.5 * n for n in range(25))]),
            {"multiplier": Decimal(2)},
        ),
        (
            log("Time,Reading (kWh)", [*range(10, 241, 10), *range(5, 121, 5)], first=1),
            {"multiplier": Decimal(1)},
        ),
        (
            "Date,Block,Export (kWh)\n2025-03-14,1,140\n2025-03-14,2,100\n2025-03-15,1,90\n2025-03-15,2,30\n",
            {},
        ),
    ],
    ids=["hours", "stamped at the end", "a column of times", "power", "register", "daily counter", "blocks"],
)
def test_a_log_is_summed_by_day(read, text, options):
    readings = read(text, **options)
    assert (figures(readings), readings.gaps) == ([("2025-03-14", 240_000), ("2025-03-15", 120_000)], [])


def test_a_day_that_lacks_some_hours_is_reported(read):
    readings = read(log("Time,Export (kWh)", [10] * 23 + [""] + [5] * 2))
    assert [reason for _, reason in readings.gaps] == [
        "2025-03-14 has 23 of its 24 readings",
        "2025-03-15 has 2 of its 24 readings",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (log("Time,Export (kWh)", range(9000, 9480, 10)), "only rises"),
        (log("Time,Generation (kWh)", [*range(0, 120, 10)] * 2, 120), "rises from nil through each day"),
        (log("Time,Import kWh,Export kWh", [f"{n},7" for n in range(9)]), "stands still"),
        (log("Time,kWh", [1, 3, 2]) + "2025-03-14 02:00,2\n", "already has a reading, on line 4"),
        ("Date,kWh\nMar 22,9\nMar 23,8\n", "has no year"),
        ("Date,kWh\n2024-01-05,#N/A\n", "error value"),
        ("Date,Generation (kWh),Sent\n2024-01-05,100,97\n", "look like those of the energy"),
    ],
)
def test_what_may_not_be_energy_is_asked_about(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_months_may_rise_with_the_season_and_have_short_years(read):
    readings = read("Date,Generation (kWh)\nMar-22,1\nApr-22,2\nMay-22,3\nJun-22,4\nJul-22,5\n")
    assert figures(readings)[-1] == ("2022-07-31", 5000)


@pytest.mark.parametrize("months", [("2081/03", "2081/04"), ("Asar 2081", "साउन २०८१")])
def test_a_nepali_month_is_dated_at_its_own_end(read, months):
    readings = read("Month,kWh\n{},9\n{},8\n".format(*months))
    assert (figures(readings), readings.gaps) == ([("2024-07-15", 9000), ("2024-08-16", 8000)], [])


@pytest.mark.parametrize("heading", ["Unit: MWh\nDate,Generation", "Date,Generation\n,MWh"])
def test_a_unit_in_the_title_or_under_the_heading(read, heading):
    assert figures(read(f"{heading}\n2024-01-05,1.5\n")) == [("2024-01-05", 1_500_000)]
    with pytest.raises(InputError, match="different units"):
        read(f"{heading}\n2024-01-05,1.5\n", unit="kWh")


def test_several_columns_may_be_added(read, tmp_path):
    (tmp_path / "map.toml").write_text('[columns]\nenergy = ["Unit 1 (kWh)", "Unit 2 (MWh)"]')
    text = "Date,Unit 1 (kWh),Unit 2 (MWh)\n2024-01-05,7,2\n"
    assert read(text, mapped=load_columns(tmp_path / "map.toml")).energy_kwh == 2007
