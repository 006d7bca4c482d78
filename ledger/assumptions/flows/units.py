"""Units of flow as people write them: some water, and the time in which it passes."""

import re
from functools import lru_cache
from typing import NamedTuple

from ledger.files.spelling import plain

_FOOT3 = 0.028316846592
_DAY = 86_400
_M3 = r"(?:m ?3|(?:cubic|cu) ?m(?:et(?:er|re)s?)?|metros cubicos|metres cubes|м3|立方米)"
# Each with its spellings and its cubic metres. A depth's are those on one km². Longer names come first.
_WATER = {
    "MCM": (rf"mcm|[mh]m3|(?:million|mill?|mio|10 ?6|百万) ?{_M3}|m cum", 1e6),
    "10^4 m3": (rf"(?:万|10 ?4) ?{_M3}", 1e4),
    "10^8 m3": (rf"(?:亿|10 ?8) ?{_M3}", 1e8),
    "cumec-days": (r"cumecs? days?", _DAY),
    "cusec-days": (r"(?:cusecs?|cfs) days?", _DAY * _FOOT3),
    "m3": (_M3, 1.0),
    "ft3": (r"ft ?3|(?:cubic|cu) ?f(?:ee|oo)?t", _FOOT3),
    "ML": (r"ml|mega ?lit(?:er|re)s?", 1e3),
    "GL": (r"giga ?lit(?:er|re)s?|gl(?= ?/)", 1e6),
    "l": (r"lit(?:er|re|ro|r)[sn]?|litri|lit|ltrs?|lts?|l|dm3|升|л", 1e-3),
    "acre-ft": (r"ac(?:re)? ?f(?:ee|oo)?t", 43_560 * _FOOT3),
    "TMC": (r"tmc(?: ?ft)?", 1e9 * _FOOT3),
    "ha-m": (r"ha m|hectare met(?:er|re)s?", 1e4),
    "mm": (r"mm|millimet(?:er|re)s?|毫米", 1e3),
}
_TIMES = {
    "s": r"se[ck](?:ond[eo]?s?|unde?)?|seg(?:undo)?|sn?|det(?:ik)?|dtk?|giay|秒|с",
    "min": r"min(?:ute)?",
    "h": r"h(?:ou)?r|h",
    "day": r"day|d|dia|jour|j|tag|hari|日|天",
    "month": r"month|mon?|mes|mois|月",
}
_SECONDS = {"s": 1, "min": 60, "h": 3600, "day": _DAY}
_SHORT = {
    r"cumecs?(?! days?)(?!s)|cms|m3ps|秒立方米?": "m3/s",
    r"(?:cusecs?|cfs)(?!s| days?)|00060": "ft3/s",
    r"lps": "l/s",
    r"mld": "ml/day",
    r"m(?:\ufffd|\?|a3|â3|ï¿1⁄2)(?= ?/)": "m3",  # the ³ as a wrong code page leaves it
}
_START, _END = r"(?<![a-zа-я])", r"(?![a-zа-я0-9])"
_PER = r" ?(?:/|per |par |por |pro |al |a |每)? ?"
_UNIT = re.compile(
    rf"(?<![a-zа-я/:])(?P<water>{'|'.join(spelling for spelling, _ in _WATER.values())})"
    rf"(?:{_PER}(?P<time>{'|'.join(_TIMES.values())})(?: ?1)?)?(?P<area>{_PER}(?:km ?2|sq km))?{_END}"
)
_MULTIPLE = re.compile(
    r"(?:(?<![\d.])1?0{2,}s?|\b10 ?\d?|x ?10+|thousands?|millions?|lakhs?|[千万])(?: of)? ?$"
)
_UNREAD = re.compile(
    rf"(?:/| per ) ?(?:{'|'.join(_TIMES.values())}){_END}"
    rf"|{_START}(?:gp[mdh]|mgd|kcfs|[tm]cfs?|gal(?:lon)?s?|inch(?:es)?|lp[mhd]|cm[dh]|m?af|bcm|km3){_END}|[万亿]"
)


class Unit(NamedTuple):
    water: str
    time: str = ""  # none for the volume of a whole day, ten days or month
    by_area: bool = False

    def __str__(self) -> str:
        name = "/".join(filter(None, (self.water, self.time, "km2" * (self.by_area and self.water != "mm"))))
        return "cfs" if name == "ft3/s" else name

    def cubic_metres_a_second(self, days: int, days_in_month: int, catchment_km2: float) -> float:
        """What 1 stands for, in a value that covers so many days."""
        seconds = _SECONDS.get(self.time) or _DAY * (days_in_month if self.time else days)
        return _WATER[self.water][1] * (catchment_km2 if self.by_area else 1) / seconds

    @property
    def is_doubtful(self) -> bool:
        """People write "Flow (m3)" for m3/s as often as for a volume."""
        return not self.time and self.water in ("m3", "ft3", "l")


CUMECS, CFS, MM_A_DAY = Unit("m3", "s"), Unit("ft3", "s"), Unit("mm", "day", by_area=True)


@lru_cache(maxsize=4096)
def _spelled_out(text: str) -> str:
    text = re.sub(
        r"(?i)[dy]+[-/.]mm[-/.][dy]+|mm[-/.][dy]{2,}[-/.y]*|yy[-/.]?mm|hh:?mm", " ", plain(text[:400])
    )
    text = re.sub(r"[-_·*]|(?<!\d)\.|\.(?!\d)", " ", text.casefold().replace("^", "").replace("⁄s", "/s"))
    text = re.sub(r"(flow|discharge|\bq)(?=(cfs|cms|m3s?|ls|lps|mld?|mmd?)\b)", r"\1 ", text)
    for spelling, name in _SHORT.items():
        text = re.sub(rf"(?<![a-z0-9])(?:{spelling}){_END}", name, text)
    return " ".join(text.split())


def _unit(found: re.Match[str]) -> Unit:
    water = next(name for name, (spelling, _) in _WATER.items() if re.fullmatch(spelling, found["water"]))
    time = next(
        (name for name, spelling in _TIMES.items() if re.fullmatch(spelling, found["time"] or "")), ""
    )
    return Unit(water, time, water == "mm" or bool(found["area"]))


def _is_quantity(before: str) -> bool:
    """ "Design flow 6 m3/s" says nothing of the table, but "Flows of 1998 m3/s" may."""
    found = re.search(r"(?<![^\s:=(])([\d.,]+) ?$", before)
    return bool(found and not re.fullmatch(r"(19|20)\d\d|.*,", found[1]))


def as_unit(text: str) -> Unit | None:
    """For text that is a unit and nothing else."""
    found = _UNIT.fullmatch(_spelled_out(text).strip("()[] "))
    return _unit(found) if found else None


def units_in(text: str, is_title: bool = False) -> set[Unit | None]:
    """None stands for what looks like a unit but cannot be read, such as "1000 cfs" or "gal/min"."""
    words = _spelled_out(text)
    units: set[Unit | None] = set()
    for found in _UNIT.finditer(words):
        before = words[: found.start()]
        if _MULTIPLE.search(before) or re.match(" ?/", words[found.end() :]):
            units.add(None)
        elif found[0] not in ("l", "lt", "lit") and not (is_title and _is_quantity(before)):
            units.add(_unit(found))
    return units | ({None} if _UNREAD.search(_UNIT.sub(" ", words)) else set())
