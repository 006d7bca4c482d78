import ast
import re
from pathlib import Path

import pytest

import ledger.forecast
import ledger.rules
from ledger.assumptions.loading import build_project
from ledger.core.accounts import is_under
from ledger.solvers.plan import post_plan
from reports.audit.rules import catalogue
from tests.random_projects import random_project
from tools.accounts_reference import rules_markdown

ID = re.compile(r"[a-z_]+\.[a-z_]+")


def texts(tree):
    return {node.value for node in ast.walk(tree) if isinstance(getattr(node, "value", 0), str)}


def calls(tree, *names):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in names:
            yield node


def ids_in(file):
    tree = ast.parse(file.read_text("utf-8"))
    if file.name in ("history.py", "warnings.py", "forecast.py", "revision.py"):
        return {text for call in calls(tree, "Entry") for text in texts(call) if ID.fullmatch(text)}
    paths = {text for call in calls(tree, "InputError") for text in texts(call)}
    found = {text for text in texts(tree) - paths if ID.fullmatch(text)}
    if "economic." in texts(tree):  # these ids are joined from their second half
        halves = [call.args[1] for call in calls(tree, "_count")]
        loops = [
            n for n in ast.walk(tree) if isinstance(n, ast.For) and ast.unparse(n.target).startswith("(rule,")
        ]
        halves += [each.elts[0] for loop in loops for each in loop.iter.elts]
        found |= {f"economic.{half.value}" for half in halves if isinstance(half, ast.Constant)}
    return found


def test_the_catalogue_and_the_source_name_the_same_rules():
    files = [
        file for package in (ledger.rules, ledger.forecast) for file in Path(*package.__path__).glob("*.py")
    ]
    assert set().union(*map(ids_in, files)) == set(catalogue())


def test_entries_post_to_the_accounts_that_the_catalogue_gives():
    for seed in range(8):
        for entry in post_plan(build_project(random_project(seed))).entries:
            rule = catalogue()[entry.rule]
            assert all(is_under(each.account, (*rule.debit, *rule.credit)) for each in entry.postings), entry


@pytest.mark.parametrize(("language", "title"), [("en", "Loan interest accrued"), ("zh", "计提借款利息")])
def test_the_catalogue_as_markdown(language, title):
    lines = rules_markdown(language).splitlines()
    assert len(lines) == 2 + len(catalogue())
    row = f"| debt.interest | {title} | Expenses:Interest:Loans | Liabilities:InterestPayable | AHEC 7.4.2"
    assert any(line.startswith(row) for line in lines)
