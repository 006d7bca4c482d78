"""Indicators, the verdict, findings and checks as tables."""

from collections.abc import Callable, Iterable, Sequence

from ledger.core.messages import Message, Words
from reports.indicators.evaluation import Indicators
from reports.results import Results
from reports.table import Table, TableRow, Unit, defined, listing

_HEADLINES = (
    "project_cost debt equity cost_per_kw annual_energy levellised_tariff generation_cost payback "
    "firr fnpv equity_irr firr_real equity_irr_real ahec_irr eirr enpv dscr_min dscr_average"
)
_KEY_ROWS = (
    ("profit_loss", "revenue"),
    ("profit_loss", "ebitda"),
    ("profit_loss", "net_profit"),
    ("balance_sheet", "term_loans"),
    ("balance_sheet", "cash"),
    ("cover", "dscr"),
)


def headline_keys(indicators: Indicators) -> list[str]:
    """Those of the headline indicators that this kind of project has."""
    project = indicators.project
    lacks = {"debt": not project.loans, "ahec_irr": not project.tariff and project.appraisal.dscr != "ahec"}
    lacks |= dict.fromkeys(("dscr_min", "dscr_average"), not project.loans)
    return [key for key in _HEADLINES.split() if indicators.definitions[key].formula and not lacks.get(key)]


def headlines(indicators: Indicators) -> Table:
    rows = [
        TableRow(
            key, indicators.definitions[key].label, [indicators.value(key)], indicators.definitions[key].unit
        )
        for key in headline_keys(indicators)
    ]
    return listing("indicators", ["value"], rows)


def _row(key: str, label: Words, value: float | None, unit: Unit, *more: Words | float) -> TableRow:
    """A figure followed by others of its unit, or by words."""
    if unit in ("energy", "years"):
        label = Message(
            "words.with_unit", label=label, unit="MWh" if unit == "energy" else Message("words.years")
        )
    units: list[Unit] = [unit, *(unit if isinstance(each, float | int) else "text" for each in more)]
    return TableRow(key, label, [value, *more], units=units)


def _indicators(results: Results) -> Table:
    found = results.indicators
    assert found is not None
    rows = [
        _row(
            key,
            each.label,
            found.value(key),
            each.unit,
            each.reason if found.value(key) is None else each.clause,
        )
        for key, each in found.definitions.items()
        if each.formula
    ]
    return listing("indicators", ["value", "clause"], rows)


def _verdict(results: Results) -> Table:
    assert results.verdict and results.indicators
    rows = []
    for test in results.verdict.tests:
        each = results.indicators.definitions[test.indicator]
        result = Message({True: "verdict.pass", False: "verdict.fail", None: "words.undefined"}[test.passed])
        rows.append(
            _row(
                each.key,
                each.label,
                test.value,
                each.unit,
                test.threshold,
                result,
                f"{test.standard} {test.clause}",
            )
        )
    return listing("verdict", ["value", "threshold", "result", "clause"], rows)


def _notes(key: str, notes: Iterable[tuple[str, Words, Words]]) -> Table:
    return listing(key, ["note"], [TableRow(name, label, [words], "text") for name, label, words in notes])


def _findings(results: Results) -> Table:
    if not results.findings:
        return _notes("findings", [("none", Message("findings.note"), Message("findings.none"))])
    return _notes(
        "findings", ((f.code, Message(f"findings.{f.severity}"), f.words) for f in results.findings)
    )


def _effects(results: Results) -> Table:
    effects = results.financials.project.effects
    assert effects is not None
    kinds = {"social": effects.social, "environmental": effects.environmental}
    return _notes(
        "effects", ((kind, Message(f"words.{kind}"), text) for kind in kinds for text in kinds[kind])
    )


def _checks(results: Results) -> Table:
    rows = [
        TableRow(check.name, check.label, [Message("verdict.pass") if check.ok else check.faults[0]], "text")
        for check in results.checks
    ]
    return listing("checks", ["result"], rows)


def summaries(results: Results) -> dict[str, Callable[[Results], Table]]:
    """Those that apply, by the key that `show` takes."""
    found: dict[str, Callable[[Results], Table]] = {}
    if results.indicators:
        found |= {"verdict": _verdict, "indicators": _indicators, "findings": _findings}
    if results.financials.project.effects:
        found["effects"] = _effects
    return found | {"checks": _checks}


def key_years(results: Results, years: Sequence[str] | None = None) -> Table:
    names = [column.name for column in results.yearly.columns]
    last = sum(bool(column.operating_months) for column in results.yearly.columns)
    years = years or [f"Y{year}" for year in sorted({1, 2, 5, 10, 20, last}) if 0 < year <= last]
    rows = []
    for key, name in _KEY_ROWS:
        if results.financials.project.loans or name not in ("term_loans", "dscr"):
            row, figures = results.yearly.row(key, name), results.yearly.figures(key, name)
            values = [defined(figures[names.index(year)]) for year in years]
            rows.append(TableRow(name, row.label, values, row.unit))
    return Table("key_years", Message("tables.key_years"), years, rows, is_timeline=True)
