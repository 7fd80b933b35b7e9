"""The exceptions that scripts catch."""

import berge


class Contradiction(berge.BergeError):
    """The model, as it now stands, has no solution below its bound."""


class SolverOut(berge.BergeError):
    """A limit ended a search. It is never raised: `CFN.Limit` holds it."""


class InternalError(berge.BergeError):
    """A file, a certificate or the parameters of a keyword cannot be read."""


class UsageError(berge.ModelError, RuntimeError):
    """An argument makes no sense. Scripts know it as a RuntimeError."""


class UnsupportedError(berge.BergeError, AttributeError, NotImplementedError):
    """An option or a method that berge does not have, and that cannot be ignored."""
