"""A traced book, on two periods."""

from datetime import date

import pytest

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import is_nil, positive
from ledger.core.book import Book
from ledger.core.graph import Graph
from ledger.core.journal import Journal
from ledger.core.timeline import Timeline
from ledger.core.traced import traced
from ledger.core.traced_book import TracedCurrency

TIMELINE = Timeline(date(2030, 1, 1), 12, 2, 1)


@pytest.fixture
def graph():
    return Graph(money_scale=100)


def sum_of(graph, value):
    return traced(graph, graph.cell(graph.declare(value, value), 0, value), 100, 1)


def test_a_total_follows_a_posting_into_a_period_that_was_already_read(graph):
    journal = Journal(Book(TIMELINE, TracedCurrency("USD", graph)))
    first, second = TIMELINE.periods[1:3]
    journal.open(first)
    journal.post("sale", a.CASH, a.ENERGY_SALES, sum_of(graph, 5.0), ("",))
    journal.open(second)
    assert m.REVENUE.read(journal.book, range(1, 3)).figure == 500
    journal.open(first)
    journal.post("late", a.CASH, a.ENERGY_SALES, sum_of(graph, 2.0), ("",))
    journal.open(second)
    assert m.REVENUE.read(journal.book, range(1, 3)).figure == 700


def test_only_what_no_input_could_wake_is_nil(graph):
    idle = positive(sum_of(graph, -3.0))
    assert idle.figure == 0
    assert not is_nil(idle)
    assert is_nil(idle * 0)


def test_taking_a_plain_number_pins_the_inputs_behind_it(graph):
    pinned, free = sum_of(graph, 1.0), sum_of(graph, 2.0)
    assert float(pinned + pinned) == 200
    assert pinned.node in graph.pinned
    assert free.node not in graph.pinned
