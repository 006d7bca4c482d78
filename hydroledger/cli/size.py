"""The command that chooses how large a plant to build."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.analyse import source
from hydroledger.cli.output import emit

if TYPE_CHECKING:
    from hydroledger import Ledger, Project


@click.command()
@source
@click.option("--design-flow", metavar="RANGE", help="Default, with no other range: from Q90 to Q10.")
@click.option("--units", metavar="RANGE", help="The number of equal units, as in 1:3.")
@click.option("--turbine", metavar="LIST", help="Types, as in francis,pelton.")
@click.option("--pondage", "--pond", metavar="RANGE", help="The pond's live volume in m3.")
@click.option("--penstock-diameter", metavar="RANGE", help="In metres.")
@click.option("--maximise", "--maximize", metavar="KEY", help="The aim: any indicator. Default: fnpv.")
@click.option("--minimise", "--minimize", metavar="KEY", help="An aim for which less is better.")
@click.option(
    "--require", multiple=True, metavar="KEY=VALUE", help='As in dscr_min=1.3, or "capacity_mw<=25".'
)
@click.option("--plan", metavar="NAME", help="Record the best design as a plan of this name.")
@options.output
def size(
    project: "Project", ledger: Callable[[], "Ledger"], plan: str | None, form: str, **wanted: Any
) -> None:
    """Find the design flow, units, turbine, pond and penstock that pay best.

    A RANGE is FROM:TO, FROM:TO:STEP, or values with commas between. What has no range stays as in the file.
    Each design is appraised in full, with costs that follow their `scales`.
    """
    from hydroledger.analysis import keep_freed_memory

    keep_freed_memory()
    emit(hydroledger.size(project, plan=plan, ledger=ledger() if plan else None, **wanted), form)


COMMANDS = (size,)
