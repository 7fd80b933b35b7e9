"""Every exception and warning that berge raises on purpose."""


class BergeError(Exception):
    """The base of berge's exceptions. The message is complete: the commands print it as it is."""


class ModelError(BergeError, ValueError):
    """A network, an assignment or an option makes no sense."""


class CostOverflowError(ModelError):
    """Costs do not fit the 64-bit integers that keep them exact."""


class LimitError(BergeError):
    """Something is larger than a stated limit."""


class MissingExtraError(BergeError):
    """An optional dependency is not installed."""

    def __init__(self, feature: str, extra: str) -> None:
        super().__init__(feature, extra)

    def __str__(self) -> str:
        feature, extra = self.args
        return f"{feature} needs an optional package: pip install 'berge[{extra}]'"


class FormatError(BergeError):
    """A file cannot be read, or a network cannot be written in the format asked for."""

    def __init__(self, cause: str, path: str | None = None, line: int | None = None, column: int | None = None) -> None:
        super().__init__(cause, path, line, column)
        self.cause, self.path, self.line, self.column = cause, path, line, column

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.path, self.line, self.column) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class BergeWarning(UserWarning):
    """A file was read or written, but something in it deserves a look."""
