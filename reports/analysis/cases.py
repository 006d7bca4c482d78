"""A downside case as an ordinary project: the deal is signed on the base case, and then things go wrong."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ledger.assumptions.cases import Case
from ledger.assumptions.layering import Shape, holds_keys, inside
from ledger.assumptions.loading import revised
from ledger.assumptions.names import spelt_as
from ledger.assumptions.paths import Path, dotted, parts, replaced, value_at
from ledger.assumptions.project import Project
from ledger.assumptions.values import TARIFF_PRICES, nearest, word
from ledger.assumptions.yearly import Yearly
from ledger.core.errors import InputError
from ledger.rules.terms import Terms
from ledger.solvers.deal import Deal, financial_close, with_agreed_grants
from ledger.solvers.plan import solve_terms
from reports.analysis.delay import delayed
from reports.analysis.factors import FACTORS, checked, factor_of, matching, varied
from reports.analysis.usual_cases import usual_cases

BASE = "base"
_WACC_FROM = ("cost-of-equity", "wacc-tax-rate")


@contextmanager
def in_case(name: str) -> Iterator[None]:
    """An error then names the case, since the base case has no such fault."""
    try:
        yield
    except InputError as error:
        where = dotted(("cases", name))
        problems = [replace(each, where=f"{where}: {each.where}") for each in error.problems]
        raise InputError.of(problems) from None


@dataclass
class Signing:
    """A project at financial close. All its cases share it, so that it is solved once."""

    project: Project
    terms: Terms

    @classmethod
    def of(cls, project: Project) -> "Signing":
        return cls(project, solve_terms(project))

    @cached_property
    def deal(self) -> Deal:
        return financial_close(self.project, self.terms)

    def case(self, name: str, case: Case) -> Project:
        with in_case(name):
            return self._case(case)

    def _case(self, case: Case) -> Project:
        """A case that names a term of the deal asks about another deal, which is signed first."""
        settings, changes = dict(_by_key(case.settings)), case.changes
        new_terms = {path: x for path, x in settings.items() if _is_term(self.project, parts(path), x)}
        moved_terms = {path: x for path, x in changes.items() if _is_term(self.project, parts(path), x)}
        signing = self
        if new_terms or moved_terms:
            signing = Signing.of(_changed(self.project, new_terms, moved_terms))
        project = _changed(
            signing.deal.project.model_copy(update={"cases": {}}),
            {path: value for path, value in settings.items() if path not in new_terms},
            {path: change for path, change in changes.items() if path not in moved_terms},
        )
        project = _dearer(delayed(project, case.months_late or 0), case.extra_interest or 0.0)
        return checked(with_agreed_grants(checked(project), signing.project, signing.terms))


def cases_of(project: Project, usual: bool = False) -> dict[str, Case]:
    """The project's own cases. With none, or on request, a bank's usual set too."""
    if (name := spelt_as(BASE, project.cases)) in project.cases:
        raise InputError(dotted(("cases", name)), "has the name of the base case", "Give it another")
    banks = usual_cases(project) if usual or not project.cases else {}
    return project.cases | {
        name: case for name, case in banks.items() if spelt_as(name, project.cases) not in project.cases
    }


def case_name(project: Project, text: str) -> str:
    """One of the project's cases or of the usual set, as a user may spell it."""
    known = [BASE, *cases_of(project, usual=True)]
    if (name := str(spelt_as(text, known))) not in known:
        raise InputError(f"case {text}", "the project has none of that name", nearest(text, known))
    return name


def case_project(project: Project, name: str) -> Project:
    """It holds numbers in place of all that was signed, so it is posted and re-performed like any plan."""
    name = case_name(project, name)
    return project if name == BASE else Signing.of(project).case(name, cases_of(project, usual=True)[name])


def _by_key(settings: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A setting of a whole table, as one for each of its keys."""
    for text, value in settings.items():
        path: Path = parts(text)
        shape: Shape = Project
        for name in path:
            shape = inside(shape, word(name).replace("-", "_"))
        if isinstance(value, dict) and value and holds_keys(shape):
            yield from _by_key({dotted((*path, name)): item for name, item in value.items()})
        else:
            yield text, value


def _is_term(project: Project, path: Path, value: Any) -> bool:
    """Whether a value is one that the parties agree on, not one that befalls them. Interest rates float."""
    match [word(name) for name in path]:
        case ["loans", _, key, *_]:
            is_rate = key in ("rate", "construction-rate")
            return spelt_as(path[1], project.loans) in project.loans and not is_rate
        case ["grants", _, "share"] | ["tariff", _, *_] | ["tax", "best-holiday", *_]:
            return True
        case ["sales", _, "price"] | ["appraisal", "discount-rate"]:
            return isinstance(value, str) and word(value) in (*TARIFF_PRICES, "wacc")
        case ["appraisal", key]:
            return key in _WACC_FROM
    return False


def _changed(project: Project, settings: Mapping[str, Any], changes: Mapping[str, float]) -> Project:
    project = revised(project, settings) if settings else project
    scales = {factor_of(project, name): 1 + change for name, change in changes.items()}
    return checked(varied(project, scales)) if scales else project


def _dearer(project: Project, points: float) -> Project:
    for path in list(matching(project, FACTORS["interest-rate"])) if points else ():
        rate = value_at(project, path)
        if isinstance(rate, Yearly):
            rate = Yearly(tuple((year, round(float(each) + points, 12)) for year, each in rate.steps))
        project = replaced(project, path, rate if isinstance(rate, Yearly) else round(rate + points, 12))
    return project
