"""The failures that a user can mend."""


class InputError(Exception):
    """No report can be written."""


class DataFileError(Exception):
    """A field or history file is missing or broken. The report goes on without it."""
