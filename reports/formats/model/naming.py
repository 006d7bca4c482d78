"""A label for every row: what a rule or a table calls it, or else what it is a step towards."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable

from ledger.assumptions.layering import Named, Shape, inside
from ledger.assumptions.paths import Path
from ledger.assumptions.project import Project
from ledger.assumptions.rows import key_at
from ledger.core import accounts as a
from ledger.core.book import Selection
from ledger.core.graph import Node
from ledger.core.measures import Measure
from ledger.core.messages import Message, Words
from ledger.core.series_keys import Balance, Moved, Posted, Total, side_of
from ledger.rules.catalogue import DECLARED
from ledger.solvers.tracing import Assumed
from reports.labels import chapter
from reports.labels.style import Style
from reports.model.building import Workings
from reports.model.pieces import Address
from reports.model.reading import Stated
from reports.model.rows import ModelRow
from reports.model.timing import FLAG, word

_CHART = frozenset(x for name in vars(a).values() if isinstance(name, str) for x in a.lineage(name))


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def input_label(path: Path, style: Style) -> str:
    """Such as "Loan senior: interest rate"."""
    key, words = key_at(path), list[str]()
    shape: Shape = Project
    for part in path[: key.depth]:
        known = [name for name in (f"{path[0]}_{part}", part) if name in chapter("inputs")]
        if isinstance(shape, Named):
            words[-1] += f" {part}"
        else:
            words.append(style.say(Message(f"inputs.{known[0]}")) if known else part.replace("_", " "))
        shape = inside(shape, part)
    label = words[0]
    if len(words) > 1:
        label = style.say(word("of", label=words[:-1], of=words[-1]))
    if rest := ".".join(path[key.depth :]):
        return style.say(word("from_year", label=label, year=rest)) if key.is_yearly else f"{label} {rest}"
    return label


class Names:
    def __init__(self, workings: Workings, style: Style, users: dict[ModelRow, ModelRow]) -> None:
        """`users` gives, for a row with no name, the row that it is a step towards. Steps are in order."""
        self._workings, self._say, self._style, self._users = workings, style.say, style, users
        self._measures = dict(reversed(list(self._stated_measures())))
        self._by_rule: dict[str, list[Posted]] = defaultdict(list)
        for posted in workings.trace.book.order:
            self._by_rule[posted.rule].append(posted)
        self._names: dict[ModelRow, str] = {}
        steps: Counter[str] = Counter()
        for row in users:
            if self._own(row) is None:
                steps[label := self._goal(row)] += 1
                self._names[row] = self._say(word("step", label=label, step=steps[label]))

    def _stated_measures(self) -> Iterable[tuple[Hashable, Words]]:
        statements = self._workings.statements
        for table in statements.applicable():
            for row in statements.statement(table).rows if not table.startswith(("form_", "loans")) else ():
                if isinstance(row.expression, Measure) and row.expression.terms:
                    terms = row.expression.terms
                    yield (
                        Total(tuple((x.sign, x.selection) for x in terms), terms[0].when != "movement"),
                        row.label,
                    )

    def of(self, row: ModelRow) -> str:
        return self._names.get(row) or self._own(row) or self._say(word("workings"))

    def _goal(self, row: ModelRow) -> str:
        while row in self._users and self._own(row) is None:
            row = self._users[row]
        key = row.series.key if row.series else None
        return self.posting(key.posted) if isinstance(key, Moved) else self.of(row)

    def _own(self, row: ModelRow) -> str | None:
        clock, key = self._workings.formulas.clock, row.series.key if row.series else None
        if row in clock.users and row.label:
            if row.label.unit == FLAG:
                return self._say(word("flag_for", columns=self._columns(row)))
            return self._say(word("for", kind=row.label.words, label=self._goal(clock.users[row])))
        if row.label:
            label = row.label
            return self._say(word("of", label=label.words, of=label.of) if label.of else label.words)
        match key:
            case Posted():
                return self.posting(key)
            case Balance(_, when):
                return self._say(word(when))
            case Moved(account, posted):
                is_less = (posted.debit == account or a.is_under(posted.debit, (account,))) != (
                    side_of(account) > 0
                )
                return (
                    self._say(word("less", label=self.posting(posted))) if is_less else self.posting(posted)
                )
            case Total():
                user = self._users.get(row)
                is_for_table = (
                    user and user.series and isinstance(user.series.key, Stated) and len(key.selections) > 1
                )
                return self._total(key, user.label.words if user and user.label and is_for_table else None)
            case Assumed(path, _):
                return input_label(path, self._style)
        return self._described(row)

    def _described(self, row: ModelRow) -> str | None:
        """What a row with no name plainly is."""
        node = next((each for each in row.nodes.values() if isinstance(each, Node)), None)
        piece = self._workings.formulas.of.get(row)
        if node is None or piece is None:
            return None
        if isinstance(node.site, Balance):
            return self._say(word("so_far", label=self.account(node.site.account)))
        if isinstance(node.site, Total):
            is_run = any(isinstance(token, Address) and token.last for token in piece.tokens)
            label = self._total(node.site)
            return self._say(word("to_date", label=label)) if label and is_run else label
        read = {x.row for x in piece.tokens if isinstance(x, Address) and (x.row.formula or x.row.series)}
        if read and all(isinstance(each.axis, Assumed) for each in read):
            labels = sorted(
                {
                    input_label(x.axis.path[: key_at(x.axis.path).depth], self._style)
                    for x in read
                    if isinstance(x.axis, Assumed)
                }
            )
            if len(labels) == 1 and node.op in ("cell", "^"):
                return self._say(word("index" if node.op == "^" else "in_force", label=labels[0]))
        return None

    def _columns(self, row: ModelRow) -> Message:
        headings, on = self._workings.formulas.clock.headings(row.axis), sorted(row.nodes)
        first, last = headings[on[0]].name, headings[on[-1]].name
        if on[-1] - on[0] >= len(on):
            return word("some_of", count=len(on), first=first, last=last)
        return (
            word("of", label=first, of=str(headings[on[0]].ends or ""))
            if len(on) == 1
            else word("run_of", first=first, last=last)
        )

    def account(self, name: str) -> str:
        chart, own = _parted(name)
        parts = chart.split(":")
        known = [key for key in ("_".join(parts[-2:]), parts[-1]) if key in chapter("accounts")]
        label = self._say(Message(f"accounts.{known[0]}")) if known else _spaced(parts[-1])
        if "WithoutDebt" in parts[:-1]:
            label = self._say(word("of", label=Message("accounts.WithoutDebt"), of=label))
        if own in chapter("accounts") and a.layer_of(name) is a.Layer.ECONOMIC:
            return self._say(Message(f"accounts.{own}"))
        return self._say(word("of", label=label, of=own)) if own else label

    def _flow(self, flow: str) -> str:
        key = f"flow_{flow.replace('-', '_')}"
        return self._say(Message(f"accounts.{key}")) if key in chapter("accounts") else flow

    def posting(self, posted: Posted) -> str:
        """Its rule's title, and whatever tells it from the rule's other postings."""
        others = self._by_rule[posted.rule]
        sides = list(filter(None, (posted.debit, posted.credit)))
        details = list(dict.fromkeys(own for _, own in map(_parted, sides) if own))
        alike = [x for x in others if {_parted(x.debit)[1], _parted(x.credit)[1]} - {""} == set(details)]
        charts = [{_parted(x.debit)[0], _parted(x.credit)[0]} for x in alike]
        if telling := [side for side in sides if any(_parted(side)[0] not in each for each in charts)]:
            details = [self.account(_parted(telling[0])[0]), *details]
        if posted.flow and any(
            x.flow != posted.flow and {x.debit, x.credit} - {""} == set(sides) for x in alike
        ):
            details.append(self._flow(posted.flow))
        details = [
            self._say(Message(f"accounts.{x}"))
            if x in chapter("accounts") and a.layer_of(sides[0]) is a.Layer.ECONOMIC
            else x
            for x in details
        ]
        title = (
            DECLARED[posted.rule].title
            if posted.rule in DECLARED
            else posted.rule or Message("accounts.flow_closing")
        )
        label = self._say(word("of", label=title, of=details) if details else title)
        turns = 1 + max((x.turn for x in others if x[:-1] == posted[:-1]), default=0)
        return self._say(word("turn", label=label, turn=posted.turn + 1, turns=turns)) if turns > 1 else label

    def _total(self, key: Total, words: Words | None = None) -> str | None:
        """What a table calls it, or else its accounts, if they are few."""
        if key.version and (label := self._total(key._replace(version=0), words)):
            return self._say(word("as_it_stood", label=label))
        turned = key._replace(selections=tuple((-sign, each) for sign, each in key.selections))
        words = self._measures.get(key) or self._measures.get(turned) or words
        parts = [
            (sign * side_of(name), name, each) for sign, each in key.selections for name in each.accounts
        ]
        if words is None and (len(parts) > 3 or len({side for side, _, _ in parts}) > 1):
            return None
        if words is None:
            words = word("listed", items=list(dict.fromkeys(self._selected(*part[1:]) for part in parts)))
        return _capital(self._say(word("balance_of", label=words) if key.is_balance else words))

    def _selected(self, account: str, selection: Selection) -> str:
        flows = list(map(self._flow, selection.flows))
        return (
            self._say(word("of", label=self.account(account), of=flows)) if flows else self.account(account)
        )


def _parted(account: str) -> tuple[str, str]:
    """The chart's part of an account's name, and the project's."""
    chart = max((parent for parent in a.lineage(account) if parent in _CHART), key=len, default=account)
    return chart, account[len(chart) + 1 :].replace(":", " ")


def _spaced(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).capitalize()
