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


def calls(tree, *names):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in names:
            yield node


def words_in(file):
    """Every text of a file but those of its declarations, errors and messages."""
    tree = ast.parse(file.read_text("utf-8"))
    apart = {id(node) for call in calls(tree, "posts", "InputError", "Message") for node in ast.walk(call)}
    nodes = (node for node in ast.walk(tree) if id(node) not in apart)
    return {node.value for node in nodes if isinstance(getattr(node, "value", 0), str)}


def test_the_catalogue_and_the_source_name_the_same_rules():
    files = [
        file for package in (ledger.rules, ledger.forecast) for file in Path(*package.__path__).glob("*.py")
    ]
    words, subjects = set().union(*map(words_in, files)), {rule.partition(".")[0] for rule in catalogue()}
    used = {word for word in words if ID.fullmatch(word) and word.partition(".")[0] in subjects}
    used.discard("working_capital.follows")  # a key of the project file, which a forecast may set
    joined = {f"economic.{word}" for word in words} & set(catalogue())  # from their second half
    assert used | joined == set(catalogue())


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
