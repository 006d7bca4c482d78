"""The `hydroledger` command. Its modules import heavy libraries only inside the commands that use them."""

import atexit
import gc
import os
from typing import Any

import click

from hydroledger.cli import (
    analyse,
    appraise,
    approve,
    audit,
    bookkeeping,
    importing,
    model,
    report,
    size,
    start,
    track,
)
from hydroledger.cli.output import complain, complain_further, prepare_streams, show_notices
from ledger.core.errors import InputError
from ledger.version import VERSION

_INTERRUPTED = 130  # click's own status for Ctrl-C is 1, which here means that a check failed
_JOBS = {
    "Appraise": (*start.COMMANDS, *appraise.COMMANDS, *report.COMMANDS, *model.COMMANDS),
    "Analyse": (*analyse.COMMANDS, *size.COMMANDS),
    "Audit": audit.COMMANDS,
    "Keep the actual books": (*importing.COMMANDS, *bookkeeping.COMMANDS),
    "Track the plant": (*approve.COMMANDS, *track.COMMANDS),
}


class Commands(click.Group):
    """Lists commands by job, and turns what a user can cure into a message and exit status 2."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for job, commands in _JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(f"{each.name:<11}", each.get_short_help_str(85)) for each in commands])

    def invoke(self, ctx: click.Context) -> Any:
        show_notices()
        try:
            return super().invoke(ctx)
        except InputError as error:
            for problem in error.problems:
                complain("Error", str(problem))
            complain_further(getattr(error, "__notes__", ()))
            ctx.exit(2)
        except KeyboardInterrupt:
            complain("Stopped", "nothing was left half written")
            ctx.exit(_INTERRUPTED)


@click.group(
    cls=Commands,
    commands=[command for commands in _JOBS.values() for command in commands],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="hydroledger")
def cli() -> None:
    """Appraise a small hydropower project and track it for life.

    Start with `hydroledger init project.toml`, then `hydroledger run project.toml`.
    """


def main() -> None:
    # A command is short and makes few cycles, so collecting them would only cost time.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # Nothing here multiplies large matrices, and idle BLAS threads slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # looking for them reads every installed package
    prepare_streams()
    cli(prog_name="hydroledger")
