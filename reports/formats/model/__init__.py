"""The Excel model: a plan's assumptions, and formulas from them to its results, traced from the rules."""

from dataclasses import dataclass
from io import BytesIO

from ledger.assumptions.inputs_sheet import FIRST_VALUE, SHEET
from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.rows import Percentage, key_at
from ledger.core.graph import PERIODS
from ledger.core.messages import Words
from ledger.files.kinds import MODEL_MARK
from ledger.solvers.tracing import SIGNED, Assumed
from ledger.version import VERSION
from reports.documents.appraisal import head_line
from reports.formats.model import checks
from reports.formats.model.cases import CaseSheet
from reports.formats.model.grid import CONSTANT, TOP, ModelGrid, Spot
from reports.formats.model.inputs import HEADINGS, Values, Written, unit_of, write_inputs
from reports.formats.model.layout import SHEETS, Layout
from reports.formats.model.naming import Names, input_label
from reports.formats.model.results import ResultSheet
from reports.formats.model.years import YearSheet
from reports.formats.workbook.sheets import Sheet, Sheets
from reports.labels import Language
from reports.labels.style import Style
from reports.model.building import Workings
from reports.model.cases import Changes, Offer
from reports.model.rows import ModelRow
from reports.model.timing import word
from reports.results import Results

_BANNER = 1  # the line, on every sheet
_TABS = {
    "inputs": "#F2C94C",
    "held": "#5B9A78",
    "cases": "#F2C94C",
    "results": "#1F3A5F",
    "checks": "#B3261E",
}


@dataclass(frozen=True)
class ModelFile:
    data: bytes
    formulas: int
    live: list[str]  # paths
    held: list[str]
    cases: list[str]
    agrees: bool  # with the plan as it was recorded


def model_file(workings: Workings, recorded: Results, language: Language) -> ModelFile:
    project, file = recorded.financials.project, BytesIO()
    style = Style.of(project, language)
    footer = [*(style.say(line.words) for line in head_line(recorded.financials)), f"hydroledger {VERSION}"]
    sheets = Sheets(file, style, project.project.name, " · ".join(footer))
    layout = Layout(workings)
    grid = ModelGrid(workings, Names(workings, style, layout.users))
    held = {row: key.path for row, key in layout.assumed.items() if key.is_held and key != SIGNED}
    live = {key.path for row, key in layout.assumed.items() if not (key.is_held or workings.is_pinned(row))}
    cases, agrees = workings.offer.within(live), workings.agrees_with(recorded.yearly)

    guide, inputs = _sheet(sheets, "guide"), _sheet(sheets, "inputs", SHEET)
    written = write_inputs(inputs, project, dict.fromkeys(live, "live"), "structure")
    inputs.text(2, 0, word("inputs_note"), "quiet")
    years = None
    if yearly := workings.open_years & live:
        years = YearSheet(_sheet(sheets, "years"), written, yearly)
        years.write()
    selector = _place_inputs(written, layout, grid, cases, workings.offer, years.spots if years else {})
    if held:
        _write_held(_sheet(sheets, "held"), held, grid, workings)
    for key in SHEETS:
        if blocks := layout.blocks(key):
            grid.reserve(_sheet(sheets, key), blocks, TOP if blocks[0].axis == PERIODS else 3)
    results = ResultSheet(_sheet(sheets, "results", "Results"), workings, grid)
    check = _sheet(sheets, "checks")
    line = grid.reserve(check, layout.blocks("checks"), checks.LIMITS + 2)
    grid.write()
    checks.write_checks(check, line, grid, workings.checks, written, live, years, project)
    results.write(recorded, check.at(checks.MASTER, CONSTANT), selector, agrees)
    _write_banners(written, check.at(checks.STRUCTURE, CONSTANT), check.at(checks.LIMITS, CONSTANT))
    _write_guide(guide)
    inputs.cells.activate()
    sheets.file.set_custom_property(MODEL_MARK, VERSION)
    sheets.close()
    paths = (
        [dotted(path) for path in written.rows if path in live],
        [dotted(path) for path in held.values() if path not in workings.trace.for_cases],
    )
    return ModelFile(file.getvalue(), grid.count, *paths, list(cases), agrees)


