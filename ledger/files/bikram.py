"""Bikram Sambat, Nepal's calendar. Its dates are read, and Gregorian ones are stored."""

from datetime import date
from functools import cache

from ledger.files.spelling import folded

# The lengths of months are fixed year by year, and the published tables disagree after this one.
FIRST_YEAR, LAST_YEAR = 1975, 2083

_MONTHS = (
    "baisakh baishakh baisak baishak vaisakh vaishakh baisakha vaisakha वैशाख बैशाख बैसाख",
    "jestha jeth jeshtha jyestha jyeshtha jesth jeshth जेष्ठ जेठ ज्येष्ठ",
    "asar asadh ashad ashadh ashar aashadh aasar asad ashadha असार आषाढ अषाढ",
    "shrawan srawan sawan saun shravan sravan shraban shrawn श्रावण साउन",
    "bhadra bhadau bhadaw bhado भाद्र भदौ",
    "ashwin aswin asoj ashoj ashvin आश्विन असोज",
    "kartik kattik kartika कार्तिक कात्तिक",
    "mangsir mansir mangshir marga margashirsha मंसिर मङ्सिर मार्ग",
    "poush paush push pus pous pausha पौष पुस पुष",
    "magh magha माघ",
    "falgun phalgun fagun phagun phalguna फाल्गुण फाल्गुन फागुन",
    "chaitra chait chaita चैत्र चैत",
)


def bikram_month(name: str) -> int | None:
    """Baisakh is 1, in any usual spelling."""
    return _numbers().get(folded(name).replace(" ", ""))


@cache
def _numbers() -> dict[str, int]:
    spellings = ((name, number) for number, names in enumerate(_MONTHS, 1) for name in names.split())
    return {folded(name).replace(" ", ""): number for name, number in spellings}


def from_bikram(year: int, month: int, day: int) -> date | None:
    """None if there is no such day, or if its year's calendar is not settled."""
    import nepali_datetime  # type: ignore[import-untyped]

    if not FIRST_YEAR <= year <= LAST_YEAR:
        return None
    try:
        gregorian: date = nepali_datetime.date(year, month, day).to_datetime_date()
    except ValueError:
        return None
    return gregorian


def bikram_month_end(year: int, month: int) -> date | None:
    return next(filter(None, (from_bikram(year, month, day) for day in (32, 31, 30, 29))), None)
