"""Writing a file whole or not at all, and never over a file of another kind."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ledger.core.errors import InputError
from ledger.files.kinds import other_kind


@contextmanager
def write_atomically(path: Path, overwrite: bool = True) -> Iterator[Path]:
    """Yield a temporary path beside `path`, with the same suffix. It becomes `path` if the block succeeds.

    It replaces only a file of its own kind, which is told from the content of both.
    """
    temporary = None
    try:
        _check(path, overwrite)
        target = path.resolve()  # so that a link stays a link
        temporary = target.with_name(f".{os.urandom(6).hex()}{path.suffix}")
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())  # or a power cut could leave an empty file in the old one's place
        _check(path, overwrite)
        if target.exists():
            _require_same_kind(path, temporary)
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise _not_written(path, error) from None
    finally:
        if temporary:
            with suppress(OSError):
                temporary.unlink()


def _check(path: Path, overwrite: bool) -> None:
    if not path.parent.is_dir():
        raise InputError(str(path), f"there is no folder {path.parent}", "Create it, or choose another")
    if path.exists() and not path.is_file():
        raise InputError(str(path), "this is a folder or a device, not a file", "Give a file name")
    if path.exists() and not overwrite:
        raise InputError(str(path), "the file already exists", "Choose another name, or delete it first")


def _require_same_kind(path: Path, temporary: Path) -> None:
    if kind := other_kind(path, temporary):
        what = f"the file already exists, and is of another kind: this is {kind}, and was left alone"
        raise InputError(str(path), what, "Choose another name")


def _not_written(path: Path, error: OSError) -> InputError:
    locked = error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY)
    cure = "Close it if it is open in Excel or another program" if locked else "Check the name and the disk"
    return InputError(str(path), f"it cannot be written ({error.strerror or error})", cure)
