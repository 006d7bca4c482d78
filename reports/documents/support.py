"""What the appraisal says of the support that a project needs."""

from collections.abc import Sequence
from typing import Any

from ledger.core.messages import Message
from reports.analysis.support import Remedy
from reports.documents.analysis_wording import say, signed_percent
from reports.documents.document import Block, Paragraph
from reports.labels.style import Style


def support_blocks(measures: Sequence[Remedy]) -> list[Block]:
    """A heading and a line for each measure that applies."""
    lines = [Paragraph(_words(each), indent=2) for each in measures if each.outcome != "not_applicable"]
    return [Paragraph(say("support"), "strong"), *lines] if lines else []


def support_data(measures: Sequence[Remedy], style: Style) -> dict[str, Any]:
    return {
        each.key: {
            "outcome": each.outcome,
            "change": each.change,
            "value": each.value,
            "currency": each.currency,
            "indicators": each.indicators,
            "text": style.say(_words(each)),
        }
        for each in measures
    }


def _words(measure: Remedy) -> Message:
    if measure.outcome == "not_applicable":
        return say("not_applicable")
    change = measure.change or 0.0
    key = f"{measure.key}_{measure.outcome}"
    if key == "tariff_closes" and measure.value is None:
        key = "charges_close"
    return say(
        key, currency=measure.currency, value=measure.value, share=abs(change), change=signed_percent(change)
    )
