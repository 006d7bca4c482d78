"""Which Windows code page some bytes are in: Chinese, Western, or neither.

Almost any bytes decode in both, so each is accepted only if it gives the letters that its users write.
"""

import re
import unicodedata

from ledger.files import limits

_LINES = 2000
_MOST = 0.7  # of a text's letters
_FEW_LETTERS = 5  # fewer Chinese characters than this may all pass for Korean by chance
_WESTERN = re.compile("[À-ÿŒœŠšŽžŸ“”‘’„«»–—…•·€£¥¢°±²³µ§©®™¼½¾ºª¿¡´\xa0\xad]")
# An accented letter and the letter after it also make a Chinese character, but in the middle of a Latin word.
_NOT_CHINESE = re.compile(
    r"[\x00-\x7f]|(?<=[a-z])[^\x00-\x7f](?![^\x00-\x7f])|(?<=[A-Z]{2})[^\x00-\x7f](?=[A-Z])"
)

# The letters of each language beyond a to z, by the code page in which it is saved.
_ALPHABETS = {
    "cp1252": "àâæçéèêëîïôœùûüÿ äöüßé áéíñóúü áàâãçéêíóôõúü àèéìíîòóùú åäöé æøåé éèëïóöü àçéèíïòóúü",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıİöşüâîû",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
_UNIT = re.compile(r"(?<![^\W\d])(?:[a-z]{0,2}m|ft|yd)[²³](?![^\W\d])|\bn[ºª]", re.I)
_SYMBOL_IN_WORD = re.compile(r"(?<=[a-zA-Z]{2})[¿³¹¯¡ºª¾¼]|[³¹£¥¯ºª¾¼](?=[a-z]{2})")


def rival_of(data: bytes) -> tuple[str, str, str] | None:
    """For text that passes as Western but spells no Western language: a code page in which it does spell
    one, and a word as it reads in each."""
    sample = _sample(data)
    western = _UNIT.sub("", sample.decode("cp1252", "replace"))
    if _spells(western, "cp1252") and not _SYMBOL_IN_WORD.search(western):
        return None
    for name in _ALPHABETS:
        words = [(word.decode("cp1252", "replace"), word.decode(name, "replace")) for word in _words(sample)]
        differing = [pair for pair in words if pair[0] != pair[1] and not _UNIT.fullmatch(pair[0])]
        if differing and _spells(" ".join(word for _, word in differing), name):
            return name, *differing[0]
    return None


def _words(sample: bytes) -> list[bytes]:
    return re.findall(rb"[A-Za-z\x80-\xff]{2,}", sample)


def _spells(text: str, name: str) -> bool:
    letters = {each for each in text if each.isalpha() and not each.isascii()} - set("ºªµ")
    return any(letters <= set(each + each.upper()) for each in _ALPHABETS[name].split())


def _sample(data: bytes) -> bytes:
    """The first lines that are not plain ASCII."""
    start = data.rfind(b"\n", 0, len(data) - len(data.lstrip(bytes(range(128))))) + 1
    lines = data[start : start + limits.MB].splitlines()[:_LINES]
    return b"\n".join(line for line in lines if not line.isascii())


def code_page(data: bytes) -> str | None:
    sample = _sample(data)
    if _is_chinese(sample):
        return "gb18030"
    return "cp1252" if _is_western(sample) else None


def _is_chinese(sample: bytes) -> bool:
    text = sample.decode("gb18030", "replace").removesuffix("\ufffd")  # the sample may end mid-character
    letters = set(_NOT_CHINESE.sub("", text))
    if not letters or "\ufffd" in text or _is_korean(sample) or _is_alphabetic(sample):
        return False
    everyday = set(filter(_is_everyday, letters))
    usual = everyday | set(filter(_is_in_use, letters))
    return len(usual) >= _MOST * len(letters) and len(everyday) >= (1 - _MOST) * len(letters)


def _is_everyday(letter: str) -> bool:
    """Punctuation, a currency sign, or one of the 3,755 characters in the first level of GB 2312."""
    row = letter.encode("gb2312", "ignore")[:1]
    return b"\xa1" <= row <= b"\xa3" or b"\xb0" <= row <= b"\xd7" or unicodedata.category(letter) == "Sc"


def _is_in_use(letter: str) -> bool:
    """In the second level of GB 2312, as many rivers' names are, or a frequent traditional character."""
    is_traditional = b"\xa4\x40" <= letter.encode("big5", "ignore") <= b"\xc6\x7e"
    return is_traditional or letter.encode("gb2312", "ignore") >= b"\xd8"


def _is_alphabetic(sample: bytes) -> bool:
    """Cyrillic and Greek words are small letters, after at most one capital."""
    words = re.findall(rb"[\x80-\xff]{3,}", sample)
    return 2 * sum(bool(re.fullmatch(rb"[\xc0-\xff][\xe0-\xff]+", word)) for word in words) > len(words)


def _is_korean(sample: bytes) -> bool:
    """Korean's syllables share their bytes with half the everyday Chinese characters."""
    letters = {each for each in sample.decode("cp949", "replace") if not each.isascii() and each.isalpha()}
    # Nearly all spoken syllables begin with a single consonant, and end in none or in a common one.
    sounds = (unicodedata.normalize("NFD", letter) for letter in letters)
    plain = [each for each in sounds if re.fullmatch("[ᄀᄂᄃᄅᄆᄇᄉᄋᄌᄎ-ᄒ].[ᆨᆫᆯᆷᆸᆼ]?", each)]
    return len(plain) >= max(_FEW_LETTERS, 0.85 * len(letters))


def _is_western(sample: bytes) -> bool:
    """Accents stand among plain letters. Another alphabet makes whole words of them."""
    text = sample.decode("cp1252", "replace")
    in_words = sum(map(len, re.findall("[À-ÿ]{3,}|[^\x00-\x7f]{5,}", text)))
    return len(_WESTERN.findall(text)) - in_words >= _MOST * sum(not each.isascii() for each in text)
