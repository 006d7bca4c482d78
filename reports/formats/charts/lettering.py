"""How wide text will be. The reader's browser chooses the font, so this errs on the wide side."""

from unicodedata import east_asian_width


def ems(text: str) -> float:
    return sum(1.0 if east_asian_width(x) in "WF" else 0.33 if x in ",.- ()ijlt" else 0.6 for x in text)


def shortened(text: str, most_ems: float) -> str:
    """On one line, and cut in the middle if too long, since dotted paths differ at both ends."""
    text = " ".join(text.split())
    if ems(text) <= most_ems:
        return text
    keep = int(most_ems * len(text) / ems(text)) // 2 - 1
    return f"{text[:keep]}…{text[-keep:]}"
