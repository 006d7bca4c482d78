"""LibreOffice recalculates models whose inputs have moved, and must agree with the engine. It starts once."""

import pytest

from ledger.assumptions.loading import build_project, load_project
from ledger.assumptions.starting import EXAMPLES
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.errors import InputError
from ledger.rules import sequence
from reports.analysis.cases import case_project
from reports.formats.model.checks import LIMITS, MASTER
from tests.formats.model.models import SMALL, Model, disagreements, results_of, with_cells
from tests.formats.workbook.spreadsheets import recalculated, rewritten
from tests.random_projects import random_project

NAMES = ("ahec-2mw", "bankable", "multi-purpose", "operating-plant", "simplified")
SEEDS = (1, 2, 28)
# Far enough for losses, a lock-up, a reserve draw and a shortfall, none of which the base case has.
STRESS = {"sales.grid.price": 0.6, "energy.annual_kwh": 0.6, "costs.om.amount": 1.4, "loans.bank.rate": 1.4}
# By path, and how far to the right: years that the plan gave no value of their own.
LATER_YEARS = {
    ("sales.grid.price", 2): 0.09,
    ("loans.bank.rate", 1): 0.11,
    ("energy.output", 1): 0.8,
    ("energy.output", 3): 0.95,
    ("costs.om.amount", 4): 90,
    ("tax.rate", 3): 0.3,
}
SHARED = {
    "construction.phasing": ["40%", "60%"],
    "sales.grid.share": "70%",
    "sales.mill.share": "30%",
    "sales.mill.price": 0.1,
}


def example(name):
    return load_project(EXAMPLES / (f"{name}/project.toml" if (EXAMPLES / name).is_dir() else f"{name}.toml"))


def levy(model, period):
    """A rule that the workbook's code has never heard of."""
    revenue = m.ENERGY_REVENUE.read(model.book, range(period.index, period.index + 1))
    amount = revenue * model.project.energy.losses["grid"]
    model.post("levy.new", a.child(a.ROYALTY, "levy"), a.CASH, amount, ("a levy",))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("models")


@pytest.fixture(scope="module")
def runs(folder):
    """By name: the model, its recalculated sheets and what the engine gives."""
    small, wanted = Model(build_project(SMALL)), {}

    def add(name, model, **how):
        wanted[name] = model, model.moved(folder / f"{name}.xlsx", len(wanted), **how)

    for name in NAMES:
        add(name, Model(example(name)))
    for seed in SEEDS:
        add(
            f"random-{seed}",
            Model(
                build_project(random_project(seed), {"appraisal.timing": "yearly"}),
                "zh" if seed == 2 else "en",
            ),
        )
    add("dated", Model(build_project(SMALL, {"appraisal.timing": "dated", "timeline.operating_years": 4})))
    add("stress", small, factors=STRESS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sequence, "OPERATING", (*sequence.OPERATING, levy))
        add("new-rule", Model(small.project))
    for name, cells in {
        "longer": {small.cell("loans.bank.years"): 3},
        "added-value": {small.cell("tax.credit_years", 1): 5},
        "text-year": {small.cell("sales.grid.price", 1): "more"},
        "points": {small.cell("loans.bank.rate", 2): 8},
        "negative": {small.cell("assets.plant.cost"): -1500},
        "overfunded": {small.cell("loans.bank.share"): 0.98},
        "text": {small.cell("costs.om.amount"): "lots"},
    }.items():
        wanted[name] = small, small.edited(folder / f"{name}.xlsx", cells)
    shared = Model(build_project(SMALL, SHARED))
    for name, at in {"phasing": ("construction.phasing", 0), "oversold": ("sales.grid.share", 3)}.items():
        wanted[name] = shared, shared.edited(folder / f"{name}.xlsx", {shared.cell(*at): 0.8})
    typed = small.edited(folder / "years.xlsx", {small.cell(*at): x for at, x in LATER_YEARS.items()})
    wanted["years"] = small, results_of(load_project(typed))
    rewritten(
        typed,
        folder / "case.xlsx",
        lambda name, xml: with_cells(xml, {"C5": "bad"}) if name.endswith("/sheet4.xml") else xml,
    )
    wanted["case"] = small, results_of(case_project(load_project(typed), "bad"))
    sheets = recalculated([folder / f"{name}.xlsx" for name in wanted], folder)
    return {name: (model, sheets[name], expected) for name, (model, expected) in wanted.items()}


def shown(sheets, key):
    return next(row[2] for row in sheets["Results"] if row[0] == key)


@pytest.mark.parametrize(
    "name", [*NAMES, *(f"random-{x}" for x in SEEDS), "dated", "stress", "new-rule", "years", "case"]
)
def test_a_model_with_moved_inputs_gives_the_engines_figures(runs, folder, name):
    model, sheets, expected = runs[name]
    assert list(disagreements(model, sheets, expected)) == []
    assert expected.indicators.value("fnpv") != model.results.indicators.value("fnpv")
    # Shares that move at random may pass the whole. Nothing else may fail.
    faults, structure, outside = (row[2] for row in list(sheets.values())[-1][MASTER : LIMITS + 1])
    assert (faults, structure) == (outside, 0)
    assert (shown(sheets, "master_check") in ("All checks pass", "全部校验通过")) == (not outside)
    assert (sheets["Inputs"][1][0] == "") == (not outside)
    if outside:
        with pytest.raises(InputError):
            load_project(folder / f"{name}.xlsx")


@pytest.mark.parametrize("name", ["points", "negative", "overfunded", "phasing", "oversold"])
def test_an_input_that_run_refuses_fails_the_master_check(runs, name):
    _, sheets, path = runs[name]
    with pytest.raises(InputError):
        load_project(path)
    assert all("out of range" in rows[1][0] for rows in sheets.values())
    assert sheets["Checks"][LIMITS][2] == 1
    assert shown(sheets, "master_check") != "All checks pass"


@pytest.mark.parametrize(
    ("table", "row"), [("tax", "loss_carried"), ("tax", "loss_lapsed"), ("balance_sheet", "short_term_loan")]
)
def test_the_stress_wakes_what_is_idle_in_the_base_case(runs, table, row):
    model, _, expected = runs["stress"]
    assert not any(model.results.yearly.values(table, row))
    assert any(expected.yearly.values(table, row))


def test_a_new_rule_has_its_row(runs):
    assert any(row[0].startswith("levy.new") and row[2] > 0 for row in runs["new-rule"][1]["Other"])


@pytest.mark.parametrize("name", ["longer", "added-value", "text", "text-year"])
def test_a_change_of_structure_lights_the_banner_on_every_sheet(runs, name):
    sheets = runs[name][1]
    assert all("hydroledger model" in rows[1][0] for rows in sheets.values())
    assert shown(sheets, "master_check") != "All checks pass"
