from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledger.core.errors import InputError
from ledger.files.columns import DateColumn, Numbers
from ledger.files.dates import parse_date
from ledger.files.numbers import parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("750", "750"),
        ("1,300", "1300"),
        ("1,75,000.00", "175000"),
        ("1 300", "1300"),
        ("1\u202f300,5", "1300.5"),
        ("1.300.000", "1300000"),
        ("0,125", "0.125"),
        ("１２．５", "12.5"),
        ("१२", "12"),
        ("−5", "-5"),
    ],
)
def test_a_number_alone(text, value):
    assert parse_number(text) == Decimal(value)


@pytest.mark.parametrize("text", ["", "nan", "inf", "1,2,3", "1 2", "5 lakh", "9" * 99, "1,0000"])
def test_what_is_not_plainly_a_number(text):
    with pytest.raises(ValueError, match="is ambiguous" if text == "1,0000" else "is not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    "text",
    [
        "2013-04-01",
        "1 April 2013",
        "Apr 2013",
        "2013年4月1日",
        "2013/4/1",
        "April 1st, 2013",
        "1-Apr-13",
        "20130401",
        "1er avril 2013",
        "2013-04-01 00:00:00",
    ],
)
def test_a_date_alone(text):
    assert parse_date(text) == date(2013, 4, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [("01/04/2013", "4 January 2013 or 1 April 2013"), ("2013-02-30", "not a date"), ("2013", "not a date")],
)
def test_what_is_not_plainly_a_date(text, message):
    with pytest.raises(ValueError, match=message):
        parse_date(text)


def column(kind, texts, *options):
    reader = kind("line {}".format, lambda: enumerate(texts, 1), *options)
    return [reader.read(text, line) for line, text in enumerate(texts, 1)]


def test_one_value_decides_for_the_column():
    assert [figure.value for figure in column(Numbers, ["1,250", "0,5"])] == [Decimal("1.25"), Decimal("0.5")]
    assert [figure.value for figure in column(Numbers, ["1,250", "0.5"])] == [1250, Decimal("0.5")]
    assert column(DateColumn, ["01/02/24", "13/02/24"])[0] == date(2024, 2, 1)
    assert column(DateColumn, ["01/02/24", "02/13/24"])[0] == date(2024, 1, 2)


def test_a_value_that_contradicts_the_column_is_refused():
    with pytest.raises(InputError, match="line 2: '0,5' does not fit the decimal point"):
        column(Numbers, ["0.5", "0,5"])
    with pytest.raises(InputError, match="line 2: '02/13/2024' does not fit the order"):
        column(DateColumn, ["13/02/2024", "02/13/2024"])


def test_what_stands_around_an_amount():
    assert column(Numbers, ["Rs. 1,75,000/-", "500.00 Dr", "45.00-", "($2)"]) == [
        (175000, "", "Rs"),
        (500, "debit", ""),
        (-45, "", ""),
        (-2, "", "$"),
    ]


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.text("0129.,-/ ()eE年月aprDr²१'", max_size=12))
def test_any_text_is_read_or_refused(text):
    with suppress(InputError):
        assert column(Numbers, [text])[0].value.is_finite()
    with suppress(InputError):
        assert 1800 <= column(DateColumn, [text])[0].year <= 2300


def dates(*texts, **settings):
    reader = DateColumn(str, lambda: enumerate(texts), **settings)
    return [str(reader.read(text, 1)) for text in texts]


@pytest.mark.parametrize(
    "text", ["2081-04-01", "2081/4/1", "20810401", "1 Shrawan 2081", "२०८१ साउन १ गते", "2081.04.01 B.S."]
)
def test_a_date_of_bikram_sambat(text):
    assert dates(text, calendar="auto") == ["2024-07-16"]


def test_a_nepali_month_may_have_32_days_and_the_column_has_one_calendar():
    assert dates("32/04/2081", "01/01/2082", calendar="auto") == ["2024-08-16", "2025-04-14"]
    assert dates("2069-01-01", "2070-01-01", calendar="auto") == ["2012-04-13", "2013-04-14"]
    assert dates("2069-01-01", calendar="auto") == ["2069-01-01"]
    assert dates("2081-04-01") == ["2081-04-01"]


@pytest.mark.parametrize(
    ("text", "message"),
    [("2084-01-01", "last settled year"), ("15/04/81", "1981, or in 2081"), ("Mar 22", "has no year")],
)
def test_dates_that_are_asked_about(text, message):
    with pytest.raises(InputError, match=message):
        dates(text, calendar="auto", may_be_months=False)


def test_a_year_that_is_given_completes_the_dates():
    assert dates("Mar 22", "25/03", year=2025) == ["2025-03-22", "2025-03-25"]
