"""What the words of a heading or a title say about the numbers under them."""

import re
from functools import lru_cache
from typing import Literal

from ledger.files.spelling import folded

# A `value` could be of anything; an `extreme` is a flow, but not a mean; a `label` is an id or a flag.
Kind = Literal["flow", "value", "extreme", "other measure", "label", "unknown"]

_FLOW = re.compile(
    r"flow|disch|runoff|debit|caudal|vazao|vazoes|abfluss|durchfluss|portata|vannf|vattenfor|pretok|prutok"
    r"|przep[lł]yw|virtaama|afvoer|\bdebi\b|luu luong|расход|流量|径流|बहाव"
    r"|\bq(obs|mean|mm?|d|j|mj|ls)?\b|\b00060\b"
)
_OTHER_MEASURE = re.compile(
    r"\b(levels?|stage|height|ht|w ?l|rl|depth|elevation|rain(fall)?|pre?ci?p\w*|temp|temperatur\w*|evap\w*"
    r"|velocity|sediment\w*|turbidity|cotas?|chuvas?|nivel(?! ?consist)|niveau|hauteur|livello|wasserstand"
    r"|vannstand|vodostaj|niederschlag|tma|tinggi|kwh?|mwh?|gwh|000(10|45|65))\b|水位|雨量|降水|水温|含沙|输沙|流速|уровень"
    # These name a place too, when they stand beside other words.
    r"|^(gau?ge( readings?)?|g ?h|pegel(stand)?|cote|head|storage|snow|swe|ph|power|energy|generation)$"
)
_FLAG = re.compile(
    r"\b(cd|code|codigo|flags?|quality|qualifiers?|status|sym|symbol|grade|type|count|error|approval)\b"
    r"|status$|\b(id|no|nr)$|站号|序号|编号"
)
_STATION = re.compile(r"\b(station|site|stn|location|estacao\w*|estacion|messstelle)\b|^id$|站号|站名")
_OF_ANY_STATION = re.compile(
    rf"{_STATION.pattern}|{_FLAG.pattern}|\b(name|num\w*|ref\w*|key|gau?g\w+|hydro\w*|monitoring|usgs)\b"
)
_OTHER_LABEL = re.compile(
    r"\b(number|serial|sn|s n|index|lat\w*|lon\w*|param\w*|statistic|area|days|hr|hour|year|month|doy)\b"
)
_EXTREME = re.compile(r"\b(max|min)(im\w+|i)?\b|\b(peak|highest|lowest)\b|\b00060 0000[12]\b|最[大小高低]")
_VALUE = re.compile(
    r"((daily|monthly|mean|average|avg|values?|va|val|valor|valeur|wert|verdi|original|calculated|observed"
    r"|obs|result|media|moyenne|(tages|monats)?mittel(wert)?|[日月]?平均值?|数值) ?)+"
)
_SUMMARY = re.compile(r"\b(mean|average|avg|total|sum|annual|median|dep\w*|sd|std\w*|\d\d)\b|平均|合计")


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """Folded, with a space where a name such as `GaugeHeight` or `Vazao01` has none."""
    return folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|\d)|(?<=[一-鿿])(?=[a-zA-Z])", " ", text))


def kind_of(heading: str) -> Kind:
    words = words_of(heading)
    if _FLAG.search(words):
        return "label"
    if _OTHER_MEASURE.search(words) or re.search(r"[(\[] ?(m|cm|ft|feet|°C|m/s) ?[)\]]|^[Hh]$", heading):
        return "other measure"
    if _EXTREME.search(words_of(re.sub(r"(/ ?|per )min", "", heading))):
        return "extreme"
    if _FLOW.search(words):
        return "flow"
    if _VALUE.fullmatch(words):
        return "value"
    return "label" if _STATION.search(words) or _OTHER_LABEL.search(words) else "unknown"


def names_flow(text: str) -> bool:
    return bool(_FLOW.search(words_of(text)))


def names_other_measure(text: str) -> bool:
    return bool(_OTHER_MEASURE.search(words_of(text).replace("sea level", "")))


def names_station(heading: str) -> bool:
    return kind_of(heading) == "label" and bool(_STATION.search(words_of(heading)))


def names_place(heading: str) -> bool:
    """Such as "Dam site" or "Station 439": where the flows were measured, and not a column of stations."""
    return names_station(heading) and bool(_OF_ANY_STATION.sub("", words_of(heading)).strip())


def names_summary(heading: str) -> bool:
    """Such as the mean of the years beside it, or the 90% dependable year."""
    return kind_of(heading) in ("label", "extreme") or bool(_SUMMARY.search(words_of(heading)))


def has_digits(text: str) -> bool:
    """A spreadsheet's error, such as #DIV/0!, has none."""
    return not text.startswith("#") and any(map(str.isdigit, text))


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[.,]?\d[\d.,' \xa0\u202f’]*([eE][-+]?\d+)?", text))


def is_label(text: str) -> bool:
    """Such as "Total" or "Mean", under the flows."""
    return not has_digits(text) and any(map(str.isalpha, text))
