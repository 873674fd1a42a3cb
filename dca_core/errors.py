"""The errors that callers are meant to catch."""


class InputError(ValueError):
    """A file or a setting cannot be used. The message names the cause and the next step."""


class TooLargeError(InputError):
    """The input exceeds a stated limit, or the work would not fit in memory."""


class MappingError(InputError):
    """The structure does not show the protein or RNA of the alignment."""


class DownloadError(InputError):
    """A public database did not give the entry that was asked for."""


class UnavailableScoreError(InputError):
    """This run cannot give the score that was asked for."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""
