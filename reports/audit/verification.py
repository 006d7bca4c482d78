"""Proves or refutes a ledger. Whoever wrote it is not trusted, so nothing in it may stop the checks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Literal

from ledger import store
from ledger.assumptions.project import Project
from ledger.books.amendments import amendments
from ledger.books.first_format import FIRST_RELEASE
from ledger.books.loans import on_new_terms
from ledger.books.months import require_baseline
from ledger.books.recorded import open_book, project_of
from ledger.core.entries import Entry
from ledger.core.errors import InputError
from ledger.core.messages import Message, Words
from ledger.store import BookVersion, Head, Reader
from ledger.store.chain import GENESIS
from ledger.version import VERSION
from reports.audit import reperformance
from reports.audit.releases import Restated
from reports.statements.checks import reconcile
from reports.statements.engine import Statements
from reports.tracking.notes import amendment_note

if TYPE_CHECKING:
    from ledger.store.seals import Seal

Status = Literal["verified", "not_reperformed", "failed"]
Difference = Words | Restated


@dataclass(frozen=True)
class AuditTest:
    name: str
    status: Status
    detail: Words
    version: BookVersion | None = None  # of the book that was tested
    event: int | None = None  # the first bad one
    differences: Sequence[Difference] = ()
    project: Project | None = None  # in whose currency the differences are stated
    release: str | None = None  # that recorded what was tested

    @classmethod
    def of(cls, check: store.LogCheck) -> "AuditTest":
        return cls(check.name, "verified" if check.ok else "failed", check.detail, event=check.position)


@dataclass(frozen=True)
class Verification:
    project: str
    head: Head
    tests: list[AuditTest]
    strict: bool = False  # a plan that is not re-performed then fails

    def passes(self, test: AuditTest) -> bool:
        return test.status == "verified" or (test.status == "not_reperformed" and not self.strict)

    @property
    def failures(self) -> list[AuditTest]:
        return [test for test in self.tests if not self.passes(test)]


def verify_log(ledger: Reader) -> Verification:
    """The hash chain, the entries and the projections, without posting any plan again."""
    position, digest = ledger.head()
    # A damaged row may hold any type.
    head = Head(position if isinstance(position, int) else 0, str(digest))
    return Verification(ledger.project, head, list(map(AuditTest.of, store.verify(ledger))))


def verify(
    ledger: Reader, seal: "Seal | None" = None, fingerprint: str | None = None, strict: bool = False
) -> Verification:
    log = verify_log(ledger)
    if log.failures:
        # The books would be read from what has just been refuted.
        tests = [AuditTest(name, "failed", "not checked") for name in ("reperformance", "reconciliation")]
    else:
        tests = [_reperformed(ledger, *plan) for plan in ledger.recorded_plans()]
        tests += [_reconciled(ledger, version) for version in ledger.books()]
        tests += [
            _amendment(ledger, event, str(each.get("engine"))[:40]) for event, each in ledger.amendments()
        ]
    if seal:
        from ledger.store.seals import check_seal

        tests.append(AuditTest.of(check_seal(ledger, seal, fingerprint)))
    return replace(log, tests=[*log.tests, *tests], strict=strict)


def project_gone(project: str) -> Verification:
    """A seal names a project of which the ledger holds no event."""
    gone = AuditTest("seal", "failed", Message("audit.project_gone", project=project), event=1)
    return Verification(project, Head(0, GENESIS), [gone])


def _faults(find: Callable[[], Iterable[Difference]]) -> Iterator[Difference]:
    try:
        yield from find()
    except InputError as error:
        yield from (f"{each.where}: {each.what}".removeprefix(": ") for each in error.problems)
    except Exception as error:  # forged data can break the rules in any way, and each is a failed check
        yield Message("audit.malformed", error=type(error).__name__)


def _reperformed(ledger: Reader, version: BookVersion, entries: list[Entry]) -> AuditTest:
    is_own = version.engine == VERSION
    compare = reperformance.exact_differences if is_own else reperformance.money_differences
    false_claims = list(_faults(partial(reperformance.false_claims, ledger, version)))
    # Both begin by reading the assumptions, and one fault there should be told once.
    differences = [
        each for each in _faults(partial(compare, ledger, version, entries)) if each not in false_claims
    ]
    status: Status = "verified"
    key = "reperformed" if is_own else "reperformed_other"
    if false_claims or (differences and is_own):
        status, key = "failed", "not_reperformed" if is_own else "false_claim"
    elif differences:
        status, key = "not_reperformed", "not_reperformed_other"
    detail = Message(f"audit.{key}", count=version.entries, engine=str(version.engine)[:40], running=VERSION)
    return _about(
        version, AuditTest("reperformance", status, detail, differences=[*false_claims, *differences])
    )


def _reconciled(ledger: Reader, version: BookVersion) -> AuditTest:
    opened: list[Project] = []

    def find() -> Iterator[Words]:
        financials = open_book(ledger, version.reference)
        opened.append(financials.project)
        for check in reconcile(Statements(financials)):
            yield from (Message("words.labelled", label=check.label, text=fault) for fault in check.faults)

    faults = list(_faults(find))
    detail = Message("audit.not_reconciled" if faults else "audit.reconciled")
    test = AuditTest("reconciliation", "failed" if faults else "verified", detail, differences=faults)
    return _about(version, test, *opened)


def _amendment(ledger: Reader, event: int, release: str) -> AuditTest:
    """The loan must run on the new terms, from the books and the baseline as they then stood."""
    described: list[Words] = []

    def find() -> Iterable[Words]:
        then = ledger.as_recorded(event)
        changes, baseline = amendments(then), open_book(then, require_baseline(then).reference)
        new = next(each for each in changes if each.event == event)
        described.append(amendment_note(new))
        on_new_terms(then, baseline, new, changes)
        return ()

    faults = list(_faults(find))
    if not faults:
        return AuditTest("amendment", "verified", described[0], release=release)
    test = AuditTest(
        "amendment", "failed", Message("tracking.bad_amendment"), None, event, faults, None, release
    )
    # The first release had no amendments.
    if release in (VERSION, FIRST_RELEASE) or any(reperformance.false_release(ledger, event, release)):
        return test
    detail = Message("releases.amended_by", engine=release, running=VERSION)
    return replace(test, status="not_reperformed", detail=detail)


def _about(version: BookVersion, test: AuditTest, project: Project | None = None) -> AuditTest:
    if project is None and any(isinstance(each, Restated) for each in test.differences):
        project = project_of(version)
    event = None if test.status == "verified" else version.position
    release = str(version.engine) if version.engine else None
    return replace(test, version=version, event=event, project=project, release=release)
