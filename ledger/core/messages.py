"""What there is to say, as plain data."""

from typing import Any


class Message:
    """A text of the catalogue and its values, put into words only when the language is known."""

    __slots__ = ("key", "values")

    def __init__(self, key: str, /, **values: Any) -> None:
        self.key = key
        self.values = values


class Phrase(Message):
    """A text that stands beside the code that it describes, and so carries both its languages."""

    __slots__ = ("texts",)

    def __init__(self, english: str, chinese: str, /, **values: Any) -> None:
        super().__init__("", **values)
        self.texts = {"en": english, "zh": chinese}


Words = Message | str  # a plain string is the user's own text, and is never translated
