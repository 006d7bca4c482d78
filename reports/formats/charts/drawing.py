"""One chart, drawn by matplotlib: as SVG for the page, or as a PNG picture for Word.

For SVG, matplotlib never sees a word. It lays out stand-ins, which are swapped for the words afterwards, so
Chinese needs no font here.
"""

import io
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np
from markupsafe import Markup, escape
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ledger.core.messages import Words
from reports.formats.charts.lettering import ems, shortened
from reports.labels.style import Style

WIDTH, TYPE = 460, 12  # points; small enough that a phone shows the lettering near its own size
INK, GREY, RULE = "#1b2430", "#566170", "#dde2e8"
# Okabe and Ito's colours, which stay apart for the colour-blind, and a navy.
NAVY, BLUE, SKY, ORANGE, RED, GREEN, PURPLE = (
    "#12395b", "#0072b2", "#8ccaf0", "#e69f00", "#c44e00", "#009e73", "#cc79a7",
)  # fmt: skip

Values = Sequence[float] | np.ndarray[Any, Any]


class Fill(NamedTuple):
    colour: str
    hatch: str = ""


class Pen(NamedTuple):
    colour: str
    dashes: str = "-"
    marker: str = ""


# Each differs from the rest in grey too: by lightness, hatching, dashes or marker.
FILLS = (Fill(NAVY), Fill(SKY), Fill(RED, "///"), Fill("#f3dc8a"), Fill("#46b99b"), Fill("#7b3a78", "\\" * 3))
PENS = (
    Pen(NAVY, "-", "o"),
    Pen(RED, "--", "s"),
    Pen(GREEN, "-.", "^"),
    Pen(ORANGE, "-", "D"),
    Pen(PURPLE, ":", "v"),
    Pen(BLUE, "--", "x"),
)

_SETTINGS = {
    "svg.fonttype": "none",
    "svg.hashsalt": "hydroledger",  # else the ids are random
    "font.size": TYPE,
    "text.parse_math": False,  # a name such as `$x$` is no mathematics
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "grid.color": RULE,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "ytick.left": False,
    "hatch.linewidth": 1.0,
    "lines.markersize": 4.5,
}
_DOTS_AN_INCH = 200
_HEADING, _LINE = 32, 18  # the heights of a panel's unit, and of a line of lettering
_STAND_IN = re.compile(r">@(\d+)@n*<")


@dataclass(frozen=True)
class Chart:
    key: str
    title: Words
    note: Words
    svg: Markup = field(default_factory=Markup)
    png: bytes = b""
    choice: Words = ""  # its name among several charts, of which a screen shows one


@contextmanager
def settings(fonts: Sequence[str] = ()) -> Iterator[None]:
    """Charts are drawn inside this, so that a user's own matplotlib settings change nothing.

    Given fonts, they are pictures lettered in those.
    """
    kind = {"savefig.format": "png", "font.family": list(fonts)} if fonts else {"savefig.format": "svg"}
    with matplotlib.style.context(["default", _SETTINGS, kind]):
        yield


