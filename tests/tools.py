"""Outside programs that some tests need. Absent, they skip by name; in CI they fail."""

import os
import shutil

import pytest


def require(name, found):
    if found:
        return found
    if os.environ.get("CI"):
        pytest.fail(f"{name} is missing, and CI skips nothing")
    return pytest.skip(f"needs {name}")


def program(name):
    return require(name, shutil.which(name))
