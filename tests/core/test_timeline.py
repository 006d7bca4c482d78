from datetime import date
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from ledger.core.timeline import Timeline

TIMELINES = st.builds(
    Timeline,
    st.builds(date, st.just(2030), st.integers(1, 12), st.just(1)),
    st.integers(0, 40),
    st.integers(1, 4),
    st.integers(1, 12),
    st.sampled_from([1, 3, 6, 12]),
)


@given(TIMELINES)
def test_periods_cover_every_month_once_and_stay_inside_their_years(timeline):
    periods = timeline.periods
    assert (periods[0].start, periods[-1].end) == (0, timeline.months)
    assert all(before.end == after.start for before, after in pairwise(periods))
    for period in periods:
        assert period.months <= timeline.step_months
        for month in range(period.start, period.end):
            day = timeline.first_day(month)
            assert period.fiscal_year == day.year - (day.month < timeline.year_starts)
            assert period.year == timeline.operating_year(month)
            assert timeline.period_of(month) is period


@given(TIMELINES)
def test_columns_hold_every_period_once(timeline):
    for months in (timeline.step_months, 12):
        columns = timeline.columns(months)
        assert [index for column in columns for index in column.periods] == list(range(len(timeline.periods)))
        assert sum(column.operating_months for column in columns) == 12 * timeline.operating_years
        assert len({column.name for column in columns}) == len(columns)


def test_the_year_in_which_operation_starts_is_y1():
    years = Timeline(date(2030, 1, 1), 20, 1, 4).years
    assert [(year.name, year.last_day.isoformat(), year.operating_months) for year in years] == [
        ("C1", "2030-03-31", 0),
        ("C2", "2031-03-31", 0),
        ("Y1", "2032-03-31", 7),
        ("Y2", "2032-08-31", 5),
        ("End", "2032-08-31", 0),
    ]
