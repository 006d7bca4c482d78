from tests.formats.page.pages import record
from tests.projects import command, command_json


def test_a_tax_figure_leads_on_to_book_profit():
    """300 of sales less 200 of depreciation is 100, taxed at 25%."""
    db = record(".", tax={"rate": "25%"})

    def onward(*cell):
        steps = command_json("explain", *cell, *db)["leads_to"]
        return [(step["cell"]["row"], step["value"]) for step in steps]

    assert onward("profit_loss", "income_tax", "Y2")[:3] == [
        ("tax_payable", 25),
        ("normal_tax", 25),
        ("taxable_profit", 100),
    ]
    assert onward("tax", "taxable_before_losses", "Y2")[-1] == ("profit_before_tax", 100)
    assert onward("form_b3", "5", "Total")[-1] == ("profit_before_tax", 500)
    assert onward("profit_loss", "revenue", "Y2") == []
    shown = command("explain", "tax", "tax_payable", "Y2", *db).stdout
    assert "explain profit_loss profit_before_tax Y2" in shown
