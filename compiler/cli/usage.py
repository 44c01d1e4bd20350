"""The error that ends a command with status 2."""


class UsageError(Exception):
    """The command line asks for something that makes no sense."""
