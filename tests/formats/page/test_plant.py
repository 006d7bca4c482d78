"""An operating plant whose names and memos are awkward."""

from decimal import Decimal

import pytest

from tests.formats.page.pages import (
    AWKWARD,
    LOAN,
    amounts,
    cell,
    cells_that_disagree,
    charts_of,
    import_costs,
    number,
    opened,
    record,
    text_of,
    written,
)
from tests.projects import command, command_json

NAME = " ".join(AWKWARD)
# More entries than the page lists at once.
COSTS = [(name.replace("\n", " "), name, Decimal(at + 1) / 100) for at, name in enumerate(AWKWARD * 50)]


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    identity, loans = {"name": NAME, "id": "plant", "currency": "USD"}, {AWKWARD[1]: LOAN["loans"]["bank"]}
    db = record(folder, project=identity, loans=loans)
    command("approve", *db)
    import_costs(folder, db, COSTS)
    command("close", "2030-08", *db)
    return written(folder / "plant.html", "--book", "actual", *db), db


def test_names_and_memos_stay_text_and_sum_rightly(plant, visit):
    page = visit(plant[0])
    assert page.locator("h1").text_content().split() == NAME.split()
    assert page.locator("script").count() == 2
    for name in {name for name, _, _ in COSTS}:
        row = page.locator("#tables-costs .scroll tr").filter(has_text=name)
        dialog = opened(page, row.locator("td").last)
        assert sum(amounts(dialog.locator(".entry"))) == sum(
            amount for own, _, amount in COSTS if own == name
        )
        assert {" ".join(memo.split()) for memo in dialog.locator(".memo").all_text_contents()} == {name}
        assert name in dialog.locator(".posting").first.text_content()
        page.keyboard.press("Escape")


def test_a_long_list_comes_in_parts_that_always_add_up(plant, visit):
    page = visit(plant[0])
    dialog = opened(page, cell(page, "variance-profit_loss", "operating_cost", "Actual"))
    whole, more = sum(amount for _, _, amount in COSTS), dialog.locator("button.part")
    assert sum(amounts(dialog.locator(".entry")) + amounts(more)) == whole
    more.click()
    assert dialog.locator(".entry").count() == len(COSTS)
    assert sum(amounts(dialog.locator(".entry"))) == number(dialog.locator(".figure").inner_text()) == whole


def test_the_figures_of_all_three_books_are_what_their_entries_add_up_to(plant, visit):
    count, faults = cells_that_disagree(visit(plant[0]))
    assert count > 400
    assert not faults


def test_it_has_variance_the_forecast_and_the_certificate(plant):
    path, db = plant
    certificate, text = command_json("covenants", *db, status=1), text_of(path)
    assert {"monthly-operating_cost", "forecast-cash-flow", "forecast-cover"} <= set(charts_of(path))
    assert "Actual books to 2030-08-31" in text
    signed = text.rpartition("Covenant certificate at 2030-08-31")[2].partition("Signature")[0]
    assert all(each["working"] in signed for each in certificate["covenants"])
    assert "A default level is breached" in signed
    assert certificate["head"]["hash"] in signed


def test_the_certificate_is_printed_on_a_page_of_its_own(plant, visit):
    page = visit(plant[0], media="print")
    breaks = page.locator("#certificate, #certificate + section").evaluate_all(
        "sections => sections.map(section => getComputedStyle(section).breakBefore)"
    )
    assert breaks == ["page", "page"]


def test_a_plant_in_default_opens_with_that_and_not_with_its_plan(plant):
    path, db = plant
    forecast = command_json("forecast", "--no-record", *db)
    page = written(path.with_name("plan.html"), *db)
    text = text_of(page)
    order = [
        "A default level is breached",
        f"against the baseline's {forecast['baseline']['indicators']['firr']:.2%}",
        "For the whole life",
        "Bridge: what each change did",
        "Financially feasible",
    ]
    assert sorted(order, key=text.index) == order
    assert '<p class="good">Financially feasible' not in page.read_text("utf-8")
