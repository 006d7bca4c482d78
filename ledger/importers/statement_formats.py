"""Bank statements in OFX, MT940 and CAMT. Each gives its amounts with their signs, and needs no columns."""

import html
import io
import logging
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple
from xml.etree import ElementTree

from ledger.core.errors import InputError
from ledger.files.columns import DateColumn, Numbers
from ledger.files.spelling import quoted
from ledger.files.text import open_utf8
from ledger.importers.amounts import Amounts
from ledger.importers.layouts import CAMT, MT940, OFX
from ledger.importers.source import Skipped, SourceEntry, SourceJournal, SourcePosting

_AGAIN = "Download it again from the bank"
_SILENT = logging.NullHandler()
_SIGNS = {
    OFX: re.compile(r"\A\s*(OFXHEADER|(<\?[^>]*>\s*)*<OFX>)", re.I),
    CAMT: re.compile(r"\A\s*<.*?<(\w+:)?BkToCstmr(Stmt|AcctRpt|DbtCdtNtfctn)\b", re.S),
    MT940: re.compile(r"(^|\{4:):20:.*?^:25:.*?^:(60[FM]|61):", re.S | re.M),
}


class Booking(NamedTuple):
    day: str
    amount: str  # a receipt is positive
    narration: str
    status: str = ""  # where it is not booked


@dataclass
class BankStatement:
    account: str
    currency: str
    bookings: list[Booking] = field(default_factory=list)
    opening: str = ""
    closing: str = ""


def format_of(start: str) -> str | None:
    return next((name for name, sign in _SIGNS.items() if sign.search(start)), None)


def read_statements(layout: str, data: bytes, reading: SourceJournal) -> Iterator[SourceEntry]:
    """A file with several accounts keeps them apart, by their numbers."""
    readers: dict[str, Callable[[str, str], Iterator[BankStatement]]] = {
        OFX: _ofx,
        MT940: _mt940,
        CAMT: _camt,
    }
    statements = list(readers[layout](open_utf8(data).read(), reading.name))
    if not statements:
        raise InputError(reading.name, f"it holds no bank statement in {layout.upper()}", _AGAIN)

    def where(count: int) -> str:
        return f"{reading.name}, transaction {count}"

    amounts, dates = Amounts(reading, Numbers(where, tuple, ".")), DateColumn(where, tuple)
    has_several, count = len({each.account for each in statements if each.bookings}) > 1, 0
    reading.prove("sides")
    for statement in statements:
        own = f"{reading.options.bank_account} {statement.account if has_several else ''}".strip()
        moved = 0
        for count, booking in enumerate(statement.bookings, count + 1):  # noqa: B020
            amounts.check_currency(statement.currency, count)
            amount = amounts.read(booking.amount or "(none)", count)[0]
            if booking.status or not amount:
                reason = f"not posted by the bank: {booking.status}" if amount else "no withdrawal or deposit"
                reading.skipped.append(Skipped(f"transaction {count}", reason))
                continue
            moved += amount
            postings = [SourcePosting(own, amount), SourcePosting("", -amount)]
            narration = " ".join(booking.narration.split())
            yield SourceEntry(
                dates.read(booking.day.strip("-") or "(none)", count),
                postings,
                narration,
                f"transaction {count}",
            )
        if statement.opening and statement.closing:
            opening, closing = (
                amounts.read(text, count)[0] for text in (statement.opening, statement.closing)
            )
            _check_closing(reading, where(count), closing, opening + moved)


def _check_closing(reading: SourceJournal, where: str, stated: int, found: int) -> None:
    if stated == found:
        reading.prove("closing_balance")
    else:
        what = (
            f"the statement closes at {reading.shown(stated)}, but its lines lead to {reading.shown(found)}"
        )
        reading.warnings.append(f"{where}: {what}. Check that no line is missing")


def _ofx(text: str, name: str) -> Iterator[BankStatement]:
    """Version 1 is SGML that closes no value, and version 2 is XML. One search reads both."""

    def value(part: str, tag: str) -> str:
        found = re.search(rf"<{tag}>\s*(?:<!\[CDATA\[(.*?)\]\]>|([^<]*))", part, re.I | re.S)
        return html.unescape(found[1] or found[2] or "").strip() if found else ""

    if not re.search("</OFX>", text, re.I):
        raise InputError(name, "the file is cut short", _AGAIN)
    for part in re.split("<(?:CC)?STMTRS>", text, flags=re.I)[1:]:
        head, *rest = re.split("<STMTTRN>", re.split("</(?:CC)?STMTRS>", part, flags=re.I)[0], flags=re.I)
        statement = BankStatement(value(head, "ACCTID"), value(head, "CURDEF"))
        for each in (re.split("</STMTTRN>", each, flags=re.I)[0] for each in rest):
            amount, narration = value(each, "TRNAMT"), f"{value(each, 'NAME')} {value(each, 'MEMO')}"
            day = value(each, "DTPOSTED")
            amount = amount if "." in amount else amount.replace(",", ".")
            # Some banks leave the sign out, against the standard, and say DEBIT.
            if value(each, "TRNTYPE").upper() == "DEBIT" and not re.search(r"<TRNAMT>\s*-", part, re.I):
                amount = f"-{amount.lstrip('+')}"
            if re.search("<CURRENCY>", each, re.I) and value(each, "CURSYM") not in ("", statement.currency):
                amount = f"{value(each, 'CURSYM')} {amount}"
            statement.bookings.append(Booking("-".join((day[:4], day[4:6], day[6:8])), amount, narration))
        yield statement


