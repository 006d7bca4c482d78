"""The document of `explain`: a figure's working, accounts, entries, rules and assumptions."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from ledger.core.entries import Entry
from ledger.core.messages import Message, Words
from ledger.rules.catalogue import PostingRule
from reports.audit.cells import Cells
from reports.audit.figures import find_figure
from reports.audit.reads import reads_of
from reports.audit.rules import assumptions_at, catalogue
from reports.audit.steps import Cell, Postings, Share, Step, written
from reports.audit.tax_chain import tax_chain
from reports.documents.appraisal import book_data, head_line
from reports.documents.audit_headings import table_of
from reports.documents.document import Block, Document, Paragraph
from reports.indicators.formulas import Worked
from reports.labels import Language
from reports.labels.style import Style
from reports.results import Results
from reports.statements.declaration import Ahead
from reports.statements.listings import as_typed, flattened
from reports.table import Table, TableRow, Unit, Value

# What a page shows unless all is asked for.
_MOST_SUMS = 4
_MOST_ENTRIES = 20


class Sum(NamedTuple):
    step: Step
    shares: list[Share]
    scale: float  # minor units or watt-hours in one unit of the figure

    @property
    def total(self) -> float:
        return sum(share.amount for share in self.shares) / self.scale

    @property
    def agrees(self) -> bool:
        return isinstance(self.step.value, float) and abs(self.total - self.step.value) * self.scale < 0.5

    @property
    def accounts(self) -> dict[str, float]:
        amounts: Counter[str] = Counter()
        for share in self.shares:
            amounts[share.account] += share.amount
        return {account: amount / self.scale for account, amount in sorted(amounts.items())}


class Explanation:
    def __init__(self, results: Results, style: Style, figure: Step) -> None:
        self.financials, self.style, self.step = results.financials, style, figure
        steps = list({(step.label, step.takes): step for step in self.step.sums()}.values())
        postings = Postings(self.financials, steps)
        self.leads_to = tax_chain(Cells(results.yearly, style), figure.cell)
        self.sums = [Sum(step, postings.shares(step), results.yearly.scale(step.unit)) for step in steps]
        entries = {share.number: share.entry for each in self.sums for share in each.shares}
        by_rule: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in entries.values():
            by_rule[entry.rule].append(entry)
        self.rules: list[PostingRule] = [rule for rule in catalogue().values() if rule.id in by_rule]
        traced = reads_of(self.financials)
        self.reads = {rule.id: traced.of(by_rule[rule.id]) for rule in self.rules}
        paths = [path for step in self.step.walk() for path in step.reads]
        worked = {step.cell[:2] for step in self.step.walk() if step.cell and _is_worked(results, step.cell)}
        paths += [path for table, row in sorted(worked) for path in traced.of_figure(table, row)]
        paths += [path for read in self.reads.values() for path in read]
        resolved = self.financials.project.resolved()
        stated = dict(flattened(resolved))
        self.assumptions: dict[str, Any] = {}
        for path in paths:
            self.assumptions |= {path: stated[path]} if path in stated else assumptions_at(resolved, path)

    def data(self) -> dict[str, Any]:
        rules = [
            {
                "id": rule.id,
                "debit": rule.debit,
                "credit": rule.credit,
                "clause": rule.clause,
                "reads": self.reads[rule.id],
                "title": self.style.say(rule.title),
            }
            for rule in self.rules
        ]
        return {
            **book_data(self.financials),
            **_step_data(self.step),
            "steps": [{"depth": depth, **_step_data(step)} for depth, step in self.step.shown()],
            "sums": list(map(_sum_data, self.sums)),
            "leads_to": list(map(_step_data, self.leads_to)),
            "rules": rules,
            "assumptions": self.assumptions,
        }


def _is_worked(results: Results, cell: Cell) -> bool:
    """Whether a figure reads assumptions that its declaration does not name."""
    if results.indicators is None:
        return False
    if cell.table == "indicators":
        return isinstance(results.indicators.definitions[cell.row].formula, Worked)
    is_declared = cell.table in results.yearly.applicable() and results.statements is results.yearly
    return is_declared and isinstance(results.yearly.row(cell.table, cell.row).expression, Ahead)


def _step_data(step: Step) -> dict[str, Any]:
    cell = step.cell and step.cell._asdict()
    return {key: getattr(step, key) for key in ("label", "value", "unit", "formula", "clause")} | {
        "cell": cell
    }


def _sum_data(each: Sum) -> dict[str, Any]:
    entries = [
        {"number": number, "date": entry.date.isoformat(), "account": account, "amount": amount / each.scale}
        | {"rule": entry.rule, "memo": entry.memo, "source": entry.source}
        for number, account, amount, entry in each.shares
    ]
    return {**_step_data(each.step), "ok": each.agrees, "accounts": each.accounts, "entries": entries}


class _Page:
    """CSV takes plain numbers; the other formats take them written out to the minor unit."""

    def __init__(self, found: Explanation, is_csv: bool, is_whole: bool) -> None:
        self._found, self._style = found, found.style
        self._is_csv, self._is_whole = is_csv, is_whole or is_csv

    def _row(self, key: str, label: Words, value: float | str | None, unit: Unit, *words: Words) -> TableRow:
        figure: Value = value if self._is_csv else written(value, unit, self._style)
        units: list[Unit] = ["text"] * len(words)
        return TableRow(key, label, [figure, *words], units=["number", *units])

    def blocks(self) -> Iterator[Block]:
        found = self._found
        yield from self._headline(found.step)
        if found.step.parts or self._is_csv:
            yield self._working(found.step)
        if len(found.sums) <= _MOST_SUMS or self._is_whole:
            for each in found.sums:
                yield from (self._accounts(each), self._entries(each)) if each.shares else ()
        elif cell := next((each.step.cell for each in found.sums if each.step.cell and each.shares), None):
            yield Paragraph(Message("audit.entries_hint", cell=" ".join(cell)))
        yield from self._onward(found.leads_to)
        if found.rules:
            rows = (TableRow(rule.id, rule.id, [rule.title, rule.clause], "text") for rule in found.rules)
            yield table_of("rules", ["title", "clause"], rows)
        if found.assumptions:
            rows = (
                TableRow(path, path, [as_typed(value)], "text") for path, value in found.assumptions.items()
            )
            yield table_of("assumptions", ["value"], rows)
        if any(
            path.endswith(".price") and value == "levellised" for path, value in found.assumptions.items()
        ):
            yield Paragraph(Message("audit.levellised_hint"))
        for each in found.sums:
            if not each.agrees:
                total = written(each.total, each.step.unit, self._style)
                yield Paragraph(Message("audit.disagrees", label=each.step.label, total=total), "bad")
        yield from head_line(found.financials)

    def _headline(self, step: Step) -> Iterator[Paragraph]:
        figure = written(step.value, step.unit, self._style)
        if step.unit in ("money", "price") and step.value is not None:
            figure += f" {self._style.currency}"
        yield Paragraph(Message("words.labelled", label=step.label, text=figure), "title")
        for key, text in (("formula", step.formula), ("clause", step.clause)):
            if text:
                yield Paragraph(Message("words.labelled", label=Message(f"audit.{key}"), text=text))

    def _working(self, top: Step) -> Table:
        rows = [
            self._row(
                " ".join(step.cell or ()), "· " * depth + step.label, step.value, step.unit, step.formula
            )
            for depth, step in top.shown(-1)
            if step is not top or self._is_csv
        ]
        return table_of("working", ["value", "formula"], rows)

    def _onward(self, steps: list[Step]) -> Iterator[Table]:
        cells = [" ".join(step.cell or ()) for step in steps]
        rows = [
            self._row(cell, step.label, step.value, step.unit, f"explain {cell}")
            for cell, step in zip(cells, steps, strict=True)
        ]
        headings = [Message("columns.value"), Message("page.to_go_on")]
        if rows and not self._is_csv:
            yield Table("leads_to", Message("page.tax_chain"), ["value", "command"], rows, headings)

    def _total(self, each: Sum, *blanks: str) -> TableRow:
        return replace(
            self._row("total", Message("columns.total"), each.total, each.step.unit, *blanks), role="total"
        )

    def _accounts(self, each: Sum) -> Table:
        rows = [self._row(name, name, amount, each.step.unit) for name, amount in each.accounts.items()]
        title = Message("audit.accounts_of", label=each.step.label)
        return table_of("accounts", ["amount"], [*rows, self._total(each)], title)

    def _entries(self, each: Sum) -> Table:
        by_size = sorted(each.shares, key=lambda share: -abs(share.amount))
        rest = [] if self._is_whole else by_size[_MOST_ENTRIES:]
        unit, rows = each.step.unit, []
        for number, account, amount, entry in sorted(by_size[: len(by_size) - len(rest)]):
            about = " ".join(
                filter(None, (account, f"[{entry.rule or entry.source}]".replace("[]", ""), entry.memo))
            )
            rows.append(self._row(str(number), f"#{number} {entry.date}", amount / each.scale, unit, about))
        if rest:
            amount_left, hint = sum(share.amount for share in rest) / each.scale, Message("audit.all_hint")
            rows.append(self._row("rest", Message("audit.more", count=len(rest)), amount_left, unit, hint))
        title = Message("audit.entries_of", label=each.step.label)
        return table_of("entries", ["amount", "memo"], [*rows, self._total(each, "")], title)


def explain(
    results: Results,
    table: str,
    row: str | None = None,
    column: str | None = None,
    *,
    every_entry: bool = False,
    language: Language = "en",
    form: str = "text",
) -> Document:
    style = Style.of(results.financials.project, language)
    return explained(results, style, find_figure(results, style, table, row, column), every_entry, form)


def explained(results: Results, style: Style, figure: Step, every_entry: bool, form: str) -> Document:
    """It fails if the entries do not add up to the figure, which only a damaged ledger can cause."""
    found = Explanation(results, style, figure)
    blocks = [] if form == "json" else list(_Page(found, form == "csv", every_entry).blocks())
    return Document(found.data(), blocks, found.style, ok=all(each.agrees for each in found.sums))
