"""What the chapter says: its figures are the book's, and its judgements follow the verdict."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
import tomlkit

from ledger.assumptions.loading import validated
from ledger.books.financials import Financials, Record
from ledger.core.entries import Flow
from ledger.solvers.plan import post_plan
from reports.documents.chapter import chapter_of
from reports.documents.chapter.parts import MARK, Bullets, Heading, Prose
from reports.documents.report import Report
from reports.labels.names import SentenceStyle
from tests.projects import SMALL, command_json

BUILT = SMALL | {
    "timeline": {"start": "2030-03-01", "construction_months": 7, "operating_years": 6, "year_starts": 1},
    "assets": {"civil_works": {"cost": 61_700}, "machinery": {"cost": 38_900}},
    "energy": {"capacity_mw": 0.05, "annual_kwh": 213_000},
    "sales": {"grid": {"price": 0.157}},
    "costs": {"om": {"amount": 3170}},
    "tax": {"rate": "25%"},
    "loans": {"bank": {"share": "60%", "rate": "7%", "years": 4}},
    "covenants": {"default_dscr": 1.1},
}
LOW_PRICE = {"sales": {"grid": {"price": 0.09}}}
PROJECTS = {
    "feasible": BUILT | {"economic": {"price": 0.2}},
    "needs_support": BUILT | LOW_PRICE | {"economic": {"price": 0.2}},
    "not_feasible": BUILT | {"economic": {"price": 0.05}},
    "hopeless": SMALL | {"costs": {"upkeep": {"amount": 400}}},
    "cost_plus": BUILT | {"tariff": {"return_on_equity": "20%"}, "sales": {"grid": {"price": "levellised"}}},
}
# Numbers that name something: a standard and its clauses, a release, a year, a P90.
NAMES = re.compile(
    rf"{MARK}.*?{MARK}|SHP/TG 002-10|Part 10|第 10 部分|(UNIDO|AHEC|guideline|导则|hydroledger) [\d.]+"
    r"|\b20\d\d(/\d\d|-\d\d)*( 年 \d+ 月)?(?![.,]\d)|[CYP]\d+|保证率 90%"
)


@pytest.fixture(scope="module")
def reports():
    return {name: Report(Financials.of(post_plan(validated(data)))) for name, data in PROJECTS.items()}


def text_of(report, language="en", kinds=(Prose, Bullets)):
    style = SentenceStyle.of(report.financials.project, language)
    parts = [part for part in chapter_of(report, style, ()).parts if isinstance(part, kinds)]
    lines = (
        [x.words] if isinstance(x, Heading) else x.items if isinstance(x, Bullets) else x.sentences
        for x in parts
    )
    return "\n".join(style.say(words) for line in lines for words in line)


def numbers_in(node):
    if isinstance(node, dict | list):
        for item in node.values() if isinstance(node, dict) else node:
            yield from numbers_in(item)
    elif isinstance(node, float | int):
        yield node
    elif isinstance(node, str):
        for figure, percent in re.findall(r"(-?\d[\d,]*\.?\d*)(%?)", node):
            yield float(figure.replace(",", "")) / (100 if percent else 1)


def strangers(text, data):
    """The figures of a text that no number of the data rounds to."""
    known, found = set(numbers_in(data)), []
    figures = re.findall(
        r"(?<![\d.])(-?\d+(?:,\d+)*(?:\.(\d+))?)(%| MWh|)", NAMES.sub("", text).replace("−", "-")
    )
    for figure, decimals, unit in figures:
        scale, value = {"%": 100, " MWh": 0.001, "": 1}[unit], float(figure.replace(",", ""))
        # A fall is worded as a fall, without its sign.
        sides = (value, -value) if unit == "%" and value > 0 else (value,)
        if not any(abs(x * scale - side) <= 0.5001 / 10 ** len(decimals) for x in known for side in sides):
            found.append(figure + unit)
    assert len(figures) > 30
    return found


@pytest.mark.parametrize("name", ["needs_support", "cost_plus"])
def test_every_figure_of_the_prose_is_in_the_json(reports, name):
    Path("project.toml").write_text(tomlkit.dumps(PROJECTS[name]), "utf-8")
    data = [command_json("run", "project.toml", "--no-record")]
    data += [command_json(analysis, "project.toml") for analysis in ("sensitivity", "cases")]
    for language in ("en", "zh"):
        assert strangers(text_of(reports[name], language), data) == []
    cost = data[0]["indicators"]["project_cost"]
    misprinted = text_of(reports[name]).replace(f"costs USD {cost:,.0f}", f"costs USD {cost + 7:,.0f}")
    assert strangers(misprinted, data) == [f"{cost + 7:,.0f}"]


def test_each_figure_stands_in_its_own_sentence(reports):
    text, value = text_of(reports["feasible"]), reports["feasible"].results.indicators.value
    for sentence in (
        f"before financing, is {value('firr'):.2%}, which meets the benchmark of 8.00%",
        f"equity is {value('equity_irr'):.2%}",
        f"It averages {value('dscr_average'):.2f}, and its minimum is {value('dscr_min'):.2f}",
        f"economic IRR is {value('eirr'):.2%}, which meets the social discount rate of 6.00%",
        "The largest item is civil works",
        "(COD) falls in October 2030",
        ", in Y2 (2031).",  # the first project year ends in the second fiscal year
    ):
        assert sentence in text


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("feasible", ["is feasible on the", "covenants are met", "narrowest margin"], ["falls short", "gap"]),
        (
            "needs_support",
            [
                "only with better terms",
                "falls short",
                "fails the test of cover",
                "would close it",
                "Cash runs short",
            ],
            ["which meets the benchmark", "covered in every year", "does not run short", "narrowest margin"],
        ),
        ("not_feasible", ["not recommended", "not economically sound", "meets the benchmark"], ["gap"]),
        (
            "hopeless",
            ["has no internal rate", "never paid back", "no test of cover", "makes a loss", "No economic"],
            ["undefined", "shortfall.rate", "DSCR", "meets"],
        ),
    ],
)
def test_the_judgements_follow_the_book(reports, name, said, unsaid):
    text = text_of(reports[name])
    assert [each for each in said if each not in text] == []
    assert [each for each in unsaid if each in text] == []
    assert "无定义" not in text_of(reports[name], "zh")


def test_a_cost_plus_project_follows_the_order_of_ahec(reports):
    headings = text_of(reports["cost_plus"], kinds=Heading).split("\n")
    order = ["Cost and finance", "Financial analysis", "Financial evaluation", "Tariff determination"]
    assert sorted(order, key=headings.index) == order
    assert "Tariff determination" not in text_of(reports["feasible"], kinds=Heading)


def test_a_failed_check_and_another_release_come_before_any_figure():
    financials = Financials.of(post_plan(validated(SMALL)))
    financials.book.add(1, "Assets:Cash", Flow.NONE, 1)
    text = text_of(Report(replace(financials, record=Record("base@1", 1, "abc", release="0.1.0"))))
    order = ["no figure in this chapter should be relied on", "posted by hydroledger 0.1.0", "This chapter"]
    assert sorted(order, key=text.index) == order
    assert "reconcile with each other" not in text
