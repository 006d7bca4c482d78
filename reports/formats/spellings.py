"""Account names as another program can read them. No two share a name, and each keeps its parent."""

import re
from collections.abc import Callable, Iterable
from itertools import count

from reports.formats.console import printable

Path = tuple[str, ...]
_LONGEST_PART_BYTES = 240  # ledger-cli stops at a part of 256


def beancount_part(part: str) -> str:
    """Letters, digits and dashes, led by a capital or a digit."""
    words = "".join(letter if letter.isalpha() or letter.isdecimal() else " " for letter in part).split()
    name = "-".join(words)
    name = name[:1].upper() + name[1:] if name[:1].isascii() else name
    return name if re.match("[A-Z0-9]", name) else f"X-{name}".removesuffix("-")


def hledger_text(text: str) -> str:
    """Two spaces would end a name, and a semicolon would begin a comment, where tags change an entry."""
    return printable(" ".join(text.replace(";", ",").split()))


def hledger_part(part: str) -> str:
    return hledger_text(part).encode()[:_LONGEST_PART_BYTES].decode(errors="ignore").strip() or "X"


def spellings(accounts: Iterable[str], spell: Callable[[str], str]) -> dict[str, str]:
    """Of two that would be alike, one that needs no change keeps its name, and the other is numbered."""
    paths = {account: _path_of(account) for account in accounts}
    nodes = {path[:depth] for path in paths.values() for depth in range(1, len(path) + 1)}
    names: dict[Path, Path] = {(): ()}
    taken: set[Path] = set()
    for node in sorted(nodes, key=lambda node: (len(node), spell(node[-1]) != node[-1], node)):
        parent, part = names[node[:-1]], spell(node[-1])
        choices = ((*parent, part if number == 1 else f"{part}-{number}") for number in count(1))
        names[node] = next(choice for choice in choices if choice not in taken)
        taken.add(names[node])
    return {account: ":".join(names[path]) for account, path in paths.items()}


def _path_of(account: str) -> Path:
    """Beancount takes no posting to a root."""
    return tuple(account.split(":")) if ":" in account else (account, ":")
