"""Tally's XML export. A negative amount is a debit, and a voucher's GUID is its key."""

import re
from collections.abc import Iterator
from html import unescape
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ledger.core.errors import InputError
from ledger.files import limits
from ledger.files.columns import AUTO, DateColumn, Numbers
from ledger.files.text import open_utf8
from ledger.importers.amounts import Amounts
from ledger.importers.layouts import is_word
from ledger.importers.source import Skipped, SourceEntry, SourceJournal, SourcePosting

# Tally writes control characters, raw and as references, which XML forbids.
_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#0*(?:[0-8]|1[124-9]|2\d|3[01]);|&#x0*1?[\da-fA-F];")
_BARE_AMPERSAND = re.compile(r"&(?!#?\w+;)")
_OPENING = re.compile(r"<OPENINGBALANCE\b[^>]{0,100}>[^<1-9]{0,30}[1-9]", re.I)
_MASTER = re.compile(r'<LEDGER NAME="([^"]{1,200})"(?:(?!</LEDGER>).){0,5000}?<PARENT\b[^>]*>([^<]*)', re.S)
_FLAGS = {
    "ISOPTIONAL": "an optional voucher",
    "ISCANCELLED": "a cancelled voucher",
    "ISDELETED": "a deleted voucher",
}
_ITEMS = ("ALLINVENTORYENTRIES.LIST", "INVENTORYENTRIES.LIST")


