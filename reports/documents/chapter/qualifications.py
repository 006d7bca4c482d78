"""Findings for the reader of a report, who has never seen the project file."""

import re

from ledger.core.messages import Message
from reports.labels import chapter
from reports.labels.style import Style
from reports.review.finding import Finding

# A key that does nothing leaves the results as they would be without it.
FOR_THE_AUTHOR = ("idle_key", "overridden_key")
_ADVICE = re.compile(r"[a-z]\.[a-z]|\[[a-z]|[a-z]_[a-z]|hydroledger|^(Give|Check) |请")


def qualification(finding: Finding, style: Style) -> str:
    """Without its advice on the project file, and reworded if it names a key."""
    if finding.code in chapter("qualifications"):
        return style.say(Message(f"qualifications.{finding.code}", **finding.words.values))
    first, *rest = re.split(r"(?<=\. )(?=[A-Z])|(?<=。)", style.say(finding.words))
    return "".join([first, *(each for each in rest if not _ADVICE.search(each))]).strip()
