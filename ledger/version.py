"""The releases. Each recorded plan names the one that posted it."""

import re

VERSION = "0.2.0"
RELEASES = ("0.1.0", "0.2.0")  # oldest first; one is added with each new version


def is_released(release: str) -> bool:
    return release == VERSION or release in RELEASES


def is_later(release: str, other: str) -> bool:
    return _numbers(release) > _numbers(other)


def _numbers(release: str) -> list[int]:
    return [int(part) for part in re.findall(r"[0-9]{1,9}", str(release))]