def _mt940(text: str, name: str) -> Iterator[BankStatement]:
    import mt940

    # Without the bank's own sub-fields taken apart, the whole of :86: is the narration.
    whole: dict[str, list[Any]] = {"post_transaction_details": []}
    logging.getLogger("mt940").addHandler(_SILENT)  # it would print its patterns
    dutch = mt940.tags.StatementASNB()  # some banks put a whole IBAN where 16 letters belong
    variants: list[Any] = [None, {dutch.id: dutch}]
    for tags in variants:
        with suppress(RuntimeError, ValueError, LookupError, ArithmeticError, AttributeError, TypeError):
            parsed = mt940.parse_statements(io.StringIO(text), None, whole, tags, options=mt940.Options.all())
            break
    else:
        raise InputError(name, "a line of this MT940 statement cannot be read", _AGAIN)
    for each in parsed:
        data, balances = each.data, []
        for end in ("opening", "closing"):
            balance = data.get(f"final_{end}_balance") or data.get(f"intermediate_{end}_balance")
            balances.append(f"{balance.amount.amount:f}" if balance else "")
        if balances[0] and not balances[1] and each is parsed[-1]:
            raise InputError(name, "the last statement has no closing balance, and may be cut short", _AGAIN)
        bookings = [_mt940_booking(line.data) for line in each.transactions]
        yield BankStatement(
            data.get("account_identification") or "", each.currency or "", bookings, *balances
        )


def _mt940_booking(data: dict[str, object]) -> Booking:
    day, amount = data.get("entry_date") or data["date"], getattr(data["amount"], "amount", None)
    assert isinstance(day, date) and isinstance(amount, Decimal)
    details = str(data.get("transaction_details") or data.get("extra_details") or "")
    return Booking(day.isoformat(), f"{amount:f}", re.sub(r"\?\d\d", " ", details.replace("\n", "")))


def _camt(text: str, name: str) -> Iterator[BankStatement]:
    if "<!ENTITY" in text:
        raise InputError(name, "the XML declares entities, which are never expanded", _AGAIN)
    try:
        root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        raise InputError(
            f"{name}, line {error.position[0]}", "the XML is damaged or cut short", _AGAIN
        ) from None
    for part in (each for tag in ("Stmt", "Rpt", "Ntfctn") for each in root.iterfind(f".//{{*}}{tag}")):
        balances = {_text(each, "Tp/CdOrPrtry/Cd"): _signed(each, name) for each in part.iterfind("{*}Bal")}
        bookings = [_camt_booking(each, name) for each in part.iterfind("{*}Ntry")]
        account = _text(part, "Acct/Id/IBAN", "Acct/Id/Othr/Id")
        opening = balances.get("OPBD") or balances.get("PRCD", "")
        yield BankStatement(account, "", bookings, opening, balances.get("CLBD", ""))


def _camt_booking(entry: ElementTree.Element, name: str) -> Booking:
    amount, details = _signed(entry, name), "NtryDtls/TxDtls"
    party = f"{details}/RltdPties/{'Cdtr' if '-' in amount else 'Dbtr'}"
    words = (
        _text(entry, f"{party}/Nm", f"{party}/Pty/Nm"),
        _text(entry, f"{details}/RmtInf/Ustrd", "AddtlNtryInf"),
    )
    day = _text(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm")[:10]
    status = _text(entry, "Sts/Cd", "Sts")
    return Booking(day, amount, " ".join(words), "" if status in ("BOOK", "") else status)


def _signed(element: ElementTree.Element, name: str) -> str:
    """With its currency, which CAMT gives beside each amount."""
    side, amount = _text(element, "CdtDbtInd"), element.find("{*}Amt")
    if amount is None or side not in ("CRDT", "DBIT"):
        raise InputError(name, f"an amount is missing, or {quoted(side)} is not its side", _AGAIN)
    return f"{amount.get('Ccy', '')} {'-' if side == 'DBIT' else ''}{(amount.text or '').strip()}".strip()


def _text(element: ElementTree.Element, *paths: str) -> str:
    found = (element.findtext("{*}" + path.replace("/", "/{*}"), "").strip() for path in paths)
    return next(filter(None, found), "")
