"""Commands that help to write a project file."""

import json
from pathlib import Path

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit, print_lines


@click.command()
@options.file
@click.option("--example", metavar="NAME", help="Write a complete example.")
@click.option("--preset", metavar="NAME", help="Write a form for a country's or a guideline's rules.")
@click.option("--force", is_flag=True, help="Overwrite files that exist.")
@options.output
def init(file: Path, example: str | None, preset: str | None, force: bool, form: str, lang: Language) -> None:
    """Write a project file that runs as it is: FILE.xlsx for Excel, or FILE.toml.

    \b
    Examples: ahec-2mw, bankable, multi-purpose, operating-plant, peaking, simplified.
    Presets: ahec-2012, china, india-2026, nepal, nepal-2017, unido-2019.
    """
    emit(hydroledger.init(file, example=example, preset=preset, force=force, lang=lang), form)


@click.command()
@options.output
def schema(form: str, lang: Language) -> None:
    """Print the project file's JSON Schema, for editors.

    Save it as project.schema.json, and make `#:schema ./project.schema.json` a project file's first line.
    It is the same JSON in every format and language.
    """
    print_lines([json.dumps(hydroledger.schema(), indent=1)], as_file=True)


COMMANDS = (init, schema)
