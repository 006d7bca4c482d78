"""Cash dates, covenants and the terms of cash, added to a random project from a stream of their own."""

import random


def with_finance_terms(project, seed):
    draw = random.Random(f"finance {seed}")
    for add in (_covenants, _cash, _owners, _loans, _licence, _upkeep):
        if draw.random() < 0.35:
            add(project, draw)
    return project


def _covenants(project, draw):
    level = draw.choice([{"lock_up_llcr": 1.5}, {"lock_up_gearing": "50%"}, {"default_gearing": "60%"}])
    project["covenants"] = project.get("covenants", {}) | level | {"tests_per_year": draw.choice([1, 2, 4])}
    if "working_capital" in project:
        project["working_capital"]["follows"] = "sales"


def _cash(project, draw):
    project["cash"] = {"interest": draw.choice(["0%", "6%"])}
    project["shortfall"]["limit"] = draw.choice([0, 15])


def _owners(project, draw):
    project["dividends"] = project.get("dividends", {"payout": "all"}) | {"withholding": "5%"}
    project["dividends"]["return_capital"] = draw.random() < 0.7
    project["appraisal"] |= draw.choice([{"adjusted_tax": "ebit"}, {"timing": "dated"}, {}, {}])
    if "tax" in project:
        project["tax"]["deferred"] = True


def _loans(project, draw):
    for loan in project["loans"].values():
        loan |= {"sculpted": {"sculpt_by": "instalment"}, "from-cash": {"profit_share": "70%"}}.get(
            loan["repayment"], {}
        )
        if draw.random() < 0.4:
            loan["matures"] = f"{draw.randint(2035, 2039)}-{draw.randint(1, 12):02}-28"


def _licence(project, draw):
    project["timeline"]["licence_ends"] = f"{draw.randint(2036, 2042)}-{draw.randint(1, 12):02}-28"


def _upkeep(project, draw):
    project["costs"]["bonus"] = {"share_of_profit": "2%"}
    for work in project.get("renovations", {}).values():
        work["reserve_years"] = draw.randint(1, 4)
