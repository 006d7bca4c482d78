"""Text on a console: what is safe to print, and how wide it is."""

import re

# Control characters, and those that reorder a line, would let a name forge or hide a figure.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def padded(text: str, width: int, right: bool = False) -> str:
    spaces = " " * (width - width_of(text))
    return spaces + text if right else text + spaces


def wrapped(text: str, width: int) -> list[str]:
    """Breaks at spaces, and anywhere in Chinese. A word longer than the line, such as a hash, stays whole."""
    if width_of(text) <= width:
        return [text]
    lines = [""]
    for word in re.findall(r"\s*(?:[\u2e80-\u9fff][，。；：、）]*|[^\s\u2e80-\u9fff]+)", text):
        if lines[-1] and width_of(lines[-1] + word) > width:
            lines.append(word.lstrip())
        else:
            lines[-1] += word
    return lines
