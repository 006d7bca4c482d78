from ledger.assumptions.loading import build_project
from reports.analysis.batches import indicators_for, values_of
from tests.projects import SMALL

# Five years of 1 at 8%. The small project's NPV is 300 × this − 1,000.
ANNUITY = (1 - 1.08**-5) / 0.08
LOAN = {"loans.term": {"share": "60%", "rate": "10%", "years": 4}}
SCULPTED = {
    "loans.term": {"share": "90%", "rate": "10%", "years": 4, "repayment": "sculpted", "target_dscr": 1.5}
}
LEVELLISED = {"sales.grid.price": "levellised", "tariff": {"return_on_equity": "15%", "equity_cap": "100%"}}


def project(*settings):
    return build_project(SMALL, {path: value for each in settings for path, value in each.items()})


def alone(assumptions):
    return values_of(indicators_for(assumptions))


def small_file(folder, name="small", price=0.3, cost=1000, kwh=1000, more=""):
    path = folder / f"{name}.toml"
    path.write_text(
        f'project = {{ name = "{name}", currency = "USD" }}\n'
        "timeline = { start = 2030-01-01, construction_months = 0, operating_years = 5 }\n"
        f"energy = {{ capacity_mw = 0.001, annual_kwh = {kwh} }}\n"
        f"assets.plant.cost = {cost}\nsales.grid.price = {price}\n{more}",
        encoding="utf-8",
    )
    return path
