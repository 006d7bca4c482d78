"""What the template sets out. It tells the parts apart by their `kind`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ledger.core.messages import Words
from reports.formats.charts.drawing import Chart
from reports.formats.page.grids import PageGrid
from reports.formats.page.trace import Figure


@dataclass(frozen=True)
class Text:
    kind: ClassVar = "text"
    words: Words
    tone: str = "plain"


class Headline(NamedTuple):
    label: Words
    value: str
    unit: str
    trace: Figure


@dataclass(frozen=True)
class Headlines:
    kind: ClassVar = "figures"
    items: Sequence[Headline]


class Remark(NamedTuple):
    label: Words
    words: Words
    tone: str = "plain"


@dataclass(frozen=True)
class Remarks:
    kind: ClassVar = "findings"
    title: Words
    items: Sequence[Remark]


@dataclass(frozen=True)
class Charts:
    kind: ClassVar = "charts"
    items: Sequence[Chart]


@dataclass(frozen=True)
class Contents:
    kind: ClassVar = "contents"
    items: Sequence[PageGrid]


@dataclass(frozen=True)
class SideBySide:
    kind: ClassVar = "beside"
    items: Sequence[PageGrid]


@dataclass(frozen=True)
class Signatures:
    kind: ClassVar = "signatures"
    items: Sequence[Words]


Part = Text | Headlines | Remarks | Charts | Contents | SideBySide | Signatures | PageGrid


class PageSection(NamedTuple):
    key: str
    title: Words
    parts: Sequence[Part]


class Page(NamedTuple):
    name: str
    kind: Words
    plant: Words
    head: Words
    footer: str  # on every printed page
    colophon: Words
    sections: Sequence[PageSection]
    trace: str
