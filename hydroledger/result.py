"""What a job of the API returns."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from reports.documents.document import Document

Language = Literal["en", "zh"]
Interval = Literal["year", "half", "quarter", "month"]


class Result(dict[str, Any]):
    """The keys of the command's JSON. `text()` gives what the command prints."""

    def __init__(self, _document: "Document", _layout: "Callable[[str], Document] | None" = None) -> None:
        super().__init__(_document.as_json())
        self._document = _document
        self._layout = _layout  # for a result that is laid out differently in each format

    def _in(self, form: str) -> "Document":
        return self._layout(form) if self._layout and form != "json" else self._document

    def text(self, form: Literal["text", "csv", "markdown"] = "text", *, width: int = 100) -> str:
        from click import unstyle

        from reports.formats import plain, terminal

        document = self._in(form)
        if form == "text":
            return unstyle("\n".join(terminal.as_text(document, width)))
        return "\n".join(plain.as_csv(document) if form == "csv" else plain.as_markdown(document))

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, or what another process receives, is the plain dictionary."""
        return dict, (dict(self),)
