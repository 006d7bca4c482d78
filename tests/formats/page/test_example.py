"""The page of the AHEC example, in a browser."""

import re
from decimal import Decimal

import pytest

from tests.formats.page.pages import (
    amounts,
    cell,
    cells_that_disagree,
    charts_of,
    number,
    opened,
    text_of,
    written,
)
from tests.projects import AHEC, command_json

A4_TEXT_PIXELS = round(186 / 25.4 * 96)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ahec")
    result = command_json("run", AHEC, "--db", folder / "ledger.db")
    return written(folder / "appraisal.html", "--db", folder / "ledger.db"), result


def test_it_is_one_small_file_that_leads_with_the_verdict(example):
    path, result = example
    source, text = path.read_text("utf-8"), text_of(path)
    assert path.stat().st_size < 3_000_000
    assert "default-src 'none'" in source
    assert not re.search(r"https?:|@import|\bsrc=", source.partition('<script id="trace-data"')[0])
    # Two years of construction and five of operation leave 2.32 lakh to recover from the sixth's 220.74.
    order = [
        result["head"]["hash"],
        result["verdict"]["text"],
        "15.74%",
        "Sources (INR lakh)",
        "repaid quarterly over 12 years",
        "Downside cases",
        result["warnings"][0],
        "Payback: 7.01 years",
        "Form B.6",
    ]
    assert sorted(order, key=text.index) == order
    assert charts_of(path) == [
        "cash-flow",
        "cover",
        "build-up",
        "balance-sheet",
        "tornado",
        "tornado-equity_irr",
        "tornado-dscr_min",
        "spider",
        "break-even",
    ]
    assert all(table["title"] in text for table in result["tables"].values())
    assert all(note in text for note in result["tables"]["form_b1"]["notes"])


def test_names_are_words_and_years_have_their_calendar(example):
    text = text_of(example[0])
    assert "Running cost: O&M" in text and "Grant: capital subsidy" in text
    assert "Y1 2015/16" in text and "Y10 2024/25" in text.partition("Build-up of the tariff")[2][:400]
    assert "assets.building.takes_idc" in text


def test_the_reader_chooses_the_tornado_and_none_has_a_blank_row(example, visit):
    page = visit(example[0])
    shown = page.locator(".choices figure:visible")
    assert "Interest rate" not in shown.locator("svg").text_content()
    assert "no effect on this figure: Interest rate" in shown.inner_text()
    for choice in ("Equity IRR", "Minimum DSCR"):
        page.locator(".choices label", has_text=choice).click()
        assert shown.locator("h3").inner_text() == f"Sensitivity: {choice}"
        assert "Interest rate" in shown.locator("svg").text_content()


def test_the_first_printed_page_holds_the_credit_summary(example, visit):
    page = visit(example[0], width=A4_TEXT_PIXELS, media="print")
    assert page.locator("#summary").evaluate("box => box.offsetTop + box.offsetHeight") < 267 / 25.4 * 96
    assert page.locator("#review").evaluate("box => getComputedStyle(box).breakBefore") == "page"


def test_ids_are_unique_and_every_reference_has_one(example):
    source = example[0].read_text("utf-8")
    ids = re.findall(r' id="([^"]+)"', source)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:url\(|href=")#([^)"]+)', source)) <= set(ids)


def test_a_total_opens_to_its_rows_and_a_row_to_its_entries(example, visit):
    path, result = example
    page, table = visit(path), result["tables"]["profit_loss"]
    y2 = {row["key"]: Decimal(str(row["values"][table["columns"].index("Y2")])) for row in table["rows"]}
    dialog = opened(page, cell(page, "tables-profit_loss", "profit_before_tax", "Y2"))
    keys = ("ebit", "loan_interest", "working_capital_interest", "profit_before_tax")
    assert amounts(dialog) == [y2[key] for key in keys]

    dialog.get_by_text("Interest on term loans").click()
    entries = dialog.locator(".entry")
    assert entries.count() == 4
    assert sum(amounts(entries)) == number(dialog.locator(".figure").inner_text()) == y2["loan_interest"]
    assert "× 13%" in entries.first.inner_text()

    dialog.get_by_text("Back").click()
    assert "Profit before tax" in dialog.locator("h2").inner_text()


def test_the_keyboard_opens_a_ratio_and_comes_back(example, visit):
    page = visit(example[0])
    page.locator("#tables-cover td[tabindex]").focus()
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    page.wait_for_selector("dialog[open]")
    cash, service = amounts(page.locator("dialog"))
    assert round(cash / service, 2) == Decimal("1.35")
    page.keyboard.press("Escape")
    assert page.locator(":focus").inner_text() == "1.35"


def test_a_headline_opens_down_to_the_journal(example, visit):
    page = visit(example[0])
    dialog = opened(page, page.locator(".figures button", has_text="Minimum DSCR"))
    for label in ("Y1", "Debt service"):
        dialog.locator("button.part", has_text=label).first.click()
    assert sum(amounts(dialog.locator(".entry"))) == number(dialog.locator(".figure").inner_text())


def test_the_figures_are_what_their_entries_add_up_to(example, visit):
    count, faults = cells_that_disagree(visit(example[0]), unit=100_000)
    assert count > 1000
    assert not faults


def test_on_a_phone_only_tables_scroll_and_their_labels_stay(example, visit):
    page = visit(example[0], width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    label = page.locator("#tables-profit_loss [data-row=revenue] th")
    before = label.bounding_box()["x"]
    cell(page, "tables-profit_loss", "revenue", "Y30").scroll_into_view_if_needed()
    assert page.locator("#tables-profit_loss .scroll").evaluate("box => box.scrollLeft") > 1000
    assert label.bounding_box()["x"] == before


def test_on_paper_every_column_is_there_and_fits(example, visit):
    page = visit(example[0], width=A4_TEXT_PIXELS, media="print")
    blocks, whole = (
        page.locator(f"#tables-form_b1 {part} tbody tr:first-child td") for part in (".block", ".scroll")
    )
    assert blocks.all_inner_texts() == whole.all_text_contents()
    assert blocks.last.is_visible()
    assert not whole.last.is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_PIXELS + 1
    clipped = (
        "cells => cells.filter(cell => cell.scrollWidth > cell.clientWidth + 1).map(cell => cell.textContent)"
    )
    assert page.locator(".block td").evaluate_all(clipped) == []
