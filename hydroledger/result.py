"""What a job of the API returns."""

from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from reports.documents.document import Document

Language = Literal["en", "zh"]


class Result(dict[str, Any]):
    """The keys of the command's JSON. `text()` gives what the command prints."""

    def __init__(self, _document: "Document") -> None:
        super().__init__(_document.as_json())
        self._document = _document

    def text(self, form: Literal["text", "csv", "markdown"] = "text", *, width: int = 100) -> str:
        from click import unstyle

        from reports.formats import plain, terminal

        if form == "text":
            return unstyle("\n".join(terminal.as_text(self._document, width)))
        return "\n".join(plain.as_csv(self._document) if form == "csv" else plain.as_markdown(self._document))
