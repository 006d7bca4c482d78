"""Everything that the page, the workbook and the chapter are made from."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TypeVar

from ledger.assumptions.loading import by_year
from ledger.books.financials import Financials
from ledger.books.recorded import open_book
from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.store import ACTUAL, Reader, require_sound
from reports.analysis.bridge import BridgeStep
from reports.analysis.downside import Downside, downside
from reports.analysis.risk import Simulation, risk
from reports.analysis.sensitivity import Sensitivity, sensitivity
from reports.analysis.sizing import Sizing, sizes_around
from reports.analysis.support import Remedy, support
from reports.documents.document import Paragraph, Tone
from reports.documents.releases import release_notices, require_unchanged
from reports.results import Results
from reports.tracking.covenants import Certificate, covenants
from reports.tracking.outlook import Outlook
from reports.tracking.variance import Variance, variance

# Enough for a histogram and its deciles. The seed is fixed so that one ledger always gives one report.
RISK_DRAWS, RISK_SEED = 2000, 1

Part = TypeVar("Part")


def tone_of(certificate: Certificate) -> Tone:
    return "good" if certificate.status == "met" else "strong" if certificate.ok else "bad"


def covenants_line(certificate: Certificate) -> Paragraph:
    words = Message("page.covenants_at", day=certificate.last_day, outcome=certificate.outcome)
    return Paragraph(words, tone_of(certificate))


class Report:
    """Each part is worked out when first asked for, so use it while its ledger is open. It writes nothing.

    A part is None where it does not apply. Where it applies and cannot be made, `omissions` also says why.
    """

    def __init__(self, financials: Financials, ledger: Reader | None = None) -> None:
        self.financials = financials
        self.results = Results(financials)
        self.omissions: dict[str, Message] = {}
        self._plant = ledger if ledger and ledger.find(ACTUAL) else None

    @classmethod
    def of(cls, ledger: Reader, book: str | None = None) -> "Report":
        """A report carries the head's hash to other people, so its figures must follow from that head."""
        require_sound(ledger)
        return cls(open_book(ledger, book), ledger)

    @property
    def has_books(self) -> bool:
        return self._plant is not None

    @cached_property
    def sensitivity(self) -> Sensitivity | None:
        """Of a plan only: the analyses post the whole life again, which would rewrite a book's history."""
        if self.financials.kind != "plan":
            return None
        return self._reposted("sensitivity", lambda: sensitivity(by_year(self.financials.project)))

    @cached_property
    def support(self) -> list[Remedy] | None:
        """What would make a plan pass the financial tests. None if the economic tests already reject it."""
        financials, verdict = self.financials, self.results.verdict
        if (
            financials.kind != "plan"
            or not verdict
            or verdict.passes("financial")
            or verdict.passes("economic") is False
        ):
            return None
        return self._reposted("support", lambda: support(by_year(self.financials.project)))

    @cached_property
    def downside(self) -> Downside | None:
        if self.financials.kind != "plan":
            return None
        return self._reposted("downside", lambda: downside(by_year(self.financials.project)))

    @cached_property
    def sizes(self) -> Sizing | None:
        """Smaller and larger plants, if the project says what they would cost."""
        project = self.financials.project
        if self.financials.kind != "plan" or not any(each.scales for each in project.assets.values()):
            return None
        return self._reposted("sizes", lambda: sizes_around(by_year(project)))

    @cached_property
    def risk(self) -> Simulation | None:
        if self.financials.kind != "plan" or not self.financials.project.risk:
            return None
        return self._reposted("risk", lambda: risk(by_year(self.financials.project), RISK_DRAWS, RISK_SEED))

    @cached_property
    def variance(self) -> Variance | None:
        """For the fiscal year to date. Its `by_month` covers every month of the books."""
        return self._tracked("variance", variance)

    @cached_property
    def certificate(self) -> Certificate | None:
        """At the last closed month."""
        return self._tracked("certificate", covenants)

    @property
    def forecast(self) -> Outlook | None:
        """From the books as they stand, on the assumptions of the last recorded forecast, if any."""
        return self.certificate.forecast if self.certificate else None

    @cached_property
    def bridge(self) -> list[BridgeStep] | None:
        """From the baseline's indicators to the forecast's."""
        forecast = self.forecast
        return self._attempt("bridge", lambda: forecast.bridge) if forecast else None

    def release_notices(self) -> Iterator[Message]:
        other = self.financials.other_release
        baseline = self.variance.baseline if self.variance else None
        for book in (self.financials, *([baseline] if baseline and baseline.other_release != other else [])):
            yield from release_notices(book)

    def standing(self) -> Iterator[Paragraph]:
        """What is said beside the verdict once a plant has books, since that verdict may be years old."""
        yield from (Paragraph(words, "strong") for words in self.release_notices())
        if self.certificate:
            yield covenants_line(self.certificate)
        if self.financials.kind == "plan" and self.variance:
            yield Paragraph(Message("page.as_planned"), "strong")

    def _reposted(self, name: str, make: Callable[[], Part]) -> Part | None:
        """An analysis posts the plan again, so its base must be the plan that stands beside it."""

        def checked() -> Part:
            if self.financials.other_release:
                require_unchanged(self.financials)
            return make()

        return self._attempt(name, checked)

    def _tracked(self, name: str, make: Callable[[Reader], Part]) -> Part | None:
        plant = self._plant
        return self._attempt(name, lambda: make(plant)) if plant else None

    def _attempt(self, name: str, make: Callable[[], Part]) -> Part | None:
        try:
            return make()
        except InputError as error:
            self.omissions[name] = Message(f"page.without_{name}", reason=str(error))
            return None