class Drawing:
    """Panels one above another on one horizontal axis, with the legend below them all."""

    def __init__(self, style: Style, *panels: tuple[Words, int]) -> None:
        """Each panel is its unit and its height."""
        self.style = style
        self._figure = Figure(dpi=72)
        self._panels = panels
        self._is_picture = matplotlib.rcParams["savefig.format"] == "png"
        self._tick_lines = 1
        self._words: list[str] = []
        self._legend: dict[str, Artist] = {}
        self.axes = [self._figure.add_axes((0, 0, 1, 1))]
        self.axes += [self._figure.add_axes((0, 0, 1, 1), sharex=self.axes[0]) for _ in panels[1:]]
        for axes in self.axes[:-1]:
            axes.tick_params(labelbottom=False)

    def words(self, words: Words) -> str:
        """For SVG, a stand-in about as wide as the words."""
        text = self.style.say(words)
        if self._is_picture:
            return text
        self._words.append(text)
        return f"@{len(self._words) - 1}@" + "n" * max(0, math.ceil((ems(text) - 2.6) / 0.634))

    def name(self, label: Words, sample: Artist) -> None:
        self._legend.setdefault(shortened(self.style.say(label), 33), sample)

    def bars(
        self,
        axes: Axes,
        xs: Values,
        tops: Values,
        label: Words,
        fill: Fill,
        bases: Values | None = None,
        width: float = 0.8,
    ) -> None:
        half, feet = width / 2, np.zeros(len(xs)) if bases is None else bases
        shapes = [
            [(x - half, foot), (x - half, top), (x + half, top), (x + half, foot)]
            for x, foot, top in zip(xs, feet, tops, strict=True)
            if top != foot and not math.isnan(top)
        ]
        bars = PolyCollection(shapes, **paint(fill))
        bars.sticky_edges.y.append(0)
        axes.add_collection(bars)
        axes.autoscale_view()
        self.name(label, Patch(**paint(fill)))

    def stack(
        self, axes: Axes, layers: Sequence[tuple[Words, Values]], fills: Sequence[Fill] = FILLS
    ) -> None:
        """What is negative hangs below the axis. A layer that holds nothing is left out."""
        above = below = np.zeros(len(layers[0][1]))
        for (label, values), fill in zip(layers, fills, strict=False):
            heights = np.nan_to_num(values)
            if heights.any():
                bases = np.where(heights < 0, below, above)
                self.bars(axes, range(len(heights)), bases + heights, label, fill, bases)
                above, below = above + heights.clip(min=0), below + heights.clip(max=0)

    def line(self, axes: Axes, xs: Values, ys: Values, label: Words, pen: Pen) -> None:
        marker = pen.marker or ("o" if len(xs) == 1 else "")
        self.name(
            label, axes.plot(xs, ys, color=pen.colour, linestyle=pen.dashes, marker=marker, linewidth=1.8)[0]
        )

    def level(self, axes: Axes, at: float, label: Words, pen: Pen, upright: bool = False) -> None:
        draw = axes.axvline if upright else axes.axhline
        self.name(label, draw(at, color=pen.colour, linestyle=pen.dashes, linewidth=1.3))

    def point(self, axes: Axes, x: float, y: float, label: Words) -> None:
        dot = axes.plot([x], [y], "o", color=RED, markersize=9, markeredgecolor="white", zorder=5)
        self.name(label, dot[0])

    def periods(
        self, names: Sequence[str], steps: Sequence[int] = (1, 2, 5, 10, 20), years: Sequence[str] = ()
    ) -> None:
        """Name as many columns as there is room for, at Y5, Y10 ..., with the calendar's `years` below."""
        room = (WIDTH - 70) / TYPE / (max(map(ems, (*names, *years))) + 0.6)
        step = next(each for each in (*steps, len(names)) if len(names) / each <= room)
        first = next((at % step for at, name in enumerate(names) if name in (f"Y{step}", f"P{step}")), 0)
        ticks, lines = range(first, len(names), step), [names, years] if years else [names]
        self._tick_lines = len(lines)
        self.axes[-1].set_xticks(ticks, ["\n".join(self.words(line[at]) for line in lines) for at in ticks])
        spare = max(0, 5 - len(names)) / 2
        self.axes[-1].set_xlim(-0.7 - spare, len(names) - 0.3 + spare)

    def scale(self, axis: Axis, percent: bool = False, ticks: int = 7) -> None:
        """Round ticks, in the project's digit grouping, with no more decimals than they need."""
        locator = MaxNLocator(ticks, steps=[1, 2, 5, 10])

        def shown(value: float, _: int) -> str:
            times = 100 if percent else 1
            decimals = max(0, -math.floor(math.log10(np.diff(locator()[:2])[0] * times) + 1e-9))
            return self.style.grouped(value * times, decimals) + "%" * percent

        axis.set_major_locator(locator)
        axis.set_major_formatter(FuncFormatter(shown))

    def chart(self, key: str, title: Words, across: Words, note: Words = "") -> Chart:
        """`across` names the horizontal axis."""
        self._lay_out(across)
        if self._is_picture:
            picture = io.BytesIO()
            self._figure.savefig(picture, dpi=_DOTS_AN_INCH, metadata={"Software": None})
            return Chart(key, title, note, png=picture.getvalue())
        buffer = io.StringIO()
        self._figure.savefig(buffer, format="svg", transparent=True)
        svg = _STAND_IN.sub(
            lambda found: f">{escape(self._words[int(found[1])])}<", _inline(buffer.getvalue(), key)
        )
        return Chart(key, title, note, Markup(svg))

    def _lay_out(self, across: Words) -> None:
        figure, names = self._figure, list(self._legend)
        columns = _legend_columns(names)
        below = (1 + self._tick_lines) * _LINE - 4 * (self._tick_lines - 1)
        foot = below + 12 + _LINE * math.ceil(len(names) / columns)
        top = foot + sum(tall + _HEADING for _, tall in self._panels)
        height = top - 8  # the first panel has none above it to keep clear of
        figure.set_size_inches(WIDTH / 72, height / 72)
        left = 12 + TYPE * max(self._tick_ems(axes.yaxis) for axes in self.axes)
        self._thin_out(self.axes[-1].xaxis, WIDTH - left)
        for axes, (unit, tall) in zip(self.axes, self._panels, strict=True):
            figure.text(0, (top - 21) / height, self.words(unit), color=GREY)
            top -= tall + _HEADING
            axes.set_position((left / WIDTH, top / height, (WIDTH - left - 22) / WIDTH, tall / height))
        middle = (left + WIDTH - 22) / 2 / WIDTH
        figure.text(middle, (top - below) / height, self.words(across), color=GREY, ha="center")
        figure.legend(
            list(self._legend.values()),
            list(map(self.words, names)),
            loc="lower left",
            ncols=columns,
            frameon=False,
            borderaxespad=0,
            borderpad=0.2,
            handletextpad=0.5,
            columnspacing=1,
        )

    def _thin_out(self, axis: Axis, room: float) -> None:
        """Long amounts side by side would run together."""
        if isinstance(locator := axis.get_major_locator(), MaxNLocator):
            locator.set_params(nbins=max(2, min(7, int(room / TYPE / (self._tick_ems(axis) + 1.5)))))

    def _tick_ems(self, axis: Axis) -> float:
        labels = (f">{label.get_text()}<" for label in axis.get_ticklabels())
        texts = (_STAND_IN.sub(lambda found: f">{self._words[int(found[1])]}<", label) for label in labels)
        return max((ems(text[1:-1]) for text in texts), default=0)


