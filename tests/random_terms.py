"""Inflation and the terms of contracts, added to a random project from a stream of their own."""

import random


def with_contract_terms(project, seed):
    draw = random.Random(f"contracts {seed}")
    for add in (_inflation, _ending, _foreign_price, _damages, _fiscal_steps, _free_power, _sharing):
        if draw.random() < 0.3:
            add(project, draw)
    return project


def _day(draw, first, last):
    return f"{draw.randint(first, last)}-{draw.randint(1, 12):02}-{draw.choice([1, 15, 28]):02}"


def _inflation(project, draw):
    project["inflation"] = {"rate": draw.choice(["0%", "-1%", "4%", "11%"])}
    if draw.random() < 0.5:
        project["inflation"]["prices_of"] = _day(draw, 2027, 2029)
    if draw.random() < 0.6:
        project["construction"]["price_contingency"] = "inflation"
    for section in ("sales", "income", "costs", "renovations", "currencies"):
        for item in project.get(section, {}).values():
            if "share_of_profit" not in item and draw.random() < 0.5:
                item["escalation"] = "inflation"
            if "market_price" in item:
                item["market_escalation"] = "inflation"


def _ending(project, draw):
    sale = draw.choice(list(project["sales"].values()))
    sale["ends"] = _day(draw, 2031, 2042)
    if draw.random() < 0.7:
        sale.setdefault("market_price", 2)


def _foreign_price(project, draw):
    sale = draw.choice(list(project["sales"].values()))
    if not isinstance(sale["price"], str):
        sale |= {key: sale[key] / 80 for key in ("price", "market_price", "capacity_charge") if key in sale}
        sale["currency"] = "USD"


def _damages(project, draw):
    project["damages"] = {"due": _day(draw, 2031, 2031), "per_month": 4, **draw.choice([{}, {"cap": 30}])}


def _fiscal_steps(project, draw):
    project["costs"]["licence"] = {
        "kind": "royalty",
        "per_kw": {"1": 50, "3": 400},
        "steps_by": "fiscal-year",
    }


def _free_power(project, draw):
    project["energy"]["losses"] = {"free_power": "12%", **project["energy"].get("losses", {})}
    project.setdefault("economic", {})["used_losses"] = ["free_power"]


def _sharing(project, draw):
    project["assets"]["ladder"] = {"cost": 60, "shared": "30%", "compensation": "50%"}
    project["costs"]["weir"] = {"amount": 3, "shared": "100%"}
    purposes = {"power": {"quantity": draw.choice([1, 5])}, "canal": {"quantity": 2, "dedicated": 90}}
    project["sharing"] = {"method": "quantity", "purposes": purposes}
