import re
import tomllib
from hashlib import sha256

import pytest

import hydroledger
from ledger.assumptions.loading import as_file, build_project
from ledger.assumptions.presets import PRESETS, catalogue, load_preset
from reports.review.provenance import from_preset, preset_findings
from tests.projects import AHEC, case, years

# A released preset changes only where it misstated its source. New law is a new preset.
RELEASED = {
    "ahec-2012": "ff50b80a7440e1f5",
    "china": "b8880e6b2a57bde9",
    "india-2026": "eea8eb4542fceda2",
    "nepal": "83b79d0d9a825edb",
    "nepal-2017": "0f6d035cc08f3175",
    "unido-2019": "00240367565d7b67",
}
BANK = {"share": "60%", "rate": "9%", "years": 10}


def minimal(preset, **sections):
    return {
        "project": {"name": "M", "currency": load_preset(preset).currency or "USD", "preset": preset},
        "timeline": {"start": "2027-04-01", "construction_months": 24, "operating_years": 16},
        "energy": {"capacity_mw": 2, "load_factor": "50%"},
        "assets": {"works": {"cost": 200_000_000}},
        "sales": {"buyer": {"price": 5}},
        **sections,
    }


def findings(data, settings=None):
    return {each.code: each for each in preset_findings(build_project(data, settings))}


def test_released_presets_are_unchanged():
    texts = {name: path.read_text(encoding="utf-8") for name, path in catalogue(PRESETS).items()}
    assert {name: sha256(text.encode()).hexdigest()[:16] for name, text in texts.items()} == RELEASED


@pytest.mark.parametrize("name", RELEASED)
def test_every_value_has_one_source_and_is_recognised_in_a_project(name):
    preset, data = load_preset(name), minimal(name)
    assert len({norm.path for norm in preset.norms}) == len(preset.norms)
    assert all(norm.source and norm.standing in ("read", "reported", "unverified") for norm in preset.norms)
    if any(norm.path[0] == "sales" for norm in preset.norms):
        del data["sales"]
    if any(norm.path[-1] == "operating_years" for norm in preset.norms):
        del data["timeline"]["operating_years"]
    assert list(from_preset(build_project(data).resolved(), preset).values()) == list(preset.norms)


@pytest.mark.parametrize("name", RELEASED)
def test_a_minimal_file_runs_under_any_names(name):
    for sections in ({}, {"loans": {"bank": BANK}, "costs": {"running": {"amount": 3_000_000}}}):
        appraisal = hydroledger.appraise(
            minimal(name, **sections), {"tax.best_holiday": False, "tax.rate": 0.2}
        )
        assert all(appraisal.checks.values())
        assert list(appraisal.project.to_dict()["sales"]) == ["buyer"]
    assert appraisal.indicators["debt"] < 0.65 * appraisal.indicators["project_cost"]
    assert [
        cost for cost in appraisal.project.to_dict()["costs"] if not re.search("royalty|bonus", cost)
    ] == ["running"]


def test_ahec_2012_and_the_examples_own_inputs_give_the_guidelines_tariff():
    whole = tomllib.loads(AHEC.read_text(encoding="utf-8"))
    data = {name: whole[name] for name in ("project", "timeline", "assets", "grants", "income")}
    data["energy"] = {"capacity_mw": 2, "annual_kwh": 10_510_000}
    found = hydroledger.appraise(data, {"project.preset": "AHEC 2012"}).indicators
    assert round(found["levellised_tariff"], 2) == 2.82
    assert found["project_cost"] == pytest.approx(1415.97e5, abs=500)
    assert found["discount_rate"] == pytest.approx(0.1057)


def test_india_2026_is_the_regulators_case():
    whole = tomllib.loads(case("cerc-2026-hill").read_text(encoding="utf-8"))
    data = {name: whole[name] for name in ("project", "timeline", "assets")}
    data["energy"] = {"capacity_mw": 1, "load_factor": "45%"}
    found = hydroledger.appraise(data, {"project.preset": "india-2026"}).indicators["levellised_tariff"]
    assert found == pytest.approx(hydroledger.appraise(whole).indicators["levellised_tariff"], abs=1e-6)