def _place_inputs(
    inputs: Written,
    layout: Layout,
    grid: ModelGrid,
    cases: dict[str, Changes],
    offer: Offer,
    by_year: dict[Path, Spot],
) -> str | None:
    """An input that a case changes is read from the sheet of cases. Returns the selector's cell."""
    spots = {Assumed(path): Spot(inputs.sheet, line, FIRST_VALUE) for path, line in inputs.lines.items()}
    spots |= {Assumed(path): spot for path, spot in by_year.items()}
    selector = None
    if cases or SIGNED in layout.assumed.values():
        sheet = CaseSheet(_sheet(inputs.sheet.sheets, "cases"), inputs, cases, by_year)
        sheet.write([name for name in offer.changes if name not in cases])
        spots |= {Assumed(path): spot for path, spot in sheet.in_use.items()} | {SIGNED: sheet.signed}
        selector = sheet.selector
    grid.spots |= {row: spots[key] for row, key in layout.assumed.items() if key in spots}
    return selector


def _sheet(sheets: Sheets, key: str, name: str = "") -> Sheet:
    """`Inputs` and `Results` keep their names in every language, since programs read them."""
    sheet = sheets.sheet(name or word(f"sheet_{key}"), word(f"title_{key}"))
    # The writer searches every formula for some thirty new functions, none of which is used here.
    sheet.cells._prepare_formula = lambda formula, *_: formula.removeprefix("=")
    if key in _TABS:
        sheet.cells.set_tab_color(_TABS[key])
    return sheet


def _write_held(sheet: Sheet, held: dict[ModelRow, Path], grid: ModelGrid, workings: Workings) -> None:
    values, style, data = Values(sheet.sheets), sheet.style, workings.offer.closed.resolved()
    width = max(max(row.nodes) for row in held) + 1
    sheet.text(2, 0, word("held_note"), "quiet")
    headings: list[Words] = [
        word("path"),
        word("label"),
        word("unit_heading"),
        word("value"),
        *map(str, range(2, width + 1)),
    ]
    sheet.headings(HEADINGS, headings, range(3, 3 + width))
    for line, (row, path) in enumerate(held.items(), HEADINGS + 1):
        key, grid.spots[row] = key_at(path), Spot(sheet, line, 3)
        sheet.text(line, 0, dotted(path), "quiet")
        label = input_label(path, style)
        sheet.text(line, 1, word("in_a_case", label=label) if path in workings.trace.for_cases else label)
        sheet.text(line, 2, unit_of(path, key, data, style), "quiet")
        for offset in row.nodes:
            value = row.value(offset)
            values.write(
                sheet, line, 3 + offset, Percentage(value) if "rate" in key.kind else value, "held", key
            )
    sheet.widths(32, 62, 18, *[12] * width)
    sheet.freeze(HEADINGS + 1, 3)
    sheet.pages(across=-(-width // 16))


def _write_banners(inputs: Written, changes: str, outside: str) -> None:
    sheets, lit = inputs.sheet.sheets, {"font_color": "#FFFFFF", "bg_color": "#B3261E", "bold": True}
    look = sheets.file.add_format(lit)
    refused = f'IF({outside}>0,{sheets.quoted(word("limits_banner"))},"")'
    formula = f"IF({changes}>0,{sheets.quoted(word('banner'))},{refused})"
    for sheet in sheets.sheets:
        sheet.formula(
            _BANNER, 0, formula if sheet is inputs.sheet else inputs.sheet.at(_BANNER, 0), "", look="bad"
        )
        rule = {
            "type": "formula",
            "criteria": f'={sheet.at(_BANNER, 0).removeprefix(sheet.prefix)}<>""',
            "format": look,
        }
        sheet.cells.conditional_format(_BANNER, 0, _BANNER, 12, rule)


def _write_guide(sheet: Sheet) -> None:
    values, line = Values(sheet.sheets), 2
    sheet.text(line, 0, sheet.sheets.project, "lead")
    for line, key in enumerate(("flow", "rows", "made", "back"), 4):
        sheet.paragraph(line, range(2), 96, word(f"guide_{key}"))
    for line, look in enumerate(("live", "structure", "held"), 9):
        sheet.cells.write_blank(line, 0, None, values.format(look))
        sheet.text(line, 1, word(f"guide_{look}"), "indent")
    for line, each in enumerate(sheet.sheets.sheets[1:], 13):
        name = each.cells.get_name()
        sheet.cells.write_url(line, 0, f"internal:{each.prefix}A1", sheet.sheets.format("link"), name)
        sheet.text(line, 1, each.title, "indent")
    sheet.widths(16, 80)
    sheet.pages(landscape=False)
