"""The one catalogue of what reports say, in English and Chinese.

The key `rows.revenue` is `revenue = ["English", "中文"]` in `rows.toml`. A text may hold named values.
"""

import tomllib
from functools import cache
from pathlib import Path
from typing import Literal

Language = Literal["en", "zh"]
LANGUAGES: tuple[Language, ...] = ("en", "zh")


@cache
def chapter(name: str) -> dict[str, list[str]]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


def text_of(key: str, language: Language) -> str:
    name, _, entry = key.partition(".")
    return chapter(name)[entry][LANGUAGES.index(language)]
