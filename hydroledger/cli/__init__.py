"""The `hydroledger` command. Its modules import heavy libraries only inside the commands that use them."""

import gc
import os
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import click

from hydroledger.cli.output import complain, prepare_streams
from ledger.core.errors import InputError
from ledger.version import VERSION


class Commands(click.Group):
    """Turns what a user can cure into a message and exit status 2."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            for problem in error.problems:
                complain("Error", str(problem))
            ctx.exit(2)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, prog_name="hydroledger")
def cli() -> None:
    """Appraise a small hydropower project and track it for life.

    Start with `hydroledger init project.toml`, then `hydroledger run project.toml`.
    """


for module in iter_modules(__path__):
    for command in getattr(import_module(f"{__name__}.{module.name}"), "COMMANDS", ()):
        cli.add_command(command)


def main() -> None:
    # A command is short and makes few cycles, so collecting them would only cost time.
    gc.set_threshold(200_000)
    # Nothing here multiplies large matrices, and idle BLAS threads slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # looking for them reads every installed package
    prepare_streams()
    cli(prog_name="hydroledger")