class Vouchers:
    """Streams the VOUCHER elements, at whatever depth, and keeps nothing else."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.EntityDeclHandler = self._refuse_entities
        self._parser.SkippedEntityHandler = self._refuse_entities
        self._builder: TreeBuilder | None = None
        self._depth = self._voucher_depth = self._line = 0
        self._found: list[tuple[int, Element]] = []
        self.has_opening_balances = False
        self.groups: dict[str, str] = {}  # of the ledgers whose masters the file holds

    def read(self, data: bytes) -> Iterator[tuple[int, Element]]:
        text = open_utf8(data)
        chunk = text.read(limits.MB)
        # A declaration must come first, and would name the encoding that the file had before it was decoded.
        chunk = re.sub(r"^(\s*)<\?xml[^>]*>", r"\1", chunk)
        while chunk:
            self._feed(_BARE_AMPERSAND.sub("&amp;", _FORBIDDEN.sub("", chunk + text.readline())), False)
            yield from self._found
            self._found.clear()
            chunk = text.read(limits.MB)
        self._feed("", True)
        yield from self._found

    def _feed(self, chunk: str, is_last: bool) -> None:
        self.has_opening_balances = self.has_opening_balances or bool(_OPENING.search(chunk))
        self.groups |= {unescape(name): unescape(group) for name, group in _MASTER.findall(chunk)}
        try:
            self._parser.Parse(chunk, is_last)
        except expat.ExpatError as error:
            self._refuse(f"the XML is damaged or cut short ({expat.ErrorString(error.code)})")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.XML_DEPTH:
            self._refuse(f"the XML is nested beyond the limit of {limits.XML_DEPTH} levels")
        if self._builder is None and tag.upper() == "VOUCHER":
            self._builder, self._voucher_depth = TreeBuilder(), self._depth
            self._line = self._parser.CurrentLineNumber
            self._parser.CharacterDataHandler = self._builder.data
        if self._builder is not None:
            self._builder.start(tag.upper(), attributes)

    def _end(self, tag: str) -> None:
        if self._builder is not None:
            element = self._builder.end(tag.upper())
            if self._depth == self._voucher_depth:
                self._builder = self._parser.CharacterDataHandler = None
                if len(element):  # a counter of the same name has no children
                    self._found.append((self._line, element))
        self._depth -= 1

    def _refuse_entities(self, *_: object) -> NoReturn:
        self._refuse("the XML declares entities, which are never expanded")

    def _refuse(self, what: str) -> NoReturn:
        raise InputError(
            f"{self._name}, line {self._parser.CurrentLineNumber}", what, "Export it again from Tally"
        )


def read_tally(data: bytes, reading: SourceJournal) -> Iterator[SourceEntry]:
    def where(line: int) -> str:
        return f"{reading.name}, line {line}"

    amounts = Amounts(reading, Numbers(where, tuple, reading.options.decimal_mark or "."))
    dates = DateColumn(where, tuple, reading.options.date_order, AUTO)
    line, vouchers = 0, Vouchers(reading.name)
    for line, voucher in vouchers.read(data):
        voucher_type = _text(voucher, "VOUCHERTYPENAME") or voucher.get("VCHTYPE", "")
        written = _text(voucher, "VOUCHERNUMBER")
        number = f"{voucher_type} {written}".strip()
        source = f"line {line}, voucher {number}".strip()
        guid = _text(voucher, "GUID") or voucher.get("REMOTEID", "")
        reason = _unposted(voucher, voucher_type)
        if reason and guid:
            reading.cancelled[guid] = Skipped(source, reason)
        postings = [] if reason else _postings(voucher, amounts, line, where(line))
        if not postings:
            reading.skipped.append(Skipped(source, reason or "a voucher with no amounts"))
            continue
        if sum(posting.amount for posting in postings):
            what = f"the voucher {number} {reading.imbalance(postings)}"
            raise InputError(where(line), what, "Export the day book again, in detail")
        day = dates.read(_text(voucher, "DATE"), line)
        yield SourceEntry(day, postings, _text(voucher, "NARRATION"), source, written and number, guid)
    if not line:
        cure = "Export Tally's day book as XML, or the table as xlsx or CSV"
        raise InputError(reading.name, "this XML or HTML holds no Tally vouchers", cure)
    reading.prove("balanced")
    reading.understood.groups |= vouchers.groups
    if vouchers.has_opening_balances:
        reading.warnings.append(
            f"{reading.name}: the opening balances of its masters are not read. "
            "If the ledger lacks them, import the trial balance with --date"
        )


def _text(element: Element, tag: str) -> str:
    return element.findtext(tag, "").strip()


def _unposted(voucher: Element, voucher_type: str) -> str:
    for flag, reason in _FLAGS.items():
        if _text(voucher, flag).lower() == "yes":
            return reason
    if voucher.get("ACTION", "").lower() in ("cancel", "delete"):
        return _FLAGS["ISCANCELLED"]
    is_order = voucher_type.lower().endswith(" order") or is_word("unposted", voucher_type)
    return f"not posted in the books: {voucher_type}" if is_order else ""


def _postings(voucher: Element, amounts: Amounts, line: int, where: str) -> list[SourcePosting]:
    def read(elements: list[Element]) -> list[SourcePosting]:
        postings = []
        for element in elements:
            # A foreign amount reads "-$10.00 @ ₹83/$ = -₹830.00", and the books hold the last figure.
            written = _text(element, "AMOUNT")
            amount, _ = amounts.read(written.rpartition("=")[2].replace("?", "").strip(), line)
            if amount and not _text(element, "LEDGERNAME"):
                raise InputError(
                    where, "an amount of this voucher has no ledger", "Export it again from Tally"
                )
            if amount:
                is_debit = amount < 0 or written.startswith("-")
                postings.append(
                    SourcePosting(_text(element, "LEDGERNAME"), abs(amount) if is_debit else -amount)
                )
        return postings

    every = read(voucher.findall("ALLLEDGERENTRIES.LIST"))
    some = read(voucher.findall("LEDGERENTRIES.LIST"))
    items = read(
        [
            each
            for tag in _ITEMS
            for item in voucher.findall(tag)
            for each in item.findall("ACCOUNTINGALLOCATIONS.LIST")
        ]
    )
    # Some exports give an invoice in two views at once, so the first that is whole is taken.
    views = (every, some + items, every + items, every + some + items)
    return next((view for view in views if view and not sum(each.amount for each in view)), views[-1])
