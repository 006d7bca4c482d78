"""What programs and ledgers rely on. A line may be added to surface.txt, but none may change or go."""

import dataclasses
import inspect
import shlex
from pathlib import Path

import click

import hydroledger
from hydroledger.cli import cli
from ledger.assumptions.layering import Named, section_of, shape_of
from ledger.assumptions.presets import PRESETS, catalogue
from ledger.assumptions.project import Project
from ledger.assumptions.schema import default_of, kind_of
from ledger.assumptions.starting import EXAMPLES
from ledger.core import accounts
from ledger.core.entries import Flow, Kind
from tests.projects import command, command_json
from tests.tracking.plant import operating_plant

PINNED = Path(__file__).with_name("surface.txt")
KEYED_BY_USERS_NAMES = (".assumptions", ".accounts")

ANALYSES = """
run shared.toml --db other.db
run bank.toml --db other.db --set timeline.operating_years=25
run small.toml --no-record --set sales.grid.price=0.2 --set economic.price=0.9
sensitivity small.toml --factor investment --changes=10%
sensitivity small.toml --grid --factor investment --factor energy --changes=10%
solve small.toml --for sales.grid.price --target firr=12%
compare small.toml shared.toml
cases bank.toml
size peak.toml --design-flow 10:12 --units 1:2
run bank.toml --no-record --set appraisal.timing=dated --set covenants.tests_per_year=2
risk small.toml --draws 50 --set risk.r.varies=investment --set risk.r.distribution=normal --set risk.r.sd=5%
"""
LEDGER = """
import day-book-march.csv --dry-run
import day-book-march.csv
readings readings.csv
reopen 2025-03 --reason why
post --date 2025-03-28 --debit Expenses:Operating:Running:upkeep --credit Assets:Cash --amount 5
reverse 210 --reason why
close 2025-03
approve
variance
forecast
covenants
portfolio
journal --entry 1
log
explain profit_loss net_profit Y1
explain dscr_min
run plant.toml --set tax.rate=20%
diff base@1 base@2
verify
seal --key key.pem
copy --to copy.db
rebuild
pack pack.zip
export --to csv --out journal.csv
report page.html --book actual
model model.xlsx
rerun
amend term --date 2025-04-30 --set rate=9% --reason why
"""


def parameters(function):
    kinds = {inspect.Parameter.KEYWORD_ONLY: "keyword"}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = "" if each.default is each.empty else f" = {each.default!r}"
        if not each.name.startswith("_") and each.name != "self":
            yield f"{kinds.get(each.kind, place)} {each.name}{default}"


def python_names():
    for name in hydroledger.__all__:
        public = getattr(hydroledger, name)
        yield name
        members = {name: public} if inspect.isfunction(public) or name == "Ledger" else {}
        if inspect.isclass(public):
            ours = [each for each in public.__mro__ if each.__module__ != "builtins"]
            members |= {
                f"{name}.{key}": member
                for each in ours
                for key, member in vars(each).items()
                if not key.startswith("_")
            }
        if dataclasses.is_dataclass(public):
            yield from (f"{name}.{field.name}" for field in dataclasses.fields(public))
        for path, member in members.items():
            yield path
            yield from (f"{path}({each})" for each in (parameters(member) if callable(member) else ()))


def commands():
    for name, each in cli.commands.items():
        yield name
        arguments = [param for param in each.params if isinstance(param, click.Argument)]
        for param in each.params:
            flag = f"argument {arguments.index(param) + 1}" if param in arguments else param.opts[0]
            yield f"{name} {flag}{' required' * param.required}"
            yield from (f"{name} {flag} {choice}" for choice in getattr(param.type, "choices", ()))
    yield from (f"init --example {name}" for name in catalogue(EXAMPLES))
    yield from (f"init --preset {name}" for name in catalogue(PRESETS))


def file_keys(section=Project, path=""):
    for name, field in section.model_fields.items():
        shape = shape_of(field.annotation)
        if below := section_of(shape.each if isinstance(shape, Named) else shape):
            yield from file_keys(below, f"{path}{name}.{'*.' * isinstance(shape, Named)}")
        else:
            yield f"{path}{name}" + ("" if default_of(field) is None else f" = {default_of(field)}")
            yield from (
                f"{path}{name}: {word}" for word in getattr(kind_of(field), "schema", {}).get("enum", ())
            )


def stored_names():
    yield from (name for key, name in vars(accounts).items() if key.isupper() and isinstance(name, str))
    yield from (f"flow {flow}" for flow in Flow if flow)
    yield from (f"kind {kind}" for kind in Kind)


def json_keys(node, path, indicators):
    if isinstance(node, list):
        for item in node:
            yield from json_keys(item, f"{path}[]", indicators)
    elif isinstance(node, dict) and not path.endswith(KEYED_BY_USERS_NAMES):
        for key, item in node.items():
            is_table = path.endswith(" .tables")
            if is_table:
                yield from (
                    f"{path}.{key} row {row['key']}" for row in item["rows"] if not row["key"][:4].isdigit()
                )
            is_indicator = key in indicators and path != "run .indicators" and key != "capacity_mw"
            below = f"{path}.{'TABLE' if is_table else 'INDICATOR' if is_indicator else key}"
            yield below
            yield from json_keys(item, below, indicators)


def printed_keys():
    examples = {"shared": "multi-purpose", "bank": "bankable", "small": "simplified", "peak": "peaking"}
    for file, example in examples.items():
        command("init", f"{file}.toml", "--example", example)
    operating_plant()
    indicators = command_json("show", "checks")["indicators"]
    for line in filter(None, (ANALYSES + LEDGER).splitlines()):
        call = shlex.split(line)
        printed = command_json(*call)
        if call[0] == "forecast":  # its statements are those of `run`
            printed["tables"] = {}
        if "assumptions" in printed.get("tables", {}):
            printed["tables"]["assumptions"]["rows"] = []
        yield from json_keys(printed, f"{call[0]} ", indicators)


def test_nothing_public_has_changed_or_gone():
    kinds = {
        "python": python_names,
        "command": commands,
        "key": file_keys,
        "stored": stored_names,
        "json": printed_keys,
    }
    found = {f"{kind} {line}" for kind, lines in kinds.items() for line in lines()}
    pinned = set(PINNED.read_text(encoding="utf-8").splitlines())
    # What was required may become optional, and what had no default may gain one: no caller notices.
    found |= {
        line for line in pinned if line.endswith(" required") and line.removesuffix(" required") in found
    }
    found |= {
        line for line in pinned if line.startswith("key ") and any(x.startswith(f"{line} = ") for x in found)
    }
    Path("surface.txt").write_text("".join(f"{line}\n" for line in sorted(found)), encoding="utf-8")
    assert sorted(pinned - found) == [], "These are promised for good"
    assert sorted(found - pinned) == [], f"To promise these too, copy {Path('surface.txt').resolve()}"
