"""Errors that are the user's to fix. They are shown as they are, without a traceback."""


class GatewayError(Exception):
    """One or more problems, each a line that names its place and its cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class ConfigError(GatewayError):
    """A configuration, instrument or edition file, or an admin request, cannot be used."""


class JournalError(GatewayError):
    """The journal cannot be opened, read or written."""


class ForbiddenError(GatewayError):
    """This user may not do that."""


class NotFoundError(GatewayError):
    """A request names something that does not exist."""
