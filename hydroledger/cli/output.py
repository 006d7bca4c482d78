"""Printing a command's result, on any console and into any pipe."""

import codecs
import errno
import io
import json
import os
import shutil
import sys
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING

import click

from hydroledger.result import Result
from ledger.core.errors import InputError

if TYPE_CHECKING:
    from reports.documents.document import Document

_LOOKALIKES = {"×": "x", "÷": "/", "−": "-", "–": "-", "≥": ">=", "≤": "<=", "→": "->", "±": "+/-"}


def _lookalike(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _LOOKALIKES.get(letter) or plain or "?", error.start + 1


def prepare_streams() -> None:
    """A console's code page may lack a letter, which must not stop the output."""
    codecs.register_error("lookalike", _lookalike)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lookalike")


def _colour() -> bool | None:
    return False if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" else None


def complain(kind: str, text: str, colour: str = "red") -> None:
    from reports.formats.console import printable

    click.echo(
        f"{click.style(kind + ':', fg=colour, bold=True)} {printable(text)}", err=True, color=_colour()
    )


def complain_further(lines: Iterable[str]) -> None:
    """What follows an error, bare, so that it can be copied."""
    from reports.formats.console import printable

    for line in lines:
        click.echo(printable(line), err=True)


@cache
def show_notices() -> None:
    """What the library has to say while it works, such as that it is waiting, is printed as a warning."""
    import logging

    class Notices(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            complain("Warning", record.getMessage(), "yellow")

    logging.getLogger("hydroledger").addHandler(Notices())


def _shown(data: str) -> str:
    from reports.formats.console import printable

    return "\n".join(map(printable, data.split("\n")))


def print_lines(lines: Iterable[str], as_file: bool = False) -> None:
    """With `as_file` the text is data, and so is UTF-8 whatever the console's code page."""
    remaining, as_bytes = iter(lines), as_file and not sys.stdout.isatty()
    try:
        while chunk := list(islice(remaining, 2000)):
            # Data is kept exact in a file or a pipe, but a terminal would obey a memo's escape codes.
            text = "\n".join(map(_shown, chunk) if as_file and not as_bytes else chunk)
            click.echo(text.encode(errors="replace") if as_bytes else text, color=_colour())
    except OSError as error:
        # Nothing more can be written, not even when Python flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A reader that has had enough is no failure. Windows reports one as an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise InputError("standard output", str(error.strerror), "Send it somewhere else") from None


def emit(result: "Result | Document", form: str) -> None:
    """Print a document and its warnings; exit with 1 if one of its checks failed."""
    from ledger.core.messages import Message
    from reports.formats import plain, terminal

    document = result._in(form) if isinstance(result, Result) else result
    width = max(40, shutil.get_terminal_size((100, 24)).columns)
    split = len(document.blocks) if form != "text" or document.warnings_at is None else document.warnings_at
    if form == "json":
        # Escapes keep JSON whole through any code page.
        print_lines([json.dumps(document.as_json(), allow_nan=False)])
    elif form == "text":
        print_lines(terminal.as_text(replace(document, blocks=document.blocks[:split]), width))
    else:
        print_lines(plain.as_csv(document) if form == "csv" else plain.as_markdown(document), as_file=True)
    for words in document.warnings:
        complain(document.style.say(Message("findings.warning")), document.style.say(words), "yellow")
    if rest := document.blocks[split:]:
        print_lines(["", *terminal.as_text(replace(document, blocks=rest), width)])
    if not document.ok:
        raise click.exceptions.Exit(1)
