"""Files and settings as people type them give the same project as clean ones."""

from pathlib import Path

import pytest

from ledger.assumptions.loading import load_project, parse_settings, revised, validated
from ledger.assumptions.paths import replaced, value_at
from ledger.assumptions.starting import EXAMPLES, start_project
from ledger.core.errors import InputError
from tests.projects import AHEC, CASES

TEXT = AHEC.read_text(encoding="utf-8")


def loaded(text, encoding="utf-8"):
    Path("p.toml").write_bytes(text.encode(encoding))
    return load_project(Path("p.toml"))


def with_settings(*texts):
    return load_project(AHEC, parse_settings(texts))


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("[project]", "```toml\n[project]"),
        (" = ", "\xa0=\xa0"),
        (" = ", "＝"),
        ('"lakh"', "“Lacs”"),
        ('"lakh"', "lakh  # as in the report"),
        ('"INR"', "'inr '"),
        ('"AHEC 2 MW example"', "AHEC 2 MW example"),
        ('"13%"', '"13 %"'),
        ('"13%"', "13%"),
        ('"13%"', '"１３％"'),
        ('"13%"', "0.13"),
        ('"3.5%"', "3,5 %"),
        ('["40%", "60%"]', "[40%, 60%]"),
        ('["40%", "60%"]', "[40%,60%]"),
        ('["40%", "60%"]', "［“40%”，“60%”］"),
        ("cost = 750", 'Cost = "750"'),
        ("10_510_000", '"10,510,000"'),
        ("10_510_000", "1,05,10,000"),
        ("2013-04-01", '"1 April 2013"'),
        ("2013-04-01", "2013/4/1"),
        ("2013-04-01", "2013年4月1日"),
        ("true", "TRUE"),
        ("true", "Yes"),
        ("[working_capital]", "[Working-Capital]"),
        ("[working_capital]", "[Working Capital]"),
        ("operating_years", "Operating years"),
        ('"equal-principal"', '"Equal Principal"'),
        ('"levellised"', '"Levelized"'),
        ('prepays = "term"', 'prepays = "TERM"'),
    ],
)
def test_spellings(clean, typed):
    assert clean in TEXT
    assert loaded(TEXT.replace(clean, typed)) == load_project(AHEC)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "gb18030"])
def test_encodings(encoding):
    text = TEXT.replace("AHEC 2 MW example", "高河口水电站").replace('"lakh"', '"万元"')
    project = loaded(text, encoding).project
    assert (project.name, project.unit) == ("高河口水电站", "wan")


def test_names_need_no_quotes_in_any_script():
    project = loaded(TEXT.replace("assets.building", "assets.厂房 no 2").replace("auxiliary", "厂用电"))
    assert list(project.assets)[1] == "厂房 no 2" and project.energy.losses["厂用电"] == 0.01


def test_valid_text_keeps_its_own_punctuation():
    assert loaded(TEXT.replace("AHEC 2 MW example", "“Kali”，100% #2")).project.name == "“Kali”，100% #2"


@pytest.mark.parametrize("folder", ["data\\new", "Flows\\2020"])
def test_a_windows_path_between_double_quotes(folder):
    there = Path(folder.replace("\\", "/"))
    there.mkdir(parents=True)
    start_project(there / "p.toml", "bankable")
    text = (there / "p.toml").read_text(encoding="utf-8")
    assert loaded(text.replace('"bankable-flows', f'"{folder}\\bankable-flows')).energy.river.record


def test_names_match_in_any_case_and_keep_the_headings_spelling():
    loaded(TEXT.replace("[loans.term]", "[Loans.Term]").replace("[sales.grid]", "[sales.GRID]"))
    settings = ["loans.term.rate=12%", "costs.fee={ per_kwh = 0.1, sales = ['grid'] }"]
    project = load_project(Path("p.toml"), parse_settings(settings))
    assert (list(project.loans), project.grants["capital_subsidy"].prepays) == (["Term"], "Term")
    assert project.costs["fee"].sales == ["GRID"]
    assert value_at(project, "LOANS.term.rate.1") == 0.12
    assert replaced(project, "loans.TERM.Share", 0.5).loans["Term"].share == 0.5


