"""What a statement's running balance shows of the way its amounts were read."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from ledger.importers.contents import figures_of
from ledger.importers.questions import question
from ledger.importers.sheets import HeadedTable


class Movement(NamedTuple):
    line: int
    day: date
    deposit: int
    withdrawal: int
    balance: int | None  # in hand after it
    narration: str

    @property
    def amount(self) -> int:
        return self.deposit - self.withdrawal


def breaks_in(movements: list[Movement], sign: int) -> list[int]:
    """The lines whose balance does not follow. The newest may be first or last."""
    by_day = sorted(movements, key=lambda each: each.day)
    orders = (movements, movements[::-1], by_day, list(_at_each_days_end(by_day)))
    return min((_breaks(order, sign) for order in orders), key=len)


def _at_each_days_end(by_day: list[Movement]) -> Iterator[Movement]:
    """Some banks repeat the day's closing balance on each of its lines."""
    days = [list(own) for _, own in groupby(by_day, key=lambda each: each.day)]
    is_repeated = len(days) > 1 and all(len({each.balance for each in own}) == 1 for own in days)
    for *earlier, last in days:
        yield from (each._replace(balance=None) if is_repeated else each for each in earlier)
        yield last


def _breaks(movements: list[Movement], sign: int) -> list[int]:
    moved, openings = 0, []
    for each in movements:
        moved += each.amount
        if each.balance is not None:
            openings.append((each.line, sign * each.balance - moved))
    return [line for (_, before), (line, after) in pairwise(openings) if before != after]


def require_only_lines_missing(
    sheet: HeadedTable, movements: list[Movement], breaks: list[int], exponent: int
) -> None:
    """A lost line breaks the balance once. A wrong reading breaks it often, or in a way that shows why."""
    what = "the running balance does not follow from the amounts"
    for index, lines, other in _other_readings(sheet, movements, exponent):
        if not breaks_in(other, 1):
            what = f"{what}, but does if the {sheet.shown(index)} is read"
            raise question(sheet, min(breaks), what, "Say what it is", **lines)
    broken = set(breaks)
    idle = [each for each in movements if each.line in broken and each.amount]
    rest = [each for each in movements if each.line not in broken]
    if len(rest) > 1 and all(each.narration for each in idle) and _are_idle(movements, broken):
        what = f"{what}: this row does not move it, so it may be a subtotal or a payment that failed"
        cure = 'List its words under skip. If the balance is at fault, write balance = "" instead'
        raise question(sheet, min(breaks), what, cure, skip=sorted({each.narration for each in idle}))
    steps = sum(each.balance is not None for each in movements) - 1
    if len(breaks) > 1 and 3 * len(breaks) > 2 * steps:
        cure = "Check the columns. If the file holds only some of the account's lines, do without the balance"
        raise question(sheet, min(breaks), f"{what} on {len(breaks)} lines of {steps}", cure, balance="")


def _are_idle(movements: list[Movement], broken: set[int]) -> bool:
    """Whether the balance stands still on these lines, and follows on all if they are taken as nil."""
    still = [each._replace(deposit=0, withdrawal=0) if each.line in broken else each for each in movements]
    return not breaks_in(still, 1)


def _other_readings(
    sheet: HeadedTable, movements: list[Movement], exponent: int
) -> Iterator[tuple[int, dict[str, Any], list[Movement]]]:
    """Each column that is left over, as a fee on top of the amount, and as the amount itself."""
    lines = {each.line for each in movements}
    rows = [row for row in sheet.rows() if row[0] in lines]
    for index in sheet.unexplained():
        figures = [int(figure.scaleb(exponent)) for figure in figures_of(rows, index)]
        pairs, place = list(zip(movements, figures, strict=True)), sheet.place(index)
        if any(figures):
            charged = [each._replace(withdrawal=each.withdrawal + abs(fee)) for each, fee in pairs]
            yield index, {"fee": place}, charged
            alone = [each._replace(deposit=amount, withdrawal=0) for each, amount in pairs]
            yield index, {"amount": place, "debit": None, "credit": None}, alone


def require_no_sums(sheet: HeadedTable, movements: list[Movement]) -> None:
    """A dated row that adds up those above it is a total or a closing balance, whatever it is called."""
    deposits = withdrawals = 0
    for each in movements:
        is_total = (each.deposit, each.withdrawal) == (deposits, withdrawals)
        is_closing = each is movements[-1] and len(movements) > 3 and each.amount == deposits - withdrawals
        if deposits and withdrawals and each.narration and (is_total or is_closing):
            what = "this row adds up those above it, so it may be a total or a balance and not a movement"
            cure = "List it under skip, with any opening balance. If it is a movement, write skip = []"
            raise question(sheet, each.line, what, cure, skip=[each.narration])
        deposits, withdrawals = deposits + each.deposit, withdrawals + each.withdrawal
