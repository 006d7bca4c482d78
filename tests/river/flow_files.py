"""One invented river, in the shapes in which agencies and consultants give flows."""

from calendar import month_abbr, monthrange
from datetime import date, timedelta

DAYS = [date(2003, 1, 1) + timedelta(count) for count in range(365)]
MONTHS = range(1, 13)
CFS = 0.3048**3


def flow(day):
    """In m3/s. No two days are alike, so that a value out of its place shows."""
    return day.month + day.day / 100 + 1


def level(day):
    return round(0.4 + flow(day) / 7, 2)


def by_day(headings, row, title=(), days=DAYS):
    return list(title), headings, [row(day) for day in days]


def in_month(month, value, width=31):
    days = range(1, monthrange(2003, month)[1] + 1)
    return [*(value(date(2003, month, day)) for day in days), *[""] * (width - len(days))]


def hydat():
    title = ["Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)"]
    rows = [["08XX001", at, f"{d:%Y/%m/%d}", of(d), "B"] for at, of in ((1, flow), (2, level)) for d in DAYS]
    return title, ["ID", "PARAM", "Date", "Value", "SYM"], rows


def usgs_new():
    headings = [
        "monitoring_location_id",
        "parameter_code",
        "statistic_id",
        "time",
        "value",
        "unit_of_measure",
    ]
    series = (("00060", lambda day: flow(day) / CFS, "ft^3/s"), ("00065", level, "ft"))
    rows = [["USGS-01999999", code, "00003", d, of(d), unit] for code, of, unit in series for d in DAYS]
    return [], [*headings, "last_modified"], [[*row, "2025-03-10 21:00:00+00:00"] for row in rows]


def ana():
    headings = [
        "EstacaoCodigo",
        "NivelConsistencia",
        "Data",
        "Media",
        *(f"Vazao{d:02}" for d in range(1, 32)),
    ]
    rows = [
        [56000001, checked, f"01/{month:02}/2003", 9, *in_month(month, of)]
        for month in MONTHS
        for checked, of in ((1, level), (2, flow))
    ]
    title = ["NivelConsistencia: 1 = Bruto 2 = Consistido", "Status: 0 = Branco 4 = Régua Seca"]
    return title, headings, rows[::-1]


def days_by_month(of=flow, title="Mean daily discharge in m3/s"):
    rows = [
        [day, *values] for day, values in enumerate(zip(*(in_month(m, of) for m in MONTHS), strict=True), 1)
    ]
    return ["Station number: 999", "Year: 2003", title], ["Day", *month_abbr[1:]], rows


# Each is its title, its headings and its rows.
DAILY = {
    "plain": by_day(
        ["No", "Date", "Stage (m)", "Flow (l/s)", "Flag"],
        lambda d: [d.toordinal(), d, level(d), round(1000 * flow(d)), "A"],
    ),
    "usgs": by_day(
        ["agency_cd", "site_no", "datetime", "1_00065_00003", "2_00060_00003", "2_00060_00003_cd"],
        lambda d: ["USGS", "01999999", d, level(d), flow(d) / CFS, "A"],
    ),
    "usgs new": usgs_new(),
    "hydat": hydat(),
    "hydat by month": (
        [],
        ["STATION_NUMBER", "YEAR", "MONTH", "MONTHLY_MEAN", *(f"FLOW{d}" for d in range(1, 32))],
        [["08XX001", 2003, month, 9, *in_month(month, flow)] for month in MONTHS],
    ),
    "ana": ana(),
    "dhm": days_by_month(),
    "grdc": by_day(
        ["YYYY-MM-DD", "hh:mm", "Original", "Calculated", "Flag"],
        lambda d: [d, "--:--", f"{flow(d):.3f}", "-999.000", -999],
        ["# Title: GRDC STATION DATA FILE", "# Catchment area (km²): 510", "# Unit: m³/s"],
    ),
    "nve": by_day(
        ["Tidspunkt", "Vannføring (m³/s)", "Korrigert", "Kontrollert"],
        lambda d: [f"{d} 11:00:00Z", flow(d), 0, 3],
    ),
    "camels": by_day([], lambda d: ["01999999", d.year, f"{d:%m}", f"{d:%d}", flow(d) / CFS, "A"]),
    "parts": by_day(
        ["Year", "Month", "Day", "Level", "Q (ML)"],
        lambda d: [d.year, d.month, d.day, level(d), flow(d) * 86.4],
    ),
    "long": (
        [],
        ["Date", "Variable", "Value", "Unit"],
        [[d, *row] for d in DAYS for row in (("Discharge", 1000 * flow(d), "l/s"), ("Stage", level(d), "m"))],
    ),
}


def third(month, part):
    return month + part / 10


THIRDS = [third(day.month, min((day.day + 9) // 10, 3)) for day in DAYS]
_PARTS = list(enumerate(("I", "II", "III"), 1))
TEN_DAILY = {
    "years across": (
        ["Ten-daily discharge in cumecs"],
        ["Month", "Period", "2003", "Average"],
        [[month_abbr[m] * (at == 1), name, third(m, at), 7.5] for m in MONTHS for at, name in _PARTS],
    ),
    "one label": (
        [],
        ["Period", "2003"],
        [[f"{month_abbr[m]}-{name}", third(m, at)] for m in MONTHS for at, name in _PARTS],
    ),
    "a row each": (
        [],
        ["Year", "Month", "Ten-daily", "Flow"],
        [[2003, m, at, third(m, at)] for m in MONTHS for at, _ in _PARTS],
    ),
    "dated": (
        [],
        ["Date", "Flow"],
        [[date(2003, m, 10 * at - 9), third(m, at)] for m in MONTHS for at, _ in _PARTS],
    ),
    "36 across": (
        [],
        ["Year", *(f"{month_abbr[m]} {name}" for m in MONTHS for _, name in _PARTS)],
        [[2003, *(third(m, at) for m in MONTHS for at, _ in _PARTS)]],
    ),
    "two rows of headings": (
        [],
        ["Year", *(month_abbr[m] * (at == 1) for m in MONTHS for at, _ in _PARTS)],
        [
            ["", *(name for _ in MONTHS for _, name in _PARTS)],
            [2003, *(third(m, at) for m in MONTHS for at, _ in _PARTS)],
        ],
    ),
    "months across": (
        [],
        ["年份", "旬", *(f"{m}月" for m in MONTHS)],
        [
            [2003, name, *(third(m, at) for m in MONTHS)]
            for at, name in enumerate(("上旬", "中旬", "下旬"), 1)
        ],
    ),
}


def written(table, delimiter=",", width=0):
    title, headings, rows = table
    lines = (delimiter.join(str(cell).rjust(width) for cell in row) for row in (headings, *rows) if row)
    return "\n".join([*title, *lines, ""])
