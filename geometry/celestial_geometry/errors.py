"""The one error that bad input raises."""


class NavigationError(ValueError):
    """Input that is wrong or has no answer. `message` is a sentence for the navigator."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field
