"""Valid projects drawn from a seed, in which every feature of the rules turns up, and often at an extreme."""

import random

from tests.random_finance import with_finance_terms
from tests.random_plants import with_plant
from tests.random_terms import with_contract_terms


def random_project(seed):
    project = _Drawer(seed).project()
    for add in (with_contract_terms, with_plant, with_finance_terms):
        project = add(project, seed)
    return project


class _Drawer(random.Random):
    def maybe(self, chance=0.4):
        return self.random() < chance

    def rate(self, high, low=0.0):
        """Zero now and then, since that is where formulas divide by it."""
        return "0%" if low == 0 and self.maybe(0.12) else f"{self.uniform(low, high) * 100:.2f}%"

    def shares(self, count):
        weights = [self.choice([0, 1, 2, 5]) for _ in range(count - 1)] + [1]
        self.shuffle(weights)
        return [weight / sum(weights) for weight in weights]

    def some(self, chance=0.4, **keys):
        return {key: value for key, value in keys.items() if self.maybe(chance)}

    def project(self):
        self.life = self.randint(3, 14)
        self.has_tariff = self.maybe(0.35)
        loans = self.loans()
        project = {
            "project": {"name": "Random", "currency": self.choice(["INR", "UGX", "KWD"]), "unit": "lakh"},
            "timeline": {
                "start": f"2030-{self.randint(1, 12):02}-01",
                "construction_months": self.choice([0, 1, 7, 12, 24, 31]),
                "operating_years": self.life,
                **self.some(0.5, year_starts=self.randint(1, 12)),
            },
            "energy": self.energy(),
            "construction": {
                "interest": self.choice(["funded", "funded", "rolled-up", "equity", "none"]),
                **self.some(phasing=self.shares(self.randint(1, 4))),
                **self.some(0.25, physical_contingency=self.rate(0.1), price_contingency=self.rate(0.08)),
            },
            "assets": self.assets(),
            "loans": loans,
            "grants": self.grants(loans),
            "currencies": {"USD": {"rate": [80, 85, 83], "escalation": self.rate(0.05)}},
            "sales": self.sales(),
            "income": self.some(
                cdm={"kind": "carbon", "amount": {"1": 30, "4": 0}},
                recs={"kind": "certificates", "per_kwh": 0.2},
                aid={"kind": "subsidy", "per_kw": 300},
            ),
            "costs": self.costs(),
            "shortfall": {"source": self.choice(["loan", "equity"]), "rate": self.rate(0.15)},
            "appraisal": {"dscr": self.choice(["unido", "ahec", "cfads"]), "discount_rate": self.rate(0.14)},
            **self.optional_sections(),
        }
        if self.has_tariff:
            project["tariff"] = self.tariff()
            project["appraisal"] |= self.some(discount_rate="wacc")
        return project

    def energy(self):
        months = [self.choice([0, 4e5, 9e5, 1.3e6]) for _ in range(11)] + [8e5]
        river = {
            "monthly_flows": [x / 2e5 for x in months],
            "net_head_m": 50,
            "design_flow": 4,
            "efficiency": 0.85,
        }
        design = self.choice(
            [{"annual_kwh": 1e7}, {"load_factor": "50%"}, {"monthly_kwh": months}, {"river": river}]
        )
        losses = {"auxiliary": self.rate(0.03), "grid": self.rate(0.1)}
        more = self.some(output=["60%", "100%", "97%"], effective=0.9, losses=losses, combine_losses="add")
        return {"capacity_mw": 2, "firm_mw": 0.5, **design, **more}

    def depreciation(self):
        method = self.choice(
            [
                {"years": self.choice([2, 2.5, 7, 30])},
                {"rate": self.rate(0.3)},
                {"method": "written-down", "rate": self.rate(0.4)},
            ]
        )
        return method | self.choice([{}, {"salvage": self.rate(0.1)}, {"salvage_amount": 10}])

    def asset(self, **keys):
        more = self.some(book=self.depreciation(), tax=self.depreciation(), takes_idc=True, vat_amount=40)
        return {"cost": round(self.uniform(200, 800), 3), **more, **keys}

    def assets(self):
        others = self.some(
            civil=self.asset(), licence=self.asset(kind="intangible"), site={"kind": "land", "cost": 33}
        )
        return {"plant": self.asset(), **others}

    def loans(self):
        if self.maybe(0.12):
            return {}
        if self.maybe(0.12):
            return {"senior": self.loan({"share": "100%"})}
        size = self.choice([{"share": self.rate(0.7)}, {"share": "60%"}, {"draws": [50, 0, 120]}])
        loans = {"senior": self.loan(size)}
        if self.maybe():
            loans["dollar"] = self.loan({"amount": 0.9, "currency": "USD"}, sculpted=False)
        if self.maybe():
            loans["junior"] = self.loan({"share": "15%", "rank": "subordinated"}) | {"reserve_months": 0}
        return loans

    def loan(self, size, sculpted=True):
        grace = self.choice([0, 0, 1, 2])
        years = self.randint(1, self.life - grace)
        repayment = self.choice(
            ["equal-principal", "annuity", "schedule", "from-cash", *["sculpted"] * sculpted]
        )
        loan = {
            **size,
            "rate": self.choice([self.rate(0.15), {"1": self.rate(0.15), "3": self.rate(0.12)}]),
            "repayment": repayment,
            "years": years,
            "grace_years": grace,
            **self.some(0.25, sweep=self.rate(1), reserve_months=self.choice([3, 6, 18])),
            **self.some(0.25, arrangement_fee=self.rate(0.02), commitment_fee=self.rate(0.01)),
        }
        if repayment != "from-cash":
            loan |= self.some(0.6, payments_per_year=self.choice([2, 4, 12]), interest_on="average")
        return loan | {"schedule": {"schedule": self.shares(years)}, "sculpted": {"target_dscr": 1.3}}.get(
            repayment, {}
        )

    def grants(self, loans):
        later = {"amount": self.choice([20, 90, 2000]), "year": self.randint(1, self.life)}
        prepays = self.some(0.7, prepays=self.choice(list(loans))) if loans else {}
        return self.some(0.3, capital={"amount": 60}, subsidy=later | prepays)

    def sales(self):
        price = (
            self.choice(["levellised", "cost-plus"]) if self.has_tariff else self.choice([0.2, 1.5, 3, 3, 6])
        )
        main = {"price": price, **self.some(0.2, escalation=self.rate(0.04))}
        main |= {"years": 2, "market_price": 2.5, "market_escalation": "2%"} if self.maybe(0.2) else {}
        return self.choice(
            [
                {"grid": main},
                {
                    "grid": main | {"months": [5, 6, 7, 8, 9]},
                    "dry": {"price": 4, "months": [1, 2, 3, 4, 10, 11, 12]},
                },
                {"grid": main | {"hours": 18}, "peak": {"price": 5, "share": "25%", "capacity_charge": 900}},
            ]
        )

    def costs(self):
        simple = {"escalation": "3%", "escalation_kind": "simple", "escalation_years": 4}
        return {
            "om": {"share_of_cost": self.rate(0.06), "escalation": self.rate(0.12), "vat": "9%"},
            **self.some(
                0.25,
                cover={"kind": "insurance", "share_of_assets": "0.4%"},
                water={"kind": "royalty", "per_kw": 150, **simple},
                wires={"kind": "wheeling", "per_kwh": 0.1, "sales": ["grid"]},
                duty={"kind": "sales-tax", "share_of_revenue": "5%", "passed_through": self.maybe()},
                crew={"staff": 6, "wage": 200_000},
            ),
        }

    def tax(self):
        holiday = self.choice([{}, {"holiday": ["100%", "50%"]}, {"best_holiday": {"years": 2, "within": 4}}])
        options = self.some(
            0.5,
            loss_years=self.randint(0, 3),
            minimum_rate=self.rate(0.25),
            credit_years=self.choice([2, 5, {"1": 4, "2035": 0}]),
            credit_as_asset=True,
            unabsorbed_depreciation=True,
            half_year_rule=True,
        )
        return {
            "rate": self.rate(0.35),
            **holiday,
            **options,
            **self.some(0.15, concessional={"rate": "22%", "from_year": 4}),
        }

    def tariff(self):
        norms = {"depreciation_rate": self.rate(0.3), "depreciation_years": 3} if self.maybe() else {}
        more = self.some(gross_up="20%", carbon_share=["0%", "50%"], years=2, levellise_over="tariff-period")
        return {"return_on_equity": self.rate(0.2), "loan_rate": "9%", "loan_years": 3, **norms, **more}

    def optional_sections(self):
        need = self.choice(
            [
                {"amount": [30, 50, 20]},
                {"share_of_assets": "2%"},
                {"receivable_days": 45, "cost_months": 1, "spares": "15%"},
            ]
        )
        funding = {
            "loan_share": self.rate(1),
            "loan_rate": "12%",
            "funding": self.choice(["first-year", "each-year"]),
        }
        value = self.choice(
            [{}, {"price": 4}, {"alternative": {"capacity_cost": 900, "energy_cost": 3, "variable_cost": 2}}]
        )
        return self.some(0.75, tax=self.tax()) | self.some(
            vat={"rate": "13%", "surcharge": "10%"},
            working_capital=need | funding,
            dividends={"payout": self.choice(["all", "60%"]), **self.some(reserve="10%", reserve_cap="5%")},
            covenants={"lock_up_dscr": 1.2},
            wind_up={"proceeds": 100},
            equity={"abroad": {"currency": "USD", "amount": 0.3}},
            renovations={"overhaul": {"cost": 25, "every": self.randint(1, 3), "escalation": "4%"}},
            economic={"investment_factor": 1.1, "benefits": {"roads": {"amount": 5}}, **value},
        )
