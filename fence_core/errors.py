"""The errors a planner can act on. Their messages are plain text, ready to show."""


class FenceError(Exception):
    """The base of the errors below. The message names the cause and the remedy."""


class InputError(FenceError, ValueError):
    """A file, value or setting cannot be used."""


class NoPlanError(FenceError):
    """No layout meets the constraints."""


class ServiceError(FenceError):
    """An online source refused, or could not be reached."""


class FenceWarning(UserWarning):
    """The work went on, but something in the data or the plan should be checked."""


class Cancelled(FenceError):
    """The user stopped a long step."""