@pytest.mark.parametrize(("months", "first"), [(12, 1), (24, 0.4), (31, 0.25), (48, 0.2), (60, 1)])
def test_ahec_phasing_follows_the_length_of_construction(months, first):
    project = build_project(minimal("ahec-2012"), {"timeline.construction_months": months})
    assert project.phasing[0] == first


def test_a_loan_under_another_name_takes_the_presets_other_terms():
    data = minimal("ahec-2012", loans={"bank": {"rate": "11%"}})
    named = minimal("ahec-2012", loans={"Term": {"rate": "11%"}})
    assert build_project(data).loans == {"bank": build_project(named).loans["Term"]}
    assert findings(data, {"sales.buyer": False, "sales.grid.price": 5})["preset_renamed"].severity == "note"


def test_a_subordinated_loan_and_a_cost_of_another_kind_are_additions():
    junior, fee = BANK | {"share": "10%", "rank": "subordinated"}, {"kind": "royalty", "per_kwh": 0.1}
    project = build_project(minimal("ahec-2012", loans={"junior": junior}, costs={"fee": fee}))
    assert (list(project.loans), list(project.costs)) == (["term", "junior"], ["om", "fee"])
    assert project.costs["fee"].escalation == 0


def test_own_running_costs_replace_the_presets_with_a_warning_unless_both_are_named():
    data = minimal("ahec-2012", costs={"running": {"amount": 1000}})
    appraisal = hydroledger.appraise(data, {"tax": False})
    assert years(appraisal, "profit_loss", "operating_cost")[:2] == [1000, 1057.2]
    assert any("costs.running is used in place of costs.om" in text for text in appraisal.warnings)
    data["costs"]["om"] = {}
    project = build_project(data)
    assert (list(project.costs), project.costs["running"].escalation) == (["om", "running"], 0)


def test_a_cost_added_by_a_setting_displaces_nothing():
    assert list(build_project(minimal("china"), {"costs.lease.amount": 5}).costs) == ["om", "lease"]


def test_an_own_sale_replaces_nepals_seasons_and_a_season_can_be_changed_alone():
    own = minimal("nepal")
    assert build_project(own).sales["buyer"].escalation == 0
    assert findings(own)["preset_displaced"].words.values["left_out"] == ["sales.wet", "sales.dry"]
    appraisal = hydroledger.appraise(minimal("nepal", sales={"Dry": {"price": 9}}))
    assert years(appraisal, "profit_loss", "energy_revenue")[1] > 8_760_000 * (4.8 * 8 + 9 * 4) / 12
    assert any("spread evenly" in text for text in appraisal.warnings)


def test_what_is_turned_off_stays_off_when_the_project_is_written_out():
    settings = {"tax": False, "loans.term": False, "energy.losses.outage": False, "assets.works.tax": False}
    project = build_project(minimal("ahec-2012", costs={"om": {"amount": 5}}), settings)
    assert (project.tax, project.loans, project.costs["om"].share_of_cost) == (None, {}, None)
    assert build_project(as_file(project)) == project


def test_land_takes_no_depreciation_from_a_preset():
    project = build_project(minimal("india-2026"), {"assets.site": {"kind": "Land", "cost": 5}})
    assert project.assets["site"].tax is None and project.assets["works"].tax.rate == 0.15


def test_a_run_names_the_unverified_values_that_it_relies_on():
    data = minimal("india-2026", loans={"bank": {"rate": "9%"}})
    relied_on = findings(data)["unverified"].words.values["paths"]
    assert {"loans.bank.years", "costs.om.per_kw"} <= set(relied_on) and "tax.rate" not in relied_on
    changed = {"loans.bank.years": 14, "costs.om.amount": 5}
    assert set(relied_on) - set(findings(data, changed)["unverified"].words.values["paths"]) == {
        "loans.bank.years",
        "costs.om.per_kw",
    }
    assert "unverified" not in findings(minimal("china"))


def test_a_presets_rupees_are_not_taken_for_dollars_in_silence():
    found = findings(minimal("nepal"), {"project.currency": "USD"})["preset_currency"]
    assert found.words.values["paths"] == ["costs.capacity_royalty.per_kw"]


def test_a_fault_in_a_presets_value_says_so():
    with pytest.raises(hydroledger.InputError, match=r"loans.term.years: .*comes from preset ahec-2012"):
        build_project(minimal("ahec-2012"), {"timeline.operating_years": 10})