def test_power_may_have_a_capital():
    text = (EXAMPLES / "multi-purpose.toml").read_text(encoding="utf-8")
    assert loaded(text.replace("purposes.power", "purposes.Power")) == loaded(text)


@pytest.mark.parametrize(
    ("settings", "path", "expected"),
    [
        (["loans.term.rate=12%"], "loans.term.rate", "12%"),
        ([" Loans.Term.Rate = 0.12 "], "loans.term.rate", "12%"),
        (['loans.term.rate="12 %"'], "loans.term.rate", "12%"),
        (["assets.land.cost=1,300"], "assets.land.cost", 1300),
        (["project.name=Plant #2 = best"], "project.name", "Plant #2 = best"),
        (["project.name=1.10"], "project.name", "1.10"),
        (["timeline.start=1 May 2014"], "timeline.start", "2014-05-01"),
        (["construction.phasing=[30%,70%]"], "construction.phasing", ["30%", "70%"]),
        (
            ["construction.phasing.1=30%", "construction.phasing.2=70%"],
            "construction.phasing",
            ["30%", "70%"],
        ),
        (["tax.rate={1=20%, 11=24%}"], "tax.rate", {"1": "20%", "11": "24%"}),
        (["tax.rate.2026=25%"], "tax.rate", {"1": "32.45%", "2026": "25%"}),
        (["tariff.return_on_equity.11=false"], "tariff.return_on_equity", "20%"),
        (["tax.holiday=[100%]", "tax.holiday.5=50%"], "tax.holiday", {"1": "100%", "2": "0%", "5": "50%"}),
        (["loans.term.amount=900"], "loans.term.share", None),
        (["loans.term.interest_on=false"], "loans.term.interest_on", "opening"),
        (["assets.building.takes_idc=False"], "assets.building.takes_idc", False),
        (["tax=false"], "tax", None),
        (["tax.rate=1%", "tax=false", "tax.rate=2%"], "tax.rate", "2%"),
        (["tax=false", "tax.rate=2%"], "tax.minimum_rate", None),
        (["energy.losses.line=2%"], "energy.losses.outage", "5%"),
        (['assets."no. 2".cost=5'], "assets/no. 2/cost", 5),
        (["sales.grid={price=3, months=['Jan', 'Feb']}"], "sales.grid.months", [1, 2]),
    ],
)
def test_settings(settings, path, expected):
    project = with_settings(*settings)
    value = project.resolved()
    for name in path.split("/" if "/" in path else "."):
        value = value.get(name)
    assert value == expected


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("tax.rate", "--set tax.rate: has no value"),
        ("tax.rate=", "--set tax.rate=: has no value"),
        ("tax..rate=1%", "tax..rate: is not a path"),
        ("tax.rat=1%", 'tax.rat: is not a key. Did you mean "rate"'),
        ("loans.trem.rate=1%", 'loans.trem: .*Did you mean "term"'),
        ("construction.phasing.3=1%", "construction.phasing.3: the list has 2 items"),
        ("assets.land.cost.1=5", "assets.land.cost: must be a number"),
    ],
)
def test_bad_settings(setting, message):
    with pytest.raises(InputError, match=message):
        with_settings(setting)


def test_revising_a_project_is_the_same_as_setting_its_file():
    settings = {"loans.Term.amount": 900, "tariff.carbon_share.2": "15%", "working_capital.spares": False}
    assert revised(load_project(AHEC), settings) == load_project(AHEC, settings)
    with pytest.raises(InputError, match=r"project\.preset"):
        revised(load_project(AHEC), {"project.preset": "nepal"})


def test_resolved_assumptions_validate_back_to_an_equal_project():
    for path in (*CASES.glob("*/project.toml"), *EXAMPLES.glob("*.toml"), *EXAMPLES.glob("*/project.toml")):
        project = load_project(path)
        assert validated(project.resolved()) == project, path
