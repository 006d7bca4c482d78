"""Models as they are written, and as the engine says they must be once their inputs have moved."""

import random
import re
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO

from python_calamine import CalamineWorkbook

from ledger.assumptions.inputs_sheet import FIRST_VALUE, letters
from ledger.assumptions.loading import by_year
from ledger.assumptions.paths import dotted
from ledger.assumptions.rows import key_at, with_numbers
from ledger.books.financials import Financials
from ledger.core.money import UNITS
from ledger.solvers.deal import signed
from ledger.solvers.plan import post_plan
from reports.formats.model import model_file
from reports.formats.model.grid import FIRST
from reports.labels.style import Style
from reports.model.building import WHOLE, workings_of
from reports.results import Results
from tests.formats.workbook.spreadsheets import rewritten

INPUTS = "xl/worksheets/sheet2.xml"
SMALL = {
    "project": {"name": "Small", "currency": "USD", "unit": "thousand"},
    "timeline": {"start": "2030-01-01", "construction_months": 14, "operating_years": 6},
    "energy": {"capacity_mw": 1, "annual_kwh": 5e6, "losses": {"grid": "2%"}},
    "assets": {"plant": {"cost": 1500}},
    "loans": {
        "bank": {"share": "60%", "rate": "8%", "years": 4, "payments_per_year": 2, "reserve_months": 6}
    },
    "grants": {"aid": {"share": "5%"}},
    "sales": {"grid": {"price": 0.12}},
    "costs": {"om": {"amount": 60, "escalation": "3%"}},
    "tax": {"rate": "25%", "loss_years": 2},
    "covenants": {"lock_up_dscr": 1.2},
    "dividends": {"payout": "all"},
    "cases": {
        "bad": {"change": {"investment": "20%"}, "set": {"sales.grid.price": 0.1}, "extra_interest": "2%"}
    },
}


def results_of(project):
    return Results(Financials.of(post_plan(project, record=False)))


@dataclass(eq=False)
class Model:
    project: object
    language: str = "en"

    def __post_init__(self):
        self.results = results_of(self.project)
        self.workings = workings_of(self.project, self.results.financials.terms)
        self.file = model_file(self.workings, self.results, self.language)

    def saved(self, path):
        path.write_bytes(self.file.data)
        return path

    def edited(self, path, cells):
        """`cells` are new numbers or texts by the address of each on Inputs."""
        source = self.saved(path.with_suffix(".source"))
        rewritten(source, path, lambda name, xml: with_cells(xml, cells) if name == INPUTS else xml)
        return path

    @cached_property
    def lines(self):
        rows = CalamineWorkbook.from_filelike(BytesIO(self.file.data)).get_sheet_by_name("Inputs")
        return {row[0]: line for line, row in enumerate(rows.to_python(skip_empty_area=False), 1)}

    def cell(self, path, offset=0):
        return f"{letters(FIRST_VALUE + offset)}{self.lines[path]}"

    def moved(self, path, seed, share=0.6, factors=None):
        """Save it with some live inputs moved by up to 40%. Returns the engine's results."""
        draw, cells = random.Random(seed), {}

        def move(place, value):
            name = dotted(place.path)
            if name not in self.file.live or not (name in factors if factors else draw.random() < share):
                return value
            moved = value * (factors[name] if factors else draw.uniform(0.6, 1.4))
            if "rate" in key_at(place.path).kind:
                moved = min(moved, max(value, 0.9))
            cells[self.cell(name, place.offset)] = moved
            return moved

        deal = signed(by_year(self.project), terms=self.results.financials.terms).project
        expected = results_of(with_numbers(deal, move))
        self.edited(path, cells)
        return expected


def with_cells(xml, cells):
    text = xml.decode()
    for address, value in cells.items():
        content = (
            f' t="inlineStr"><is><t>{value}</t></is>' if isinstance(value, str) else f"><v>{value!r}</v>"
        )
        text, count = re.subn(
            rf'(<c r="{address}"(?: s="\d+")?)[^>]*?(?:/>|>.*?</c>)', rf"\1{content}</c>", text, count=1
        )
        assert count == 1, address
    return text.encode()


def disagreements(model, sheets, expected):
    """Money to a millionth of project cost, energy to a millionth of itself, and all else to 0.0001.

    A year's interest cover is held to five figures above 10. A loan's last interest may be so small that the
    books' rounding of it shows in the ratio. The interest itself is compared as money.
    """
    style = Style.of(model.project, model.language)
    unit = UNITS[style.unit]
    allowed = {"money": expected.indicators.value("project_cost") / unit / 1e6}

    def differs(found, wanted, kind):
        if wanted is None or isinstance(found, str):
            return not (wanted is None and isinstance(found, str))
        wanted = wanted / unit if kind == "money" else wanted
        return abs(found - wanted) > (abs(wanted) / 1e6 if kind == "energy" else allowed.get(kind, 1e-4))

    rows = [row for name, sheet in sheets.items() for row in sheet if name != "Results"]
    for key in filter(WHOLE.__contains__, expected.yearly.applicable()):
        statement = expected.yearly.statement(key)
        heading = [style.say(statement.title), statement.columns[0].name]
        line = next((at for at, row in enumerate(rows) if row[: FIRST + 1 : FIRST] == heading), len(rows)) + 2
        for row in (each for each in statement.rows if each.expression):
            figures = [None if x != x else float(x) for x in expected.yearly.figures(key, row.key)]
            is_there = line < len(rows) and rows[line][0] == style.say(row.label)
            is_there = is_there and bool(model.workings.statements.series(key, row.key).cells)
            found = rows[line][FIRST:] if is_there else [0.0] * len(figures)
            line += is_there
            for column, cell, wanted in zip(statement.columns, found, figures, strict=False):
                is_large = row.key == "icr" and not isinstance(cell, str) and abs(wanted or 0) > 10
                if abs(cell / wanted - 1) > 1e-5 if is_large else differs(cell, wanted, row.unit):
                    yield key, row.key, column.name, cell, wanted
    shown = {row[0]: row[2] for row in sheets["Results"]}
    for key, each in expected.indicators.definitions.items():
        if each.formula and differs(shown[key], expected.indicators.value(key), each.unit):
            yield key, shown[key], expected.indicators.value(key)
    if shown["verdict"] != style.say(expected.verdict.words):
        yield "verdict", shown["verdict"]
