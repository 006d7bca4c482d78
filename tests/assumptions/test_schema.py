import json
import tomllib
from functools import cache

import pytest
from jsonschema import Draft7Validator

from ledger.assumptions.form import FORMS, form_for
from ledger.assumptions.loading import build_project
from ledger.assumptions.presets import PRESETS, catalogue, load_preset
from ledger.assumptions.starting import EXAMPLES
from ledger.core.errors import InputError
from tests.projects import CASES, SMALL, command
from tools.reference import generated


@cache
def validator():
    return Draft7Validator(json.loads(command("schema").stdout))


def test_the_schema_and_the_reference_are_current():
    stale = [path.name for path, text in generated().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "Run: python -m tools.reference"
    Draft7Validator.check_schema(validator().schema)


def test_every_example_case_and_form_is_valid():
    paths = [*CASES.glob("*/project.toml"), *EXAMPLES.glob("*.toml"), *EXAMPLES.glob("*/project.toml")]
    texts = [path.read_text(encoding="utf-8") for path in (*paths, FORMS / "starter.toml")]
    for text in texts + [form_for(load_preset(name)) for name in catalogue(PRESETS)]:
        validator().validate(tomllib.loads(text))


UNDER_PRESET = {"project": {**SMALL["project"], "preset": "india-2026"}, "loans": {"term": {"years": 4}}}


@pytest.mark.parametrize(
    ("change", "is_valid"),
    [
        ({"tax": False}, True),
        ({"tax": {"rate": {"1": "20%", "3": 0.3}, "holiday": ["100%"]}}, True),
        (UNDER_PRESET, True),
        (UNDER_PRESET | {"loans": {"term": False}, "tax": {"loss_years": False}}, True),
        ({"loans": {"term": {"years": 4}}}, False),
        ({"tax": {}}, False),
        ({"tax": True}, False),
        ({"tax": {"rate": 30}}, False),
        ({"tax": {"rate": {"first": "20%"}}}, False),
        ({"tax": {"rate": "20%", "holliday": 1}}, False),
        ({"shortfall": {"source": "bank"}}, False),
        ({"assets": {"plant": {"cost": -1}}}, False),
        ({"project": {**SMALL["project"], "preset": "mars"}}, False),
        ({"timeline": {**SMALL["timeline"], "start": 2030}}, False),
    ],
)
def test_the_schema_and_the_loader_agree(change, is_valid):
    assert validator().is_valid(SMALL | change) == is_valid
    if is_valid:
        build_project(SMALL | change)
    else:
        with pytest.raises(InputError):
            build_project(SMALL | change)