def paint(fill: Fill) -> dict[str, Any]:
    return {"facecolor": fill.colour, "hatch": fill.hatch or None, "edgecolor": "white", "linewidth": 0}


def _legend_columns(names: list[str]) -> int:
    for count in (2,) if len(names) == 4 else (3, 2):
        columns = [part for part in np.array_split([ems(name) for name in names], count) if len(part)]
        if sum(max(part) + 3.8 for part in columns) <= WIDTH / TYPE:
            return count
    return 1


def _inline(svg: str, key: str) -> str:
    """Without the file's head, fixed size and fonts, and with only the ids in use, made the chart's own."""
    box = re.findall(r'viewBox="[^"]*"', svg)[0]
    body = re.sub(r"<defs>\s*<style.*?</defs>", "", svg.partition("</metadata>")[2], flags=re.DOTALL)
    used = set(re.findall(r'(?:url\(|href=")#([^)"]+)', body))
    body = re.sub(r' id="([^"]+)"', lambda found: f' id="{key}-{found[1]}"' if found[1] in used else "", body)
    body = re.sub(r'(url\(|href=")#', rf"\1#{key}-", body).replace("xlink:href", "href")
    body = re.sub(r'font(-family|-size)?: [^;"]*;? ?', "", body)
    body = re.sub(r' d="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]), body)
    return f'<svg {box} role="img" aria-labelledby="chart-{key}">' + re.sub(r"\s+", " ", body)
