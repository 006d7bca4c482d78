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
from reports import review
from reports.documents.chapter import chapter_of
from reports.documents.chapter.parts import MARK, Bullets, Heading, Prose
from reports.documents.chapter.qualifications import FOR_THE_AUTHOR
from reports.documents.report import Report
from reports.labels import chapter
from reports.labels import text_of as label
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
FLOWS = [0.05, 0.05, 0.06, 0.08, 0.12, 0.2, 0.3, 0.3, 0.2, 0.1, 0.07, 0.05]
ON_A_RIVER = BUILT | {
    "energy": {
        "river": {
            "monthly_flows": FLOWS,
            "yearly_variation": "12%",
            "net_head_m": 60,
            "design_flow": 0.1,
            "efficiency": "80%",
        }
    },
    "assets": BUILT["assets"]
    | {"machinery": {"cost": 38_900, "scales": {"with": "design_flow", "from": 0.1, "exponent": 0.5}}},
    "sales": {"grid": {"price": 0.09}},
    "risk": {"overrun": {"varies": "investment", "distribution": "normal", "sd": "15%"}},
}
# Numbers that name something: a standard and its clauses, a release, a year, a P90.
NAMES = re.compile(
    rf"{MARK}.*?{MARK}|SHP/TG 002-10|Part 10|第 10 部分|(UNIDO|AHEC|guideline|导则|hydroledger) [\d.]+"
    r"|\b20\d\d(/\d\d|-\d\d)*( 年 \d+ 月)?(?![.,]\d)|[CYP]\d+|保证率 90%"
)


@pytest.fixture(scope="module")
def reports():
    return {name: Report(Financials.of(post_plan(validated(data)))) for name, data in PROJECTS.items()}


def text_of(report, language="en", kinds=(Prose, Bullets), charts=()):
    style = SentenceStyle.of(report.financials.project, language)
    parts = [part for part in chapter_of(report, style, charts).parts if isinstance(part, kinds)]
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


def test_the_river_risk_and_size_sentences_are_in_the_json_too():
    Path("project.toml").write_text(tomlkit.dumps(ON_A_RIVER), "utf-8")
    report = Report(Financials.of(post_plan(validated(ON_A_RIVER))))
    flows = ",".join(f"{each.layout['design_flow']:g}" for each in report.sizes.designs)
    data = [
        command_json("run", "project.toml", "--no-record"),
        command_json("sensitivity", "project.toml"),
        command_json("cases", "project.toml"),
        risk := command_json("risk", "project.toml", "--draws", "2000", "--seed", "1"),
        sizes := command_json("size", "project.toml", "--design-flow", flows),
    ]
    texts = [text_of(report, language, charts=["size"]) for language in ("en", "zh")]
    assert [strangers(text, data) for text in texts] == [[], []]
    missed = next(each["share"] for each in risk["chances"] if each["event"] == "below_benchmark")
    assert 0 < missed < 1
    best = sizes["best"]
    for sentence in (
        "With a design flow of 0.1 m³/s and a net head of 60.0 m",
        f"misses its benchmark return in {missed:.2%} of the draws",
        f"{best['design_flow']:.3g} m³/s gives a greater NPV, USD {best['indicators']['fnpv']:,.0f}",
        "the same at every size: “Civil works” and “O&M”",
    ):
        assert sentence in texts[0]


def test_unpaid_junior_debt_is_not_called_enough_cash():
    junior = {"rank": "subordinated", "share": "70%", "rate": "9%", "years": 3}
    loans = {"bank": {"share": "10%", "rate": "7%", "years": 4}, "junior": junior}
    text = text_of(Report(Financials.of(post_plan(validated(BUILT | {"loans": loans})))))
    assert "does not cover its debt service in every downside case" in text
    assert "It is below one in 3 of the" in text
    assert "In no downside case does cash run short" not in text and "It averages" not in text


def test_no_warning_shows_the_reader_a_key_of_the_project_file():
    source = "".join(each.read_text("utf-8") for each in Path(review.__file__).parent.glob("*.py"))
    warned = set(re.findall(r'(?:warning\(\s*|_finding\()"(\w+)"(?!, "note")', source)) | {"shortfall_free"}
    assert len(warned) > 30
    for code in warned - set(FOR_THE_AUTHOR):
        home = next(x for x in ("qualifications", "findings", "contracts", "river") if code in chapter(x))
        first = re.split(r"\. (?=[A-Z])", label(f"{home}.{code}", "en"))[0]
        assert not re.search(r"[a-z]\.[a-z{]|\[[a-z]|[a-z]_[a-z]+ |\{paths?\}", first), code
    rising = {"costs": {"om": {"amount": 3170, "escalation": "3%"}}}
    report = Report(Financials.of(post_plan(validated(PROJECTS["feasible"] | rising))))
    assert "takes the yearly rises" in text_of(report) and "costs.om" not in text_of(report, "zh")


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
